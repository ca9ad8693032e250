"""The tables of docs/maxcut.md and docs/uncut.md."""
import json
import statistics
from typing import Iterator

import numpy as np
import walks
from harness import Answer, Bench, Graph, execute, print_table

SECONDS = 10
SDP_OPTIMA = {"G11": 629.16, "G32": 1567.64, "G60": 15222.27}
LARGE_EDGES = 10_000_000
UNCUT_GSET = ("G1", "G11", "G14", "G32", "G43", "G70")


def verified(bench: Bench, command: str, graph: Graph, *options: object) -> tuple[Answer, float]:
    """With the seconds that verify took."""
    certificate, figures = bench.scratch / "certificate.h5", bench.scratch / "verdict.json"
    answer = bench.balcut(command, graph, "-certificate", certificate, *options)
    answer.seconds = answer.report["seconds"]["total"]
    execute(bench.build / "bin/balcut_mpi", "verify", "-graph", graph.path, "-certificate", certificate,
            "-report", figures, ranks=2)
    return answer, json.loads(figures.read_text())["seconds"]["total"]


def sdp_gap(report: dict) -> str:
    return f"{report['upper_bound'] / report['sdp_value'] - 1:.2%}"


def gset(bench: Bench) -> None:
    rows, shares = [], []
    for graph, best in walks.gset(bench):
        usual, _ = verified(bench, "maxcut", graph, "-time_limit", SECONDS)
        strong = bench.balcut("maxcut", graph, "-preset", "strong", "-time_limit", SECONDS).report
        report = usual.report
        shares.append([report["method_cut_weight"] / best, report["cut_weight"] / best, strong["cut_weight"] / best])
        optimum = SDP_OPTIMA.get(graph.name)
        rows.append([graph.name, int(best), *(f"{share:.2%}" for share in shares[-1]), f"{usual.seconds:.1f}",
                     f"{report['upper_bound']:.1f}", sdp_gap(report),
                     f"{report['upper_bound'] / optimum - 1:.2%}" if optimum else ""])
    rows.append(["mean", "", *(f"{statistics.mean(column):.2%}" for column in zip(*shares)), "", "", "", ""])
    print_table("Gset", ["graph", "best known", "rounding", "default", "`strong`", "seconds, default", "upper bound",
                         "over `sdp_value`", "over the SDP's optimum"], rows)


def large(bench: Bench) -> None:
    vertices = LARGE_EDGES // 8
    ends = np.random.default_rng(1).integers(vertices, size=(2, LARGE_EDGES))
    graph = walks.save(bench, "large", vertices, ends)
    answer, checking = verified(bench, "maxcut", graph)
    report = answer.report
    weights = [f"{report[key]:,.0f}" for key in ("method_cut_weight", "cut_weight", "upper_bound")]
    print_table("A random graph of mean degree 16",
                ["edges", "rounding", "cut", "upper bound", "over `sdp_value`", "seconds to the bound", "in all",
                 "to verify", "MB a rank"],
                [[f"{graph.edges:,}", *weights, sdp_gap(report), round(report["seconds"]["bound"]),
                  round(answer.seconds), round(checking), round(report["peak_memory_bytes"]["max"] / 1e6)]])


def uncut_graphs(bench: Bench) -> Iterator[Graph]:
    yield from (graph for graph, _ in walks.gset(bench) if bench.only or graph.name in UNCUT_GSET)
    for width, name in () if bench.only else ((100, "noisy grid"), (70, "noisy random")):
        yield next(graph for graph, _ in walks.nearly_bipartite(bench, width) if graph.name == name)


def uncut(bench: Bench) -> None:
    rows = []
    for graph in uncut_graphs(bench):
        answer, _ = verified(bench, "uncut", graph)
        report = answer.report
        relaxed = bench.balcut("maxcut", graph, "-refine", "none", "-bound", "tight").report
        positive = relaxed["cut_weight"] + relaxed["uncut_weight"]
        rows.append([graph.name, graph.edges, round(report["method_uncut_weight"]), round(report["uncut_weight"]),
                     f"{report['flow_bound']:.1f}",
                     f"{positive - relaxed['upper_bound']:.1f} to {positive - relaxed['sdp_value']:.1f}",
                     "yes" if report["optimal"] else "", f"{answer.seconds:.1f}"])
    print_table("Min UnCut", ["graph", "edges", "peeling", "answer", "flow bound", "max-cut SDP", "proved optimal",
                              "seconds"], rows)


TABLES = {"maxcut": gset, "maxcut-large": large, "uncut": uncut}
