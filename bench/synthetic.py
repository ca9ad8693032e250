"""Graphs and semidefinite programs that the product's `generate` does not make.

Each public function takes a path and a size, writes the file, and may return facts about it for its record.
"""
from pathlib import Path
from typing import Iterable

import h5py
import numpy as np
import scipy.sparse as sp
from scipy.spatial import Delaunay

CLUSTER_VERTICES = 1000
CLUSTER_BOUNDARY = 320  # edges, for a conductance of about 0.02
JOINING_EDGES = 300
NOISE = 0.02
PROGRAM_DEGREE = 6


def _save(path: Path, vertices: int, edges: np.ndarray) -> int:
    """`edges` has the tails in one row and the heads in the other. Returns the edges without loops and repeats."""
    tails, heads = edges[:, edges[0] != edges[1]]
    arcs = sp.csr_matrix((np.ones(len(tails), bool), (tails, heads)), shape=(vertices, vertices))
    arcs = (arcs + arcs.T).tocsr()
    with h5py.File(path, "w") as file:
        file["graph/indptr"], file["graph/indices"] = arcs.indptr.astype(np.int64), arcs.indices
    return int(arcs.nnz // 2)


def random_graph(path: Path, edges: int) -> None:
    """Its mean degree is 16."""
    _save(path, edges // 8, np.random.default_rng(1).integers(edges // 8, size=(2, edges)))


def _triangulation(path: Path, vertices: int, dimensions: int) -> None:
    """The Delaunay mesh of random points in a square or cube. They are numbered as drawn, with no locality."""
    starts, heads = Delaunay(np.random.default_rng(1).random((vertices, dimensions))).vertex_neighbor_vertices
    _save(path, vertices, np.array([np.repeat(np.arange(vertices), np.diff(starts)), heads]))


def delaunay_2d(path: Path, vertices: int) -> None:
    _triangulation(path, vertices, 2)


def delaunay_3d(path: Path, vertices: int) -> None:
    _triangulation(path, vertices, 3)


def ring_of_copies(path: Path, copies: int, original: sp.csr_matrix) -> None:
    """Each copy is joined to the next by edges between random vertices."""
    random = np.random.default_rng(1)
    size = original.shape[0]
    edges = np.array(sp.triu(original).nonzero())
    joins = [random.integers(size, size=(2, JOINING_EDGES)) + size * np.array([[copy], [(copy + 1) % copies]])
             for copy in range(copies)]
    _save(path, copies * size, np.hstack([edges + size * copy for copy in range(copies)] + joins))


def planted_cluster(path: Path, edges: int) -> None:
    """Two random graphs of mean degree 16, loosely joined: a cluster, which is the same at each size, and the rest.

    Vertex numbers are shuffled, but vertex 0 stays in the cluster. The cluster's labels go to truth.h5.
    """
    random = np.random.default_rng(1)
    vertices, size = edges // 8, CLUSTER_VERTICES
    inside = random.integers(size, size=(2, 8 * size))
    boundary = np.array([random.integers(size, size=CLUSTER_BOUNDARY),
                         random.integers(size, vertices, CLUSTER_BOUNDARY)])
    rest = random.integers(size, vertices, (2, edges - 8 * size))
    number = np.concatenate([[0], 1 + random.permutation(vertices - 1)]).astype(np.int32)
    _save(path, vertices, number[np.hstack([inside, boundary, rest])])
    with h5py.File(path.with_name("truth.h5"), "w") as file:
        file["labels"] = np.isin(np.arange(vertices), number[:size]).astype(np.int32)


def _nearly_bipartite(path: Path, width: int, is_grid: bool) -> dict[str, int]:
    """A bipartite graph on width² vertices, and further edges inside its sides."""
    random = np.random.default_rng(1)
    cell = np.arange(width * width).reshape(width, width)
    even = (cell // width + cell % width) % 2 == 0
    sides = np.array([cell[even], cell[~even]])
    edges = (np.hstack([[cell[:-1].ravel(), cell[1:].ravel()], [cell[:, :-1].ravel(), cell[:, 1:].ravel()]])
             if is_grid else np.array([random.choice(side, 4 * cell.size) for side in sides]))
    planted = _save(path, cell.size, edges)
    count = round(NOISE * planted)
    noise = sides[random.integers(2, size=count), random.integers(sides.shape[1], size=(2, count))]
    _save(path, cell.size, np.hstack([edges, noise]))
    return {"planted_cut": planted}


def noisy_grid(path: Path, width: int) -> dict[str, int]:
    return _nearly_bipartite(path, width, True)


def noisy_random(path: Path, width: int) -> dict[str, int]:
    return _nearly_bipartite(path, width, False)


def _program_edges(order: int) -> np.ndarray:
    ends = np.sort(np.random.default_rng(order).integers(1, order + 1, (order * PROGRAM_DEGREE // 2, 2)))
    return np.unique(ends[ends[:, 0] < ends[:, 1]], axis=0)


def _all_ones(matrix: int, order: int) -> list[str]:
    return [f"{matrix} 1 {u} {v} 1" for u in range(1, order + 1) for v in range(u, order + 1)]


def _laplacian_with_unit_diagonal(order: int, sign: int) -> list[str]:
    """The objective is `sign` times a quarter of the Laplacian, and constraint v fixes the diagonal entry v."""
    edges = _program_edges(order)
    degrees = np.bincount(edges.ravel(), minlength=order + 1)
    return ([f"0 1 {u} {v} {-sign / 4}" for u, v in edges.tolist()]
            + [f"0 1 {v} {v} {sign * degrees[v] / 4}\n{v} 1 {v} {v} 1" for v in range(1, order + 1)])


def _save_program(path: Path, order: int, sides: list[int], entries: Iterable[str]) -> None:
    path.write_text("\n".join([str(len(sides)), "1", str(order), " ".join(map(str, sides)), *entries, ""]))


def maxcut_program(path: Path, order: int) -> None:
    _save_program(path, order, [1] * order, _laplacian_with_unit_diagonal(order, 1))


def bisection_program(path: Path, order: int) -> None:
    _save_program(path, order, [1] * order + [0],
                  _laplacian_with_unit_diagonal(order, -1) + _all_ones(order + 1, order))


def theta_program(path: Path, order: int) -> None:
    edges = _program_edges(order).tolist()
    _save_program(path, order, [1] + [0] * len(edges),
                  _all_ones(0, order) + [f"1 1 {v} {v} 1" for v in range(1, order + 1)]
                  + [f"{j} 1 {u} {v} 1" for j, (u, v) in enumerate(edges, 2)])
