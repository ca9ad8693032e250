"""Makes small graphs as SciPy matrices, writes and reads their files, and recounts cuts without the program."""
import itertools

import h5py
import numpy as np
import scipy.sparse as sp


def from_edges(vertices, edges, weights=1.0):
    tail, head = np.array(list(edges), dtype=np.int64).reshape(-1, 2).T
    arcs = sp.csr_matrix((np.broadcast_to(weights, tail.shape), (tail, head)), shape=(vertices, vertices))
    return (arcs + arcs.T).tocsr()


def path(vertices, weights=1.0):
    return from_edges(vertices, [(v, v + 1) for v in range(vertices - 1)], weights)


def cycle(vertices, weights=1.0):
    return from_edges(vertices, [(v, (v + 1) % vertices) for v in range(vertices)], weights)


def clique(vertices, weights=1.0):
    return from_edges(vertices, itertools.combinations(range(vertices), 2), weights)


def star(leaves):
    return from_edges(leaves + 1, np.column_stack([np.zeros(leaves), np.arange(1, leaves + 1)]))


def union(*graphs):
    return sp.block_diag(graphs, format="csr")


def barbell():
    return union(clique(5), clique(5)) + from_edges(10, [(4, 5)])


def torus(side):
    return sp.kronsum(cycle(side), cycle(side), format="csr")


def dense_mesh(side):
    """A periodic cubic grid in which each vertex has 26 neighbours, so that every cut has many edges."""
    near = cycle(side) + sp.identity(side)
    return sp.csr_matrix(sp.kron(sp.kron(near, near), near, "csr") - sp.identity(side**3))


def random_graph(vertices, edges, seed, weighted=False):
    random = np.random.default_rng(seed)
    ends = np.unique(np.sort(random.integers(vertices, size=(edges, 2))), axis=0)
    ends = ends[ends[:, 0] != ends[:, 1]]
    return from_edges(vertices, ends, random.uniform(0.1, 3, len(ends)) if weighted else 1.0)


def write(file, graph, vertex_weights=None):
    with h5py.File(file, "w") as output:
        output["graph/indptr"] = graph.indptr.astype(np.int64)
        output["graph/indices"] = graph.indices
        if np.any(graph.data != 1):
            output["graph/weights"] = graph.data
        if vertex_weights is not None:
            output["graph/vertex_weights"] = vertex_weights
    return file


def read(file):
    with h5py.File(file) as source:
        group = source["graph"]
        indptr, indices = group["indptr"][:], group["indices"][:]
        weights = group["weights"][:] if "weights" in group else np.ones(len(indices))
    return sp.csr_matrix((weights, indices, indptr), shape=(len(indptr) - 1,) * 2)


def read_labels(file):
    return np.loadtxt(file, dtype=np.int64, ndmin=1)


def degrees(graph):
    return np.asarray(graph.sum(axis=1)).ravel()


def cut_weight(graph, labels):
    arcs = graph.tocoo()
    return arcs.data[labels[arcs.row] > labels[arcs.col]].sum()


def recount(graph, labels, measure=None):
    """Returns the figures that a report should have for a labelling with two parts."""
    measure = degrees(graph) if measure is None else measure
    smaller = min(measure[labels == label].sum() for label in np.unique(labels))
    weight = cut_weight(graph, labels)
    return {"cut_weight": weight, "conductance": weight / smaller, "balance": smaller / measure.sum()}
