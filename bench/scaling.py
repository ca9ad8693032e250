"""The tables of docs/scaling.md. Most run more ranks than there are cores, so they count, and do not time."""
import json
import os

import cuts
from harness import Bench, Graph, execute, print_table

CRAWL = "networks/cnr-2000.txt.gz"
COMMANDS = {"cut": ["-preset", "fast"], "decompose": ["-phi", "0.1", "-preset", "fast"]}
# On a crowded node each step of a collective waits for every rank's turn, so flat ones are the fastest, except that
# an all-to-all must not send a message for each pair. A turn is shortest with one queue to poll. And mpirun may give
# up on a rank's MPI_Finalize before its turn has come.
FLAT, BRUCK = 1, 3
CROWDED = {"mpi_yield_when_idle": 1, "pml": "ob1", "btl": "self,vader", "btl_vader_fbox_max": 0,
           "coll_tuned_use_dynamic_rules": 1, "coll_tuned_allreduce_algorithm": FLAT,
           "coll_tuned_bcast_algorithm": FLAT, "coll_tuned_barrier_algorithm": FLAT,
           "coll_tuned_alltoall_algorithm": BRUCK, "orte_allowed_exit_without_sync": 1}


def run(bench: Bench, graph: Graph, ranks: int, *arguments: object) -> tuple[dict, dict[str, float]]:
    """The report, and the mean rank's traffic."""
    report, traffic = bench.scratch / "report.json", bench.scratch / "traffic.txt"
    library = (bench.build / "lib/libbench_traffic.so").resolve()
    counter = ["-x", f"LD_PRELOAD={library}", "-x", f"BALCUT_TRAFFIC={traffic}"]
    crowd = [word for setting in CROWDED.items() for word in ("--mca", *setting)] * (ranks > (os.cpu_count() or 1))
    execute(*counter, *crowd, bench.build / "bin/balcut_mpi", *arguments, "-graph", graph.path, "-report", report,
            ranks=ranks)
    counts = {name: float(mean) for name, mean, _ in map(str.split, traffic.read_text().splitlines())}
    return json.loads(report.read_text()), counts


def many_ranks(bench: Bench) -> None:
    graph = bench.graphs([CRAWL])[CRAWL]
    certificate = bench.scratch / "certificate.h5"

    def row(command: str, ranks: int) -> list[object]:
        report, traffic = run(bench, graph, ranks, command, *COMMANDS[command], "-certificate", certificate)
        execute(bench.build / "bin/balcut_mpi", "verify", "-graph", graph.path, "-certificate", certificate, ranks=2)
        return [f"`{command}`", ranks, round(report["cut_weight"]), f"{traffic['bytes'] / 1e6:.1f}",
                *(f"{traffic[name]:,.0f}" for name in ("messages", "collectives")),
                f"{traffic['collective_bytes'] / 1e6:.1f}",
                *(round(report["peak_memory_bytes"][name] / 1e6) for name in ("median", "rank0")),
                round(report["seconds"]["total"])]

    print_table("Traffic of the mean rank", ["command", "ranks", "cut weight", "MB sent", "messages", "collectives",
                                             "MB in collectives", "MB held, median", "on rank 0", "seconds"],
                (row(command, ranks) for command in COMMANDS for ranks in (2, 4, 16, 64, 256)))


def memory(bench: Bench) -> None:
    """Over what as many ranks hold on a graph of 16 vertices."""
    idle = {ranks: run(bench, cuts.generated(bench, "grid", 16), ranks, "-bound", "none")[0]["peak_memory_bytes"]
            for ranks in (2, 16)}
    rows = []
    for model, vertices, bound in (("grid", 25_000_000, "quick"), ("rmat", 6_400_000, "none"),
                                   ("rmat", 6_400_000, "quick")):
        sums = {}
        for ranks in idle:
            report, traffic = run(bench, cuts.generated(bench, model, vertices), ranks, *COMMANDS["cut"], "-bound",
                                  bound)
            peak = {name: value - idle[ranks][name] for name, value in report["peak_memory_bytes"].items()}
            sums[ranks] = peak["sum"]
            rows.append([model, report["edges"], bound, ranks, round(peak["sum"] / 1e6), f"{peak['sum'] / sums[2]:.2f}",
                         f"{peak['rank0'] / peak['median']:.2f}", round(traffic["bytes"] / 1e6),
                         round(traffic["messages"]), round(traffic["collectives"])])
    print_table("Memory", ["model", "edges", "bound", "ranks", "MB in all", "over 2 ranks", "rank 0 over the median",
                           "MB sent by a rank", "messages", "collectives"], rows)


def largest(bench: Bench) -> None:
    report = run(bench, cuts.generated(bench, "grid", 100_000_000), 2, "cut", *COMMANDS["cut"])[0]
    print_table("The largest graph", ["edges", "cut weight", "seconds", "MB in all"],
                [[report["edges"], round(report["cut_weight"]), report["seconds"]["total"],
                  round(report["peak_memory_bytes"]["sum"] / 1e6)]])


def estimates(bench: Bench) -> None:
    """The last three graphs had no part in fitting the constants."""
    graphs = [*bench.graphs([CRAWL, "meshes/wave.graph.gz", "networks/ego-Twitter.txt.gz"]).values(),
              cuts.generated(bench, "grid", 5_000_000), cuts.generated(bench, "rmat", 1_250_000),
              cuts.generated(bench, "whiskers", 1_300_000), cuts.generated(bench, "hsm", 700_000),
              *bench.graphs(["meshes/wing.graph", "networks/cit-HepTh.txt.gz"]).values()]
    fast = ["-preset", "fast"]
    jobs: list[tuple[str, int, list[str]]] = [
        ("cut", 2, []), ("cut", 8, fast), ("partition", 2, ["-parts", "16", *fast]),
        ("decompose", 2, ["-phi", "0.001", *fast])]

    def cell(graph: Graph, command: str, ranks: int, options: list[str]) -> str:
        if command == "decompose" and graph.edges > 5e6:
            return ""
        arguments = [command, *options]
        peak = run(bench, graph, ranks, *arguments)[0]["peak_memory_bytes"]
        estimate = run(bench, graph, 1, *arguments, "-estimate", ranks)[0]["estimate"]
        return (f"{estimate['bytes_per_rank'] / peak['median']:.2f}, {estimate['bytes_rank0'] / peak['rank0']:.2f} "
                f"of {peak['rank0'] / 1e6:.0f} MB")

    print_table("Estimates over the measured peak: median rank, rank 0",
                ["graph", *(f"`{command}`, {ranks} ranks" for command, ranks, _ in jobs)],
                ([graph.name, *(cell(graph, *job) for job in jobs)] for graph in graphs))


TABLES = {"many-ranks": many_ranks, "memory": memory, "largest": largest, "estimate": estimates}
