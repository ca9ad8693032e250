"""The lower bounds of `cut`."""
import math
from typing import Optional, Sequence

from catalogue import ALL_MESHES, ALL_NETWORKS, named
from inputs import Copies, Generated, Synthetic
from product import Balcut, balcut
from runs import Input
from table import Results, digits, geometric_mean, markdown, seconds, table, whole
from tables.size import budget_share, net_memory

TIGHT_SECONDS = 60
# The graphs of the data folder that have over 20,000 edges.
TIGHT_MESHES = ALL_MESHES[ALL_MESHES.index(named("crack")[0]):]
TIGHT_NETWORKS = ALL_NETWORKS[ALL_NETWORKS.index(named("p2p-Gnutella08")[0]):]
MILLION = 1_000_000
MANY_RANKS = 32
# Meshes and roads whose cuts are too large for a few trees, and the cap in MB under which none may be copied.
LARGE_MESHES: list[Input] = [*named("cs4 t60k luxembourg wing finan512 wave"), Generated("grid", MILLION),
                             Generated("grid", MILLION, 6), Synthetic("delaunay_2d", MILLION),
                             Synthetic("delaunay_3d", MILLION)]
MESH_LIMIT = 16
CRAWL = named("cnr-2000")[0]
CRAWLS: list[Input] = [CRAWL, Copies(CRAWL, 10)]
CRAWL_LIMIT = 8
# Each has about 100 million edges.
HUGE_GRIDS = [Generated("grid", 50 * MILLION), Generated("grid", 33_700_000, 6)]
EVERY_GRAPH: list[Input] = list(dict.fromkeys([*ALL_MESHES, *ALL_NETWORKS, *LARGE_MESHES, *CRAWLS]))


def quick(graph: Input, ranks: int = 2, gather_limit: Optional[int] = None) -> Balcut:
    return balcut("cut", graph, ranks, gather_limit=gather_limit)


def tight(graph: Input) -> Balcut:
    return balcut("cut", graph, bound="tight", time_limit=TIGHT_SECONDS)


def gap(result: dict) -> float:
    return result["gap"] or math.inf


def bold_mean(results: Results, runs: Sequence[Balcut]) -> str:
    return f"**{digits(geometric_mean(gap(results(run)) for run in runs))}**"


@table("bounds")
def bounds(results: Results) -> str:
    rows = []
    larger = [graph for graph in EVERY_GRAPH if graph not in ALL_MESHES + ALL_NETWORKS]
    groups: dict[str, Sequence[Input]] = {"meshes": ALL_MESHES, "networks": ALL_NETWORKS, "larger graphs": larger}
    for kind, graphs in groups.items():
        for graph in graphs:
            result = results(quick(graph), verified=True)
            rows.append([graph.label, whole(results(graph)["edges"]), digits(result["conductance"]),
                         digits(gap(result)), result["bound_kind"],
                         *(seconds(result[f"{stage}_seconds"]) for stage in ("solve", "bound", "verify"))])
        mean = bold_mean(results, [quick(graph) for graph in graphs])
        rows.append([f"**{kind}, geometric mean**", "", "", mean, "", "", "", ""])
    return markdown(["graph", "edges", "cut", "gap", "kind", "seconds to cut", "to prove", "to verify"], rows)


@table("bounds-huge")
def huge(results: Results) -> str:
    rows = []
    for graph in HUGE_GRIDS:
        result = results(quick(graph), verified=True)
        rows.append([graph.label, whole(results(graph)["edges"]), digits(gap(result)),
                     *(seconds(result[f"{stage}_seconds"]) for stage in ("solve", "bound", "verify")),
                     whole(net_memory(results, quick(graph))), f"{budget_share(results, quick(graph)):.2f}"])
    return markdown(["graph", "edges", "gap", "seconds to cut", "to prove", "to verify", "peak MB",
                     "share of the memory budget"], rows)


@table("bounds-distributed")
def distributed(results: Results) -> str:
    rows = []
    for kind, graphs, limit in (("meshes", LARGE_MESHES, MESH_LIMIT), ("crawls", CRAWLS, CRAWL_LIMIT)):
        for graph in graphs:
            many = digits(gap(results(quick(graph, MANY_RANKS, limit)))) if not isinstance(graph, Copies) else ""
            rows.append([graph.label, limit, *(digits(gap(results(quick(graph, 2, cap)))) for cap in (None, limit)),
                         many])
        means = (bold_mean(results, [quick(graph, 2, cap) for graph in graphs]) for cap in (None, limit))
        rows.append([f"**{kind}, geometric mean**", "", *means, ""])
    return markdown(["graph", "`-gather_limit`", "gap by default", "under that limit",
                     f"the same on {MANY_RANKS} ranks"], rows)


@table("bounds-tight")
def tight_bounds(results: Results) -> str:
    rows = []
    for kind, graphs in (("meshes", TIGHT_MESHES), ("networks", TIGHT_NETWORKS)):
        rows += [[graph.label, digits(gap(results(tight(graph)))), results(tight(graph))["bound_kind"]]
                 for graph in graphs]
        rows.append([f"**{kind}, geometric mean**", bold_mean(results, [tight(graph) for graph in graphs]), ""])
    return markdown(["graph", f"gap in {TIGHT_SECONDS} s", "kind"], rows)


def gaps(results: Results, is_tight: bool) -> dict[Input, float]:
    if is_tight:
        return {graph: gap(results(tight(graph))) for graph in TIGHT_MESHES + TIGHT_NETWORKS}
    return {graph: gap(results(quick(graph))) for graph in EVERY_GRAPH}
