"""The tables about `local` and `maxcut -method walk`."""
import math
import statistics
from typing import Iterator

import h5py
import numpy as np
import scipy.sparse as sp
from harness import Bench, Graph, execute, print_table

CLUSTER_VERTICES = 1000
CLUSTER_BOUNDARY = 320  # a conductance of about 0.02
NOISE = 0.02
MUS = (0.25, 1, 4)


def save(bench: Bench, name: str, vertices: int, edges: np.ndarray) -> Graph:
    """`edges` has the tails in one row and the heads in the other; loops and repeats are dropped."""
    tails, heads = edges[:, edges[0] != edges[1]]
    arcs = sp.csr_matrix((np.ones(len(tails), bool), (tails, heads)), shape=(vertices, vertices))
    arcs = (arcs + arcs.T).tocsr()
    graph = Graph(name, bench.scratch / f"walks-{name.replace(' ', '-')}.h5")
    with h5py.File(graph.path, "w") as file:
        file["graph/indptr"], file["graph/indices"] = arcs.indptr.astype(np.int64), arcs.indices
    return graph


def planted_cluster(bench: Bench, edges: int) -> tuple[Graph, np.ndarray]:
    """Random graphs of mean degree 16: one cluster, the same at each size, and the rest. Numbers are shuffled."""
    random = np.random.default_rng(1)
    vertices, size = edges // 8, CLUSTER_VERTICES
    inside = random.integers(size, size=(2, 8 * size))
    boundary = np.array([random.integers(size, size=CLUSTER_BOUNDARY),
                         random.integers(size, vertices, CLUSTER_BOUNDARY)])
    rest = random.integers(size, vertices, (2, edges - 8 * size))
    number = random.permutation(vertices).astype(np.int32)
    return save(bench, f"cluster {edges}", vertices, number[np.hstack([inside, boundary, rest])]), number[:size]


def local(bench: Bench) -> None:
    rows = []
    for edges in (10**5, 10**6, 10**7):
        graph, cluster = planted_cluster(bench, edges)
        for ranks in (1, 2):
            answers = [bench.balcut("local", graph, "-start", start, "-phi", 0.05, ranks=ranks)
                       for start in cluster[:3]]
            wrong = max(len(np.setxor1d(np.flatnonzero(answer.labels), cluster)) for answer in answers)
            conductance, moves, arcs = (statistics.median(answer.report[key] for answer in answers)
                                        for key in ("conductance", "moves", "swept_arcs"))
            rows.append([graph.edges, ranks, conductance, wrong, moves, arcs,
                         1000 * statistics.median(answer.seconds for answer in answers)])
    print_table("A planted cluster", ["edges", "ranks", "conductance", "vertices wrong", "moves", "arcs swept",
                                      "milliseconds"], rows)


def nearly_bipartite(bench: Bench, width: int) -> Iterator[tuple[Graph, float]]:
    """Each with its planted cut. Noise is further edges, each inside a side."""
    random = np.random.default_rng(1)
    cell = np.arange(width * width).reshape(width, width)
    grid = np.hstack([[cell[:-1].ravel(), cell[1:].ravel()], [cell[:, :-1].ravel(), cell[:, 1:].ravel()]])
    even = (cell // width + cell % width) % 2 == 0
    sides = np.array([cell[even], cell[~even]])
    scattered = np.array([random.choice(side, 4 * cell.size) for side in sides])
    for name, edges in (("grid", grid), ("random", scattered)):
        clean = save(bench, name, cell.size, edges)
        yield clean, clean.edges
        count = round(NOISE * clean.edges)
        noise = sides[random.integers(2, size=count), random.integers(sides.shape[1], size=(2, count))]
        yield save(bench, f"noisy {name}", cell.size, np.hstack([edges, noise])), clean.edges


def gset(bench: Bench) -> Iterator[tuple[Graph, float]]:
    """With their signs, and each with its best known cut."""
    for row in bench.table("best_known.tsv"):
        name = row["file"].removeprefix("gset/").removesuffix(".gset")
        if row["problem"] == "maxcut" and (not bench.only or name in bench.only):
            graph = Graph(name, bench.scratch / f"walks-{name}.h5")
            if not graph.path.exists():
                execute(bench.build / "bin/balcut_mpi", "convert", "-graph", bench.data / row["file"],
                        "-signed_weights", "-out", graph.path)
            yield graph, float(row["value"])


def greedy(graph: Graph) -> float:
    """Each vertex in turn, in a random order, takes the side that cuts more of its edges to earlier ones."""
    arcs = graph.adjacency
    spin = np.zeros(arcs.shape[0])
    for v in np.random.default_rng(1).permutation(len(spin)):
        row = slice(arcs.indptr[v], arcs.indptr[v + 1])
        spin[v] = -math.copysign(1, arcs.data[row] @ spin[arcs.indices[row]])
    return graph.cut_weight(spin)


def maxcut(bench: Bench) -> None:
    methods = [("walk", "-mu", mu) for mu in MUS] + [("sdp",)]
    header = ["greedy", *(f"`walk`, μ = {mu}" for mu in MUS), "`sdp`"]
    planted = [] if bench.only else [(graph, float(graph.edges), cut) for graph, cut in nearly_bipartite(bench, 100)]
    for title, cases in (("Share of the edges cut", planted),
                         ("Share of the best known cut", [(graph, best, best) for graph, best in gset(bench)])):
        rows, figures = [], []
        for graph, whole, known in cases:
            answers = [bench.balcut("maxcut", graph, "-method", *method, "-refine", "none", "-bound", "none", ranks=0)
                       for method in methods]
            figures.append([(greedy(graph) / whole, 0.0)]
                           + [(answer.report["cut_weight"] / whole, answer.seconds) for answer in answers])
            rows.append([graph.name, graph.edges, f"{known / whole:.3f}"])
        if not rows:
            continue
        rows.append(["mean", "", ""])
        for row, found in zip(rows, [*figures, np.mean(figures, axis=0)]):
            row += [f"{share:.3f}" + (f", {seconds:.2f} s" if seconds else "") for share, seconds in found]
        print_table(title, ["graph", "edges", "known", *header], rows)


def maxcut_size(bench: Bench) -> None:
    rows = []
    for graph, planted in nearly_bipartite(bench, 400):
        for ranks in (1, 2) if graph.edges > planted else ():
            answer = bench.balcut("maxcut", graph, "-method", "walk", "-refine", "none", "-bound", "none", ranks=ranks)
            rows.append([graph.name, graph.edges, ranks, answer.report["cut_weight"] / graph.edges, answer.seconds])
    print_table("Larger graphs", ["graph", "edges", "ranks", "share of the edges cut", "seconds"], rows)


TABLES = {"local": local, "maxcut-walk": maxcut, "maxcut-walk-size": maxcut_size}
