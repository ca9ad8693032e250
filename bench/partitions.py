"""The tables about `partition`."""
import math
from dataclasses import dataclass

import numpy as np

from harness import LARGE_EDGES, Answer, Bench, Graph, geometric_mean, print_table

PART_COUNTS = (2, 8, 64)
IMBALANCE = 0.03
WALSHAW_IMBALANCE = 0.05
PEERS = ("`gpmetis`", "PT-Scotch")
PRESETS = ("fast", "default")


@dataclass
class Run:
    cut: float
    seconds: float
    balanced: bool


def judge(graph: Graph, answer: Answer, parts: int, imbalance: float) -> Run:
    sizes = np.bincount(answer.labels, minlength=parts)
    limit = (1 + imbalance) * math.ceil(len(answer.labels) / parts)
    return Run(graph.cut_weight(answer.labels), answer.seconds,
               len(sizes) == parts and sizes.min() > 0 and sizes.max() <= limit * (1 + 1e-12))


def partition(bench: Bench, graph: Graph, parts: int, imbalance: float, preset: str) -> Run:
    answer = bench.balcut("partition", graph, "-parts", parts, "-imbalance", imbalance, "-preset", preset,
                          "-bound", "none")
    run = judge(graph, answer, parts, imbalance)
    if not run.balanced:
        raise SystemExit(f"{graph.name}: {preset} missed the balance with {parts} parts")
    return run


def run_all(bench: Bench, graph: Graph, parts: int) -> dict[str, Run]:
    answers = (bench.metis(graph, parts, IMBALANCE, False, 1), bench.scotch(graph, parts, IMBALANCE, False))
    runs = {name: judge(graph, answer, parts, IMBALANCE) for name, answer in zip(PEERS, answers)}
    return runs | {f"`{preset}`": partition(bench, graph, parts, IMBALANCE, preset) for preset in PRESETS}


def summarise(name: str, results: list[tuple[Graph, dict[str, Run]]]) -> list[object]:
    """A peer's cut counts even where it misses the balance."""
    to_better = [runs[name].cut / min(runs[peer].cut for peer in PEERS) for _, runs in results]
    slowness = [runs[name].seconds / runs[PEERS[0]].seconds for graph, runs in results if graph.edges > LARGE_EDGES]
    return [name, sum(runs[name].balanced for _, runs in results),
            geometric_mean(runs[name].cut / runs[PEERS[0]].cut for _, runs in results),
            geometric_mean(to_better), max(to_better), geometric_mean(slowness), max(slowness, default=math.nan)]


def beside_peers(bench: Bench) -> None:
    graphs = bench.graphs(row["graph"] for row in bench.table("peers.tsv")).values()
    results = {parts: [(graph, run_all(bench, graph, parts)) for graph in graphs] for parts in PART_COUNTS}
    names = [*PEERS, *(f"`{preset}`" for preset in PRESETS)]
    print_table("Partitions", ["k", "program", "balanced", "cut over METIS", "over the better peer", "worst graph",
                               "time over METIS", "slowest graph"],
                ([parts, *summarise(name, found)] for parts, found in results.items() for name in names))
    print_table("Large graphs: edges cut, seconds", ["graph", "k", *names],
                ([graph.name, parts, *(f"{run.cut:.0f}, {run.seconds:.2f}" for run in runs.values())]
                 for parts, found in results.items() for graph, runs in found if graph.edges > LARGE_EDGES))


def walshaw(bench: Bench) -> None:
    records = {row["file"]: int(row["value"]) for row in bench.table("best_known.tsv")
               if row["problem"] == "bisection_5pct"}
    rows: list[list[object]] = []
    ratios = []
    for file, graph in bench.graphs(records).items():
        run = partition(bench, graph, 2, WALSHAW_IMBALANCE, "strong")
        ratios.append(run.cut / records[file])
        rows.append([graph.name, records[file], round(run.cut), f"{run.seconds:.1f}", ratios[-1]])
    print_table("Walshaw's archive", ["graph", "best known", "`strong`", "seconds", "ratio"],
                [*rows, ["geometric mean", "", "", "", geometric_mean(ratios)]])


TABLES = {"partitions": beside_peers, "walshaw": walshaw}
