"""The tables about `hierarchy`. A tree is the position of each leaf, and the cluster size at each gap between them."""
import ctypes
import json
import math
import time
from functools import partial
from typing import Any, Callable

import h5py
import numpy as np
import scipy.sparse as sp

from harness import Bench, Graph, execute, geometric_mean, print_table

Tree = tuple[np.ndarray, np.ndarray]

LINKAGE_VERTICES = 50_000  # beyond this, exact average linkage takes minutes
METIS_UFACTORS = (1, 300)  # gpmetis's default for recursive bisection, and sides of up to 65%
METIS_OPTIONS, METIS_OPTION_UFACTOR = 40, 16
MODELS = [(10**4, 8), (10**5, 12), (10**5, 64)]


def dasgupta_cost(adjacency: sp.csr_matrix, tree: Tree) -> float:
    position, widest = tree
    edges = sp.triu(adjacency).tocoo()
    left, right = np.sort([position[edges.row], position[edges.col]], axis=0)
    cost, span = 0.0, 1
    while len(widest) > 0:
        now = (right - left >= span) & (right - left < 2 * span)
        cost += float(edges.data[now].astype(float) @ np.maximum(widest[left[now]], widest[right[now] - span]))
        widest, span = np.maximum(widest[:-span], widest[span:]), 2 * span
    return cost


def tree_of_merges(merges: list[tuple[int, int]]) -> Tree:
    leaves = len(merges) + 1
    size, start, gaps = [1] * leaves, [0] * (2 * leaves - 1), np.zeros(leaves - 1)
    for left, right in merges:
        size.append(size[left] + size[right])
    for node, (left, right) in reversed(list(enumerate(merges, leaves))):
        start[left], start[right] = start[node], start[node] + size[left]
        gaps[start[right] - 1] = size[node]
    return np.array(start[:leaves]), gaps


def tree_of_labels(labels: np.ndarray, parts: int) -> Tree:
    """Ranges of labels are halved as METIS and the hsm model do it; then each part is, in vertex order."""
    position = np.argsort(np.argsort(labels, kind="stable"))
    starts = np.concatenate([[0], np.cumsum(np.bincount(labels, minlength=parts))]).tolist()
    gaps = np.zeros(len(labels) - 1)
    due = [(0, len(labels), 0, parts)]
    while due:
        begin, end, first, last = due.pop()
        if end - begin > 1:
            half = (first + last) // 2
            middle = starts[half] if last - first > 1 else (begin + end) // 2
            if begin < middle < end:
                gaps[middle - 1] = end - begin
            due += [(begin, middle, first, half), (middle, end, half, last)]
    return position, gaps


def metis_labels(adjacency: sp.csr_matrix, parts: int, ufactor: int) -> np.ndarray:
    """What `gpmetis -ptype=rb` computes. The program itself would need parts² words to print its summary."""
    options = np.full(METIS_OPTIONS, -1, np.int32)
    options[METIS_OPTION_UFACTOR] = ufactor
    labels, cut = np.zeros(adjacency.shape[0], np.int32), np.zeros(1, np.int32)
    arguments = [[len(labels)], [1], adjacency.indptr, adjacency.indices, None, None, None, [parts], None, None,
                 options, cut, labels]
    arrays = [None if value is None else np.asarray(value, np.int32) for value in arguments]
    if ctypes.CDLL("libmetis.so.5").METIS_PartGraphRecursive(*(a if a is None else a.ctypes for a in arrays)) != 1:
        raise SystemExit("METIS failed")
    return labels


def bisections(vertices: int, ufactor: int) -> int:
    """So many parts that even the smaller side of every bisection has a vertex."""
    return 2 ** max(1, int(math.log(vertices / 2) / -math.log(0.5 - ufactor / 2000)))


def recursive_metis(adjacency: sp.csr_matrix, ufactor: int, labels: np.ndarray, parts: int) -> Tree:
    """Bisects each part of a labelling again and again, down to a few vertices."""
    position, gaps = tree_of_labels(labels, parts)
    order = np.argsort(position)
    ordered = adjacency[order][:, order]
    ends = np.cumsum(np.bincount(labels)).tolist()
    for begin, end in zip([0] + ends, ends):
        block = ordered[begin:end, begin:end]
        if block.nnz > 0 and end - begin >= 16:
            count = bisections(end - begin, ufactor)
            inner, gaps[begin:end - 1] = recursive_metis(block, ufactor, metis_labels(block, count, ufactor), count)
            position[order[begin:end]] = begin + inner
    return position, gaps


