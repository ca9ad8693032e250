"""The tables of docs/semirandom.md. --only takes names such as all-100000, or those of the data folder's graphs."""
import math
import time

import h5py
import numpy as np
import scipy.sparse as sp
import scipy.sparse.linalg as spla

import cuts
from harness import Bench, Graph, execute, print_table

BALANCE = 0.25
ADVERSARIES = ["none", "cliques", "paths", "whiskers", "communities", "deletions", "all"]
SIZES = [10**4, 10**5, 10**6]
SPARSE_DEGREE = 4
METIS_IMBALANCE = 0.05
FIEDLER_TOLERANCE = 1e-3
REAL = ["4elt", "crack", "PGPgiantcompo", "as-22july06", "wiki-Vote", "ca-HepPh", "email-Enron", "cit-HepTh"]


def draw(bench: Bench, adversary: str, vertices: int, degree: int) -> tuple[Graph, float]:
    """The graph, and its planted cut's conductance."""
    graph = Graph(f"{adversary}-{vertices}", bench.scratch / f"semirandom-{adversary}-{vertices}-{degree}.h5")
    truth = graph.path.with_suffix(".truth.h5")
    if not truth.exists():
        execute(bench.build / "bin/balcut_mpi", "generate", "-model", "semirandom", "-adversary", adversary,
                "-vertices", vertices, "-degree", degree, "-out", graph.path, "-truth", truth, ranks=2)
    with h5py.File(truth) as file:
        return graph, graph.conductance(file["labels"][:], BALANCE)


def fiedler_sweep(graph: Graph) -> float:
    """The best balanced prefix of the Fiedler vector of the largest component."""
    component = sp.csgraph.connected_components(graph.adjacency, connection="strong")[1]
    members = np.flatnonzero(component == np.bincount(component).argmax())
    adjacency = graph.adjacency[members][:, members].astype(float)
    degrees = graph.degrees[members]
    root = np.sqrt(degrees / degrees.sum())

    def walk(x: np.ndarray) -> np.ndarray:
        return np.asarray(adjacency @ (x / root) / degrees * root - root * (root @ x))

    vector = spla.eigsh(spla.LinearOperator(adjacency.shape, walk, dtype=float), 1, which="LA", tol=FIEDLER_TOLERANCE,
                        v0=np.random.default_rng(1).normal(size=len(members)))[1][:, 0]
    order = np.argsort(vector / root)
    place = np.argsort(order)
    arcs = adjacency.tocoo()
    behind = np.bincount(arcs.row, weights=place[arcs.col] < place[arcs.row], minlength=len(members))
    weights, volumes = np.cumsum((degrees - 2 * behind)[order]), np.cumsum(degrees[order])
    smaller = np.minimum(volumes, graph.degrees.sum() - volumes)
    balanced = smaller >= BALANCE * graph.degrees.sum()
    return float((weights[balanced] / smaller[balanced]).min())


def own_and_refined(bench: Bench, graph: Graph, method: str, yardstick: float) -> list[str]:
    value, report = cuts.cut(bench, graph, BALANCE, "-method", method, "-bound", "none")
    return [f"{(report['sweep_conductance'] or math.inf) / yardstick:.3f}", f"{value / yardstick:.3f}",
            f"{report['seconds']['solve']:.1f}"]


def row(bench: Bench, adversary: str, vertices: int, degree: int, peers: bool) -> list[object]:
    graph, planted = draw(bench, adversary, vertices, degree)
    cells: list[object] = [f"{vertices:,}", f"`{adversary}`", f"{graph.edges:,}",
                           *own_and_refined(bench, graph, "semirandom", planted)]
    if not peers:
        return cells
    start = time.perf_counter()
    fiedler = fiedler_sweep(graph)
    seconds = time.perf_counter() - start
    metis = bench.metis(graph, 2, METIS_IMBALANCE, True, 1)
    return cells + [*own_and_refined(bench, graph, "heat", planted), f"{fiedler / planted:.3f}", f"{seconds:.1f}",
                    f"{graph.conductance(metis.labels, BALANCE) / planted:.3f}", f"{metis.seconds:.2f}"]


def table(bench: Bench, title: str, sizes: list[int], degree: int, peers: bool) -> None:
    header = ["vertices", "adversary", "edges", "`semirandom`, own", "refined", "s"]
    header += ["`heat`, own", "refined", "s", "Fiedler", "s", "`gpmetis`", "s"] * peers
    print_table(f"{title}: conductance over the planted cut's", header,
                (row(bench, adversary, vertices, degree, peers) for vertices in sizes for adversary in ADVERSARIES
                 if not bench.only or f"{adversary}-{vertices}" in bench.only))


def real(bench: Bench) -> None:
    print_table("Other graphs: conductance over the best peer's",
                ["graph", "`semirandom`, own", "refined", "s", "`heat`, own", "refined", "s"],
                ([graph.name, *(cell for method in ("semirandom", "heat")
                                for cell in own_and_refined(bench, graph, method, float(record["best_b25"])))]
                 for graph, record in cuts.recorded(bench) if graph.name in (bench.only or REAL)))


TABLES = {"semirandom": lambda bench: table(bench, "Degree 16", SIZES[:2], 16, True),
          "semirandom-large": lambda bench: table(bench, "Degree 16", SIZES[2:], 16, False),
          "semirandom-sparse": lambda bench: table(bench, f"Degree {SPARSE_DEGREE}", SIZES[1:2], SPARSE_DEGREE, True),
          "semirandom-real": real}
