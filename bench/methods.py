"""The tables of docs/methods.md."""
import json
import math

import cuts
from harness import Bench, Graph, execute, print_table

BALANCE = 0.25
SMALL = ["meshes/4elt.graph", "meshes/cs4.graph", "networks/PGPgiantcompo.graph", "networks/as-22july06.graph"]
LARGE = ["networks/luxembourg.osm.graph", "networks/email-Enron.txt.gz", "networks/tech-RL-caida.edges.gz",
         "meshes/wave.graph.gz"]
DIGRAPHS = ["networks/email-Eu-core.txt", "networks/wiki-Vote.txt", "networks/cit-HepTh.txt.gz"]
SLOW_METHOD_EDGES = 50_000
FLOW_EDGES = 1_000_000


def seconds(report: dict) -> float:
    return report["seconds"]["solve"] + report["seconds"]["bound"]


def beside_heat(bench: Bench, graphs: list[Graph], title: str) -> None:
    rows = []
    certificate = bench.scratch / "certificate.h5"
    for graph in graphs:
        heat = math.nan
        for method in ["heat", "flow"] + ["chain", "multiflow"] * (graph.edges <= SLOW_METHOD_EDGES):
            value, report = cuts.cut(bench, graph, BALANCE, "-method", method, "-certificate", certificate)
            execute(bench.build / "bin/balcut_mpi", "verify", "-graph", graph.path, "-certificate", certificate,
                    ranks=2)
            heat = value if method == "heat" else heat
            ratios = [(report["sweep_conductance"] or math.nan) / heat, value / heat] if heat else [math.nan] * 2
            rows.append([f"{graph.name}, {graph.edges:,}" if method == "heat" else "", f"`{method}`",
                         *(f"{ratio:.3f}" for ratio in ratios), f"{report['gap'] or math.inf:.2f}",
                         report.get("flows", ""), f"{seconds(report):.1f}",
                         round(report["peak_memory_bytes"]["rank0"] / 1e6),
                         f"{certificate.stat().st_size / 1e6:.1f}"])
    print_table(title, ["graph, edges", "method", "own cut", "refined", "gap", "flows", "seconds", "MB on rank 0",
                        "certificate, MB"], rows)


def methods(bench: Bench) -> None:
    beside_heat(bench, [*bench.graphs(SMALL + LARGE).values()], "Methods")


def every_graph(bench: Bench) -> None:
    files = sorted(str(path.relative_to(bench.data)) for kind in ("meshes", "networks")
                   for path in (bench.data / kind).iterdir())
    graphs = [graph for graph in bench.graphs(files).values() if graph.edges <= FLOW_EDGES]
    beside_heat(bench, graphs, "Methods on every graph of up to a million edges")


def directed(bench: Bench) -> None:
    rows = []
    program = bench.build / "bin/balcut_mpi"
    certificate, figures = bench.scratch / "certificate.h5", bench.scratch / "report.json"
    for file, graph in bench.graphs(DIGRAPHS).items():
        files = ["-graph", bench.data / file, "-certificate", certificate]
        for method in ("flow", "chain"):
            execute(program, *files, "-directed", "-method", method, "-report", figures, ranks=2)
            execute(program, "verify", *files, ranks=2)
            report = json.loads(figures.read_text())
            rows.append([graph.name, report["strong_components"], f"`{method}`", report["sweep_conductance"],
                         report["conductance"], report["lower_bound"], f"{seconds(report):.1f}"])
    print_table("Directed cuts", ["graph", "strong components", "method", "own cut", "refined", "bound", "seconds"],
                rows)


TABLES = {"methods": methods, "methods-directed": directed, "methods-all": every_graph}