def average_linkage(adjacency: sp.csr_matrix) -> Tree:
    """Exact, by chains of nearest neighbours on the sparse rows."""
    leaves = adjacency.shape[0]
    rows = dict(enumerate(zip(np.split(adjacency.indices, adjacency.indptr[1:-1]),
                              np.split(adjacency.data.astype(float), adjacency.indptr[1:-1]))))
    name, size, slot = np.arange(leaves), np.ones(leaves), np.zeros(leaves, int)
    members, node = [[v] for v in range(leaves)], list(range(leaves))
    merges: list[tuple[int, int]] = []
    apart: list[int] = []
    chain: list[int] = []
    while rows:
        chain = chain or [next(reversed(rows))]
        own = chain[-1]
        heads = name[rows[own][0]]
        slot[heads] = np.arange(len(heads))
        weights = np.bincount(slot[heads], rows[own][1], len(heads)) * (heads != own)
        heads, weights = rows[own] = heads[weights > 0], weights[weights > 0]
        density = weights / size[heads]
        if len(heads) == 0:
            apart.append(node[own])
            del rows[chain.pop()]
        elif len(chain) > 1 and density[heads == chain[-2]][0] >= density.max():
            small, large = sorted([chain.pop(), chain.pop()], key=lambda cluster: size[cluster])
            merges.append((node[small], node[large]))
            node[large], name[members[small]] = leaves + len(merges) - 1, large
            size[large] += size[small]
            members[large] += members[small]
            heads, weights = map(np.concatenate, zip(rows[large], rows.pop(small)))
            rows[large] = heads, weights
        else:
            chain.append(int(heads[density.argmax()]))
    while len(apart) > 1:
        merges.append((apart.pop(), apart.pop()))
        apart.append(leaves + len(merges) - 1)
    return tree_of_merges(merges)


def peer(bench: Bench, graph: Graph, name: str, build: Callable[[], Tree]) -> tuple[float, float]:
    """The cost and seconds, which are kept beside the graph."""
    path = graph.path.with_suffix(f".{name}.json")
    if not path.exists():
        start = time.perf_counter()
        tree = build()
        seconds = time.perf_counter() - start
        path.write_text(json.dumps([dasgupta_cost(graph.adjacency, tree), seconds]))
    cost, seconds = json.loads(path.read_text())
    return cost, seconds


def best_metis(bench: Bench, graph: Graph, labels: np.ndarray, parts: int) -> tuple[float, float]:
    return min(peer(bench, graph, f"metis{parts}-{ufactor}",
                    partial(recursive_metis, graph.adjacency, ufactor, labels, parts)) for ufactor in METIS_UFACTORS)


def hierarchy(bench: Bench, graph: Graph, *options: object, parts: int = 2, ranks: int = 2) -> dict[str, Any]:
    path = bench.scratch / "tree.h5"
    answer = bench.balcut("hierarchy", graph, "-tree", path, "-parts", parts, *options, ranks=ranks)
    with h5py.File(path) as file:
        tree = tree_of_merges(list(zip(file["tree/left"][:].tolist(), file["tree/right"][:].tolist())))
    if dasgupta_cost(graph.adjacency, tree) != answer.report["dasgupta_cost"]:
        raise SystemExit(f"{graph.name}: the reported cost is not that of the tree")
    return dict(answer.report, labels=answer.labels)


def networks(bench: Bench) -> None:
    rows = []
    files = sorted(f"networks/{path.name}" for path in (bench.data / "networks").iterdir())
    for graph in sorted(bench.graphs(files).values(), key=lambda graph: graph.edges):
        vertices = graph.adjacency.shape[0]
        metis, _ = best_metis(bench, graph, np.zeros(vertices, int), 1)
        linkage = (peer(bench, graph, "linkage", partial(average_linkage, graph.adjacency))[0]
                   if vertices <= LINKAGE_VERTICES else None)
        report = hierarchy(bench, graph)
        cost = report["dasgupta_cost"]
        rows.append([graph.name, graph.edges, cost, report["seconds"]["total"], cost / report["first_cost"],
                     cost / metis, cost / linkage if linkage else ""])
    means = [geometric_mean(row[column] for row in rows if row[column]) for column in (4, 5, 6)]
    print_table("Hierarchies of networks", ["graph", "edges", "cost", "seconds", "over the cuts' alone",
                                            "over METIS's", "over average linkage's"],
                rows + [["geometric mean", "", "", "", *means]])


def models(bench: Bench) -> None:
    rows = []
    for vertices, parts in MODELS:
        for adversary in ("none", "deletions"):
            name = f"hsm-{vertices}-{parts}-{adversary}"
            if bench.only and name not in bench.only:
                continue
            graph, labels = Graph(name, bench.scratch / f"{name}.h5"), bench.scratch / "truth.txt"
            execute(bench.build / "bin/balcut_mpi", "generate", "-model", "hsm", "-vertices", vertices, "-degree", 22,
                    "-parts", parts, "-adversary", adversary, "-out", graph.path, "-truth", labels)
            truth = np.array(labels.read_text().split(), int)
            report = hierarchy(bench, graph, parts=parts)
            shared = sp.csr_matrix((np.ones(vertices), (truth, report["labels"]))).toarray()
            cost = report["dasgupta_cost"]
            rows.append([vertices, parts, adversary, graph.edges, report["seconds"]["total"],
                         cost / dasgupta_cost(graph.adjacency, tree_of_labels(truth, parts)),
                         cost / best_metis(bench, graph, truth, parts)[0],
                         min(shared.max(axis=0).sum(), shared.max(axis=1).sum()) / vertices])
    print_table("Hierarchies of the hsm model", ["vertices", "leaf clusters", "adversary", "edges", "seconds",
                                                 "over the generating tree's", "with METIS in its clusters",
                                                 "share labelled right"], rows)


TABLES = {"hierarchy": networks, "hierarchy-hsm": models}
