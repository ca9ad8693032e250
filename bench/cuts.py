"""The tables about `cut`."""
import math
import statistics
from dataclasses import dataclass

from harness import LARGE_EDGES, Bench, Graph, execute, geometric_mean, print_table

BALANCES = {0.25: "best_b25", 0.45: "best_b45"}
PRESETS = ("fast", "default", "strong")
IMBALANCE_SHARES = (0.1, 0.5, 0.995)  # of what a balance allows; a peer does not know which suits conductance


@dataclass
class Peers:
    metis: float  # the median run's conductance
    metis_seconds: float
    scotch: float
    scotch_seconds: float
    best: float  # of these runs and the recorded ones


def recorded(bench: Bench) -> list[tuple[Graph, dict[str, str]]]:
    rows = {row["graph"]: row for row in bench.table("peers.tsv")}
    return [(graph, rows[file]) for file, graph in bench.graphs(rows).items()]


def run_peers(bench: Bench, graph: Graph, balance: float, record: float) -> Peers:
    slack = 1 - 2 * balance
    metis = [bench.metis(graph, 2, share * slack, True, seed) for seed, share in enumerate(IMBALANCE_SHARES)]
    scotch = bench.scotch(graph, 2, IMBALANCE_SHARES[1] * slack, True)
    valid = [value for run in metis if math.isfinite(value := graph.conductance(run.labels, balance))]
    scotch_value = graph.conductance(scotch.labels, balance)
    return Peers(statistics.median_low(valid), statistics.median(run.seconds for run in metis), scotch_value,
                 scotch.seconds, min(record, scotch_value, *valid))


def cut(bench: Bench, graph: Graph, balance: float, *options: object, ranks: int = 2) -> tuple[float, dict]:
    answer = bench.balcut("cut", graph, "-balance", balance, *options, ranks=ranks)
    conductance = graph.conductance(answer.labels, balance)
    if not math.isclose(conductance, answer.report["conductance"], rel_tol=1e-9):
        raise SystemExit(f"{graph.name}: the cut is unbalanced, or its conductance misreported")
    return conductance, answer.report


def presets(bench: Bench) -> None:
    summary, details = [], []
    for balance, column in BALANCES.items():
        results: dict[str, list[tuple[Graph, Peers, float, float]]] = {}
        for graph, row in recorded(bench):
            peers = run_peers(bench, graph, balance, float(row[column]))
            runs = {"`gpmetis`": (peers.metis, peers.metis_seconds), "PT-Scotch": (peers.scotch, peers.scotch_seconds)}
            for preset in PRESETS:
                value, report = cut(bench, graph, balance, "-preset", preset, "-bound", "none")
                runs[f"`{preset}`"] = (value, report["seconds"]["solve"])
            for name, (value, seconds) in runs.items():
                results.setdefault(name, []).append((graph, peers, value, seconds))
            if balance == 0.25:
                details.append([graph.name, graph.edges, peers.best]
                               + [f"{value / peers.best:.3f}, {seconds:.3f} s" for value, seconds in runs.values()])
        for name, found in results.items():
            valid = [(peers, value) for _, peers, value, _ in found if math.isfinite(value)]
            to_best = [value / peers.best for peers, value in valid]
            slowness = [seconds / peers.metis_seconds for graph, peers, _, seconds in found
                        if graph.edges > LARGE_EDGES]
            summary.append([balance, name, len(valid), geometric_mean(value / peers.metis for peers, value in valid),
                            geometric_mean(to_best), max(to_best), geometric_mean(slowness)])
    print_table("Presets", ["b", "program", "balanced cuts", "over one METIS run", "over the best peer",
                            "worst graph", "time over METIS"], summary)
    print_table("By graph, at b = 0.25", ["graph", "edges", "best peer", *results], details)


def over_best(bench: Bench, *options: object, ranks: int = 2) -> list[float]:
    return [cut(bench, graph, 0.45, "-bound", "none", *options, ranks=ranks)[0] / float(row["best_b45"])
            for graph, row in recorded(bench)]


