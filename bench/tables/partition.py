"""`partition`, beside METIS, PT-Scotch and the best known bisections, and its lower bound."""
from catalogue import ALL_MESHES, LARGE, STANDARD, named
from inputs import Generated, Synthetic
from peers import Partitioner
from product import balcut
from runs import Input, Run
from table import Results, digits, geometric_mean, markdown, seconds, table, whole, worst
from tables.bounds import MILLION
from tables.cut import METIS, SCOTCH, title

PART_COUNTS = (2, 8, 64)
IMBALANCE = 0.03
BOUNDED_PARTS = (8, 64)
TIGHT_SECONDS = 20
PROGRAMS = (METIS, SCOTCH, "fast", "default")


def partition_run(program: str, graph: Input, parts: int) -> Run:
    if program == METIS:
        return Partitioner(graph, "gpmetis", parts, IMBALANCE, seed=1)
    if program == SCOTCH:
        return Partitioner(graph, "dgpart", parts, IMBALANCE)
    return balcut("partition", graph, parts=parts, imbalance=IMBALANCE, preset=program, bound="none")


def over_better_peer(results: Results, program: str, parts: int) -> dict[Input, float]:
    """A peer's cut counts even where it misses the balance."""
    def cut(name: str, graph: Input) -> float:
        return float(results(partition_run(name, graph, parts))["cut_weight"])

    return {graph: cut(program, graph) / min(cut(METIS, graph), cut(SCOTCH, graph)) for graph in STANDARD}


@table("partition")
def summary(results: Results) -> str:
    rows = []
    for parts in PART_COUNTS:
        for program in PROGRAMS:
            ratios = over_better_peer(results, program, parts)
            # Our own runs have no such field, because one that misses the balance fails and leaves no record.
            balanced = sum(results(partition_run(program, graph, parts)).get("balanced", True) for graph in STANDARD)
            slowness = geometric_mean(results(partition_run(program, graph, parts))["solve_seconds"]
                                      / results(partition_run(METIS, graph, parts))["solve_seconds"] for graph in LARGE)
            rows.append([parts, title(program), balanced, f"{geometric_mean(ratios.values()):.3f}", worst(ratios, 4),
                         seconds(slowness)])
    return markdown(["k", "program", "balanced", "cut over the better peer's", "on the worst graph",
                     "time over METIS's"], rows)


@table("partition-large")
def large(results: Results) -> str:
    def cell(result: dict) -> str:
        return f"{whole(result['cut_weight'])} in {seconds(result['solve_seconds'])} s"

    return markdown(["graph", "k", *map(title, PROGRAMS)],
                    ([graph.label, parts, *(cell(results(partition_run(program, graph, parts)))
                                            for program in PROGRAMS)] for graph in LARGE for parts in PART_COUNTS))


@table("partition-walshaw")
def walshaw(results: Results) -> str:
    found = {graph: results(balcut("partition", graph, parts=2, imbalance=0.05, preset="strong", bound="none"))
             for graph in ALL_MESHES}
    by_outcome: dict[str, list[str]] = {"better": [], "equal": [], "worse": []}
    for graph, result in found.items():
        ratio, cut = result["over_best"], whole(result["cut_weight"])
        outcome = "equal" if ratio == 1 else "better" if ratio < 1 else "worse"
        by_outcome[outcome].append(f"{graph.label} {cut}" + f" ({ratio - 1:+.2%})" * (outcome != "equal"))
    return markdown(["beside the best known", "graphs", "edges cut"],
                    ([outcome, len(cells), "; ".join(cells)] for outcome, cells in by_outcome.items() if cells))


def quick_bound(results: Results, graph: Input, parts: int) -> list[float]:
    """The default gap, and the time of its proof over that of the search."""
    quick = results(balcut("partition", graph, parts=parts))
    return [quick["gap"], quick["bound_seconds"] / quick["solve_seconds"]]


@table("partition-bounds")
def bounds(results: Results) -> str:
    def figures(graph: Input, parts: int) -> list[float]:
        tight = results(balcut("partition", graph, parts=parts, bound="tight", time_limit=TIGHT_SECONDS))
        return [*quick_bound(results, graph, parts), tight["gap"]]

    rows = {graph.label: [x for parts in BOUNDED_PARTS for x in figures(graph, parts)] for graph in ALL_MESHES}
    rows["**geometric mean**"] = [geometric_mean(column) for column in zip(*rows.values())]
    titles = ("default gap", "time over the search's", f"gap in {TIGHT_SECONDS} s")
    return markdown(["graph", *(f"k = {parts}: {title}" for parts in BOUNDED_PARTS for title in titles)],
                    ([label, *map(digits, row)] for label, row in rows.items()))


@table("partition-bounds-large")
def large_bounds(results: Results) -> str:
    def cell(graph: Input, parts: int) -> str:
        gap, time = quick_bound(results, graph, parts)
        return f"{digits(gap)} ({digits(time, 2)})"

    graphs: list[Input] = [Generated("grid", MILLION), Generated("grid", MILLION, 6), Synthetic("delaunay_3d", MILLION),
                           *named("cit-HepTh tech-RL-caida ego-Twitter cnr-2000")]
    counts = (*BOUNDED_PARTS, 1024)
    return markdown(["graph", *(f"k = {parts}" for parts in counts)],
                    ([graph.label, *(cell(graph, parts) for parts in counts)] for graph in graphs))