def ablation(bench: Bench) -> None:
    variants: dict[str, list[str]] = {
        "everything": [], "no flows": ["-refine", "moves"], "no refinement": ["-refine", "none"],
        "grown start": ["-proposer", "grown"], "random start": ["-proposer", "random"]}
    meshes = [row["graph"].startswith("meshes") for _, row in recorded(bench)]
    rows: list[list[object]] = []
    for name, options in variants.items():
        ratios = over_best(bench, "-preset", "fast", *options)
        means = (geometric_mean(r for r, mesh in zip(ratios, meshes) if mesh == kind) for kind in (False, True))
        rows.append([name, f"`{' '.join(options)}`" if options else "", *means, max(ratios)])
    print_table("Ablation", ["one cycle with", "option", "networks", "meshes", "worst graph"], rows)


def rank_counts(bench: Bench) -> None:
    counts = (1, 2, 4, 7)
    print_table("Rank counts", ["preset", *map(str, counts)],
                ([f"`{preset}`"] + [geometric_mean(over_best(bench, "-preset", preset, ranks=n)) for n in counts]
                 for preset in PRESETS[:2]))


def quick_bounds(bench: Bench) -> None:
    rows = []
    for graph, _ in recorded(bench):
        report = cut(bench, graph, 0.25)[1]
        seconds = report["seconds"]
        rows.append([graph.name, report["lower_bound"], report["bound_kind"], report["gap"] or "none", seconds["bound"],
                     seconds["bound"] / max(1, 3 * seconds["solve"])])
    print_table("Quick bounds", ["graph", "bound", "kind", "gap", "seconds", "share of the allowance"], rows)


TIGHT = {"meshes": ["4elt", "crack", "cs4", "t60k", "wing", "finan512", "luxembourg"],
         "networks": ["email-Enron", "ca-HepPh", "PGPgiantcompo", "as-22july06", "wiki-Vote", "cit-HepTh",
                      "cond-mat-2005", "facebook_combined"]}


def tight_bounds(bench: Bench) -> None:
    graphs = {graph.name: graph for graph, _ in recorded(bench)}
    rows = []
    for kind, names in TIGHT.items():
        reports = {name: cut(bench, graphs[name], 0.25, "-bound", "tight", "-time_limit", bench.time_limit)[1]
                   for name in names if name in graphs}
        rows += [[name, report["conductance"], report["lower_bound"], report["bound_kind"], report["trees"],
                  report["seconds"]["total"], report["gap"]] for name, report in reports.items()]
        rows.append([f"{kind}, geometric mean", *[""] * 5, geometric_mean(r["gap"] for r in reports.values())])
    print_table(f"Tight bounds within {bench.time_limit:g} s",
                ["graph", "cut", "bound", "kind", "trees", "seconds", "gap"], rows)


def generated(bench: Bench, model: str, vertices: int) -> Graph:
    graph = Graph(model, bench.scratch / f"{model}-{vertices}.h5")
    if not graph.path.exists():
        execute(bench.build / "bin/balcut_mpi", "generate", "-model", model, "-vertices", vertices, "-out", graph.path,
                ranks=2)
    return graph


def idle_memory(bench: Bench) -> int:
    return int(cut(bench, generated(bench, "grid", 16), 0.25)[1]["peak_memory_bytes"]["sum"])


def budget_share(report: dict, idle: int) -> float:
    """Of 80 bytes an edge and 500 a vertex."""
    return float((report["peak_memory_bytes"]["sum"] - idle) / (80 * report["edges"] + 500 * report["vertices"]))


def growth(bench: Bench) -> None:
    idle = idle_memory(bench)
    rows = []
    for model, edges_per_vertex in (("grid", 2), ("rmat", 8)):
        for edges in (10**6, 10**7, 10**8):
            graph = generated(bench, model, edges // edges_per_vertex)
            report = cut(bench, graph, 0.25, "-preset", "fast")[1]
            rows.append([model, report["edges"], report["seconds"]["solve"],
                         1e9 * report["seconds"]["solve"] / report["edges"], report["seconds"]["bound"],
                         round((report["peak_memory_bytes"]["sum"] - idle) / 1e6), budget_share(report, idle)])
    print_table("Size", ["model", "edges", "solve seconds", "ns an edge", "bound seconds", "peak MB",
                         "share of the budget"], rows)


def kernel(bench: Bench) -> None:
    graphs = bench.graphs(["meshes/wave.graph.gz", "networks/ego-Twitter.txt.gz"]).values()
    print("\n### Kernel\n\n" + execute(bench.build / "bin/bench_kernel", *(g.path for g in graphs), ranks=2), end="")


TABLES = {"presets": presets, "ablation": ablation, "ranks": rank_counts, "bounds": quick_bounds,
          "tight": tight_bounds, "size": growth, "kernel": kernel}
