#!/usr/bin/python3
"""Checks a certificate of balcut without balcut.

    check_certificate.py GRAPH.h5 CERTIFICATE.h5

Exits with 0 if it confirms the certificate's cut, and its lower bound to within 1%. Exits with 3 if the claim is false,
the certificate is malformed, or its kind of proof is not in the table PROOFS below. Exits with 2 if it is called
wrongly or cannot read the graph.

It follows the manual alone: certificate-files.md specifies the file and its hashes, and each proof-*.md has a theorem
and the steps of its check. It needs NumPy, SciPy and h5py, and the whole graph in memory.
"""
from __future__ import annotations

import gc
import math
import sys
from collections import deque
from typing import Any, Callable, NamedTuple

import h5py
import numpy as np
import scipy.linalg
import scipy.sparse as sp

Array = np.ndarray
CONFIRMED_SHARE = 0.99  # of the claimed bound
MARGIN = 1e-9  # relative; covers the rounding of sums of positive terms
EPSILON = float(np.finfo(float).eps)
LEAST_AMOUNT, MOST_AMOUNT = 1e-70, 1e70  # degrees and measures between these cannot underflow or overflow
# What NumPy, SciPy and h5py raise on a file that is damaged, or that lacks something.
FILE_ERRORS = (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError, ArithmeticError, MemoryError)


class Unconfirmed(Exception):
    """The claim is not confirmed, for the reason given."""


def require(condition: Any, reason: str) -> None:
    """Conditions say what must hold, so that a NaN fails them."""
    if not condition:
        raise Unconfirmed(reason)


# Hashes (certificate-files.md). Words are arrays of uint64, whose arithmetic is modulo 2^64.

def words(integers: Any) -> Array:
    return np.atleast_1d(integers).astype(np.uint64)


def mix(x: Array) -> Array:
    x = (x ^ (x >> words(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> words(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> words(31))


def pair(x: Any, y: Any) -> Array:
    stride = np.uint64(0x9E3779B97F4A7C15)
    return mix(mix(words(x) + stride) + (words(y) + words(1)) * stride)


def key(reals: Array) -> Array:
    bits = reals.astype(np.float64).view(np.uint64)
    return np.where(np.signbit(reals), ~bits, bits | words(1 << 63))


def text_hash(text: str) -> Array:
    word = words(0)
    for byte in text.encode():
        word = pair(word, byte)
    return word


class Certificate:
    """A certificate's file. Each field joins the digest as it is read, so a proof must read all of its fields."""

    def __init__(self, file: h5py.File):
        self.file = file
        self.terms: dict[str, Array] = {}
        names: list[bytes] = []
        file.id.links.visit(names.append)
        for name in names:
            link = file.get(name, getlink=True)
            item = file[name] if isinstance(link, h5py.HardLink) else None
            elsewhere = isinstance(item, h5py.Dataset) and (item.is_virtual or item.external)
            require(not elsewhere and not isinstance(link, h5py.ExternalLink), "it refers to another file")
        self.version = self.attribute("/", "format_version")
        require(self.version in (1, 2), f"this script cannot check format_version {self.version}")
        if self.version > 1:
            self.count("format_version")

    def attribute(self, path: str, name: str, default: Any = None) -> Any:
        """Only a file of version 1 may rely on the default."""
        attributes = self.file[path].attrs
        require(name in attributes or (default is not None and self.version == 1), f"it has no attribute {name}")
        return np.asarray(attributes.get(name, default)).item()

    def count(self, name: str, path: str = "/") -> int:
        value = self.attribute(path, name)
        require(value == int(value), f"{name} is not a whole number")
        self.terms[name] = pair(text_hash(name), np.uint64(int(value) % 2**64))
        return int(value)

    def real(self, name: str, path: str = "/", default: float | None = None) -> float:
        value = float(self.attribute(path, name, default))
        self.terms[name] = pair(text_hash(name), np.float64(value).view(np.uint64))
        return value

    def choice(self, name: str, default: str | None = None) -> str:
        value = self.attribute("/", name, default)
        text = value.decode() if isinstance(value, bytes) else str(value)
        self.terms[name] = pair(text_hash(name), text_hash(text[:64]))
        return text

    def dataset(self, path: str, dtype: type, length: int | None = None) -> Array:
        """Without a `length`, it may have as many entries as a compressed file of this size plausibly holds."""
        stored = self.file[path]
        require(isinstance(stored, h5py.Dataset) and stored.ndim == 1, f"{path} is not a list")
        most = 16 * max(self.file.id.get_filesize(), 10**6)
        require(len(stored) <= most if length is None else len(stored) == length, f"{path} has the wrong length")
        exact = stored[:]
        values = exact.astype(dtype)
        require(np.all(np.isfinite(values) & (values == exact)), f"{path} has an entry that its type does not allow")
        seed, index = text_hash(path), words(np.arange(len(values)))
        places = seed + index if path == "/flow/steps" else pair(seed, index)
        self.terms[path] = words(pair(places, key(values) if values.dtype.kind == "f" else values).sum())
        return values

    def check_digest(self) -> None:
        digest = sum(int(term[0]) for term in self.terms.values()) % 2**64
        require(self.attribute("/", "digest", np.uint64(digest)) % 2**64 == digest,
                "its digest shows that it was changed after it was written")


# The graph (formats.md, "What a file means").

class Graph(NamedTuple):
    matrix: sp.csr_matrix  # symmetric, with sorted rows; its entries in order are the arcs
    tail: Array  # by arc; the heads are matrix.indices and the weights matrix.data
    degree: Array
    measure: Array


def graph_of(matrix: sp.csr_matrix, measure: Array | None) -> Graph:
    matrix.eliminate_zeros()
    matrix.sort_indices()
    tail = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    degree = np.bincount(tail, matrix.data, matrix.shape[0])
    return Graph(matrix, tail, degree, degree if measure is None else measure)


def read_graph_file(path: str) -> dict[str, Array]:
    with h5py.File(path, "r") as file:
        group = file["graph"]
        arrays = {name: group[name][:] for name in ("indptr", "indices", "data", "weights", "vertex_weights")
                  if name in group}
        require(group.attrs.get("format_version", 1) == 1, "its format_version is not 1")
    indptr, indices = (arrays[name].astype(np.int64, casting="same_kind") for name in ("indptr", "indices"))
    vertices = len(indptr) - 1
    tail = np.repeat(np.arange(vertices), np.diff(indptr))
    require(indptr[0] == 0 and tail.shape == indices.shape and np.all((indices >= 0) & (indices < vertices)),
            "indptr and indices do not describe a square matrix")
    entries = {"tail": tail, "head": indices, "vertex_weights": arrays.get("vertex_weights", np.ones(vertices))}
    if "weights" in arrays or "data" in arrays:
        entries["weights"] = arrays["weights" if "weights" in arrays else "data"]
    require(entries.get("weights", tail).shape == tail.shape and entries["vertex_weights"].shape == (vertices,),
            "its weights have the wrong length")
    return entries


def build_graph(entries: dict[str, Array], weights: str, measure: str) -> Graph:
    require(weights in ("file", "abs", "pattern") and measure in ("volume", "vertices"), "unknown weights or measure")
    weighted = "weights" in entries and weights != "pattern"
    vertices = len(entries["vertex_weights"])
    weight = entries["weights"] if weighted else np.ones(len(entries["tail"]))
    weight = weight.astype(complex if np.iscomplexobj(weight) else float)
    weight = np.abs(weight) if weights == "abs" else weight
    require(np.all(np.isreal(weight) & (weight.real >= 0)), "the graph has a weight that is negative or not real")
    # bincount() adds in the order given, and repeats must be added from the lightest up for the checksum to hold.
    order = np.argsort(weight.real)
    order = order[entries["tail"][order] != entries["head"][order]]
    arcs, arc_of = np.unique((entries["tail"] * vertices + entries["head"])[order], return_inverse=True)
    sums = np.bincount(arc_of, weight.real[order]) if weighted else np.ones(len(arcs))
    matrix = sp.csr_matrix((sums, np.divmod(arcs, vertices)), shape=(vertices, vertices))
    vertex_weights = entries["vertex_weights"].astype(float) + 0.0  # the sum turns -0 into 0
    graph = graph_of(matrix.maximum(matrix.T).tocsr(), vertex_weights if measure == "vertices" else None)
    amounts = np.concatenate([graph.degree, graph.measure])
    require(np.all((amounts == 0) | ((amounts >= LEAST_AMOUNT) & (amounts <= MOST_AMOUNT))),
            "a degree or a vertex weight is out of range")
    return graph


def identify_graph(entries: dict[str, Array], certificate: Certificate) -> Graph:
    """Returns the graph as the certificate says that it was read, once the checksums show that it is the same."""
    require(certificate.file.attrs.get("directed", 0) == 0, "this script cannot check a claim about a digraph")
    measure = certificate.choice("measure", "volume")
    graph = build_graph(entries, certificate.choice("weights", "file"), measure)
    vertices = len(graph.degree)
    arcs = mix(pair(graph.tail, graph.matrix.indices) ^ key(graph.matrix.data)).sum()
    require(certificate.count("vertices") == vertices and
            certificate.count("graph_checksum") % 2**64 == int(pair(arcs, vertices)[0]), "it is about another graph")
    measures = int(pair(np.arange(vertices), key(graph.measure)).sum()) if measure == "vertices" else 0
    require(certificate.count("measure_checksum") % 2**64 == measures, "it is about other vertex weights")
    require(graph.matrix.nnz > 0 and graph.measure.sum() > 0, "the graph has no conductance")
    return graph


# The least eigenvalue (proof-spectral.md).

MOST_DENSE_VERTICES = 1000
COLUMNS = 8
FAILURE_PROBABILITY = 1e-12  # of confirming a false bound, on a graph too large for the dense solver
MOST_LANCZOS_STEPS = 100_000  # ends the check of a claim that is too close to call


def lanczos_excludes(apply: Callable[[Array], Array], size: int, floor: float, rounding: float) -> bool:
    """Whether a random block is shown to be almost orthogonal to every eigenvector with an eigenvalue up to `floor`.

    If there is such an eigenvector, that happens with at most the FAILURE_PROBABILITY."""
    block = np.random.default_rng().standard_normal((size, COLUMNS))  # seeded by the operating system
    quantile = 2 * (math.factorial(COLUMNS // 2) * FAILURE_PROBABILITY) ** (2 / COLUMNS)
    least_overlap = math.sqrt(quantile) / np.linalg.norm(block)
    block, previous = block / np.linalg.norm(block), np.zeros_like(block)
    coupling, pivot, residual, carried, solution_sum = 0.0, 1.0, 1.0, 0.0, 0.0
    for _ in range(MOST_LANCZOS_STEPS):
        following = apply(block)
        following -= coupling * previous
        diagonal = float(np.vdot(block, following))
        following -= diagonal * block
        carried = 1 + carried * coupling / pivot
        pivot = diagonal - floor - coupling**2 / pivot
        if not pivot > 0:
            return False
        coupling = float(np.linalg.norm(following))
        solution_sum += carried * residual / pivot
        residual *= coupling / pivot
        if residual + rounding * solution_sum < least_overlap:
            return True
        if not rounding * solution_sum < least_overlap:
            return False
        block, previous = following / coupling, block
    return False


def eigenvalues_exceed(matrix: sp.csr_matrix, null: Array, image: Array, floor: float) -> bool:
    """Whether x'Mx >= floor x'x is shown for all x orthogonal to the unit vector `null`. `image` is M null."""
    size = len(null)
    top = 2 * matrix.diagonal().max()  # bounds the norm of a scaled Laplacian plus a diagonal, also with signs dropped
    # These terms of rank 2 project the matrix, and give `null` an eigenvalue above all others.
    left = np.column_stack([null, image])
    right = np.vstack([(null @ image + top) * null - image, -null])
    rounding = EPSILON * ((np.diff(matrix.indptr).max() + 16) * (top + floor) + 4 * size * np.linalg.norm(image))
    if size <= MOST_DENSE_VERTICES:
        least = scipy.linalg.eigvalsh(matrix.toarray() + left @ right, subset_by_index=(0, 0))[0]
        return bool(least - rounding - size * EPSILON * top >= floor)
    return lanczos_excludes(lambda block: matrix @ block + left @ (right @ block), size, floor, rounding)


# The proofs. Each raises Unconfirmed unless no cut of the claim's balance has a conductance below the claim's bound.

class Claim(NamedTuple):
    balance: float
    bound: float  # what has to be shown: a little less than the certificate states


MASSLESS_STIFFNESS = 100


def alpha_needed(share: Array, beta: Array, claim: Claim) -> float:
    """The least alpha from which the spectral theorem gives the claim."""
    order = np.argsort(-beta)
    shares, tops = (np.cumsum(np.append(0, terms[order])) for terms in (share, share * beta))
    least = min(max(claim.balance * (1 - MARGIN), share.min()), 0.5)
    s = np.append([least, 0.5], shares[(shares > least) & (shares < 0.5)])
    penalty = s * tops[-1] + (1 - 2 * s) / s * np.interp(s, shares, tops)
    return float(np.max((claim.bound + penalty) / (1 - s))) * (1 + MARGIN)


def prove_by_eigenvalue(graph: Graph, beta: Array, claim: Claim, least_alpha: float = 0) -> None:
    """The check of proof-spectral.md. It also shows that the least eigenvalue is at least `least_alpha`."""
    require(np.all(beta >= 0), "a penalty is negative")
    if claim.bound == 0 and least_alpha == 0:
        return
    require(graph.matrix.nnz > 0, "the proof has no edges")
    total = graph.measure.sum()
    mass = np.where(graph.measure > 0, graph.measure, graph.degree * (total / graph.degree.sum() / MASSLESS_STIFFNESS))
    kept = np.flatnonzero(mass)
    mass, beta = mass[kept], beta[kept]
    share = mass / mass.sum()
    lowered = claim._replace(balance=claim.balance * total / mass.sum())
    alpha = max(least_alpha, alpha_needed(share, beta, lowered) if claim.bound > 0 else 0)
    scale = sp.diags(mass**-0.5)
    matrix = scale @ (sp.diags(graph.degree) - graph.matrix).tocsr()[kept][:, kept] @ scale + sp.diags(beta)
    require(eigenvalues_exceed(matrix.tocsr(), np.sqrt(share), beta * np.sqrt(share), alpha),
            f"the least eigenvalue is not shown to reach {alpha:.6g}, which the claim needs")


def prove_none(graph: Graph, certificate: Certificate, claim: Claim) -> None:
    require(claim.bound == 0, "it claims a bound, but holds no proof")


def tempered(graph: Graph, certificate: Certificate) -> Graph:
    """The graph with lighter edges and heavier vertices to which alpha and beta belong. It may be the same."""
    cap, floor = (certificate.real(name, "/spectral") if name in certificate.file["/spectral"].attrs else 0
                  for name in ("weight_cap", "measure_floor"))
    if cap == floor == 0:
        return graph
    require(certificate.version > 1 and certificate.choice("claim") == "cut", "this claim cannot be tempered")
    require(0 <= cap < math.inf and 0 <= floor < math.inf, "its tempering is out of range")
    capped = graph_of(graph.matrix.minimum(cap), graph.measure) if cap > 0 else graph
    measure = np.maximum(graph.measure, floor * capped.degree)
    amounts = np.append(capped.degree, measure)
    require(np.all((amounts == 0) | (amounts >= LEAST_AMOUNT) & (amounts <= MOST_AMOUNT)),
            "its tempering is out of range")
    return capped._replace(measure=measure)


def prove_spectral(graph: Graph, certificate: Certificate, claim: Claim) -> None:
    alpha = certificate.real("alpha", "/spectral/beta")
    beta = certificate.dataset("/spectral/beta", np.float64, len(graph.degree))
    overlap = certificate.choice("claim") == "overlap"
    even = tempered(graph, certificate)
    lowered = claim._replace(balance=claim.balance * (graph.measure.sum() / even.measure.sum()))
    prove_by_eigenvalue(even, beta, lowered, CONFIRMED_SHARE * alpha if overlap else 0)


Paths = deque  # of pairs (origin, amount): the flow that one vertex holds


def take_front(paths: Paths, amount: int) -> Paths:
    front: Paths = deque()
    while amount > 0:
        origin, size = paths.popleft()
        if size > amount:
            paths.appendleft((origin, size - amount))
        front.append((origin, min(size, amount)))
        amount -= size
    return front


def replay(graph: Graph, steps: list[int]) -> tuple[Array, Array]:
    """Returns the load of each arc, and the demands as rows (start, end, amount). proof-flow.md has the rules."""
    tails, heads = graph.tail.tolist(), graph.matrix.indices.tolist()
    load, demands = [0] * len(tails), []
    paths: dict[int, Paths] = {}  # in the order in which flow first arrived
    held: dict[int, int] = {}
    stream = iter(steps)
    for word in stream:
        if word == -1:
            demands += [[origin, v, size] for v in paths for origin, size in paths[v] if origin != v]
            paths, held = {}, {}
        elif word == -2:
            amount, first, second = next(stream, 0), next(stream, -1), next(stream, -1)
            require(min(first, second) >= 0 and max(first, second) < 2 * len(demands), "a join names no demand")
            one, other = demands[first // 2], demands[second // 2]
            start, end = one[first % 2], other[1 - second % 2]
            require(0 < amount <= min(one[2], other[2]) and one[1 - first % 2] == other[second % 2] and start != end,
                    "a join's demands do not meet, or carry too little")
            one[2] -= amount
            other[2] -= amount
            demands.append([start, end, amount])
        else:
            amount = next(stream, 0)
            require(0 <= word < len(tails) and amount > 0, "a step is no move along an arc")
            tail, head = tails[word], heads[word]
            has = held.get(tail, 0)
            if has == 0:
                moved: Paths = deque()
            elif 2 * amount <= has:
                moved = take_front(paths[tail], amount)
            else:
                paths[tail], moved = take_front(paths[tail], has - amount), paths[tail]
            if has < amount:
                moved.append((tail, amount - has))
            if paths.get(head):
                paths[head].extend(moved)
            else:
                paths[head] = moved
            held[tail], held[head] = max(has - amount, 0), held.get(head, 0) + amount
            load[word] += amount
    return np.array(load, float), np.array(demands, np.int64).reshape(-1, 3)


def prove_flow(graph: Graph, certificate: Certificate, claim: Claim) -> None:
    congestion, spare = certificate.real("congestion", "/flow"), certificate.real("spare", "/flow")
    certificate.real("alpha", "/flow/beta")  # only for the digest: the alpha that is needed follows from the claim
    beta = certificate.dataset("/flow/beta", np.float64, len(graph.degree))
    steps = certificate.dataset("/flow/steps", np.int32)
    if claim.bound == 0:
        return
    require(0 < congestion < math.inf and 0 <= spare < math.inf, "the congestion or the spare is out of range")
    load, demands = replay(graph, steps.tolist())
    tail, head, weight = graph.tail, graph.matrix.indices, graph.matrix.data
    load += load[np.lexsort((tail, head))]
    require(np.all(load / weight <= congestion), "an edge is overloaded")
    offered = np.minimum(*(weight / graph.degree[end] * graph.measure[end] for end in (tail, head)))
    own = np.minimum(congestion * weight - load, spare * offered)
    routed = sp.csr_matrix((demands[:, 2].astype(float), (demands[:, 0], demands[:, 1])), graph.matrix.shape)
    edges = sp.csr_matrix((np.where(own >= LEAST_AMOUNT, own, 0), (tail, head)), graph.matrix.shape)
    demand_graph = graph_of(routed + routed.T + edges, graph.measure)
    prove_by_eigenvalue(demand_graph, beta, claim._replace(bound=claim.bound * congestion * (1 + MARGIN)))


class Proof(NamedTuple):
    least_version: int  # of the file's format
    prove: Callable[[Graph, Certificate, Claim], None]


# By bound_kind and recipe. A kind that has recipes keeps the number in the group of its name.
PROOFS = {
    ("none", None): Proof(1, prove_none),
    ("spectral", None): Proof(1, prove_spectral),
    ("flow", 1): Proof(1, prove_flow),
}


# The claims. Each raises Unconfirmed, or returns in words what it has confirmed.

def find_proof(certificate: Certificate) -> Proof:
    kind = certificate.choice("bound_kind")
    has_recipe = any(kind == name and recipe is not None for name, recipe in PROOFS) or kind == "routing"
    recipe = certificate.count("recipe", kind) if has_recipe else None
    require((kind, recipe) in PROOFS,
            f"this script cannot check a bound of the kind {kind}" + (f", recipe {recipe}" if has_recipe else ""))
    proof = PROOFS[kind, recipe]
    require(certificate.version >= proof.least_version, f"its proof needs format_version {proof.least_version}")
    return proof


def recount(graph: Graph, certificate: Certificate, side: Array) -> tuple[float, float]:
    """Checks the figures of the cut, and returns its conductance and its balance."""
    require(np.all((side == 0) | (side == 1)), "a label is not 0 or 1")
    weight = graph.matrix.data[side[graph.tail] > side[graph.matrix.indices]].sum()
    smaller = min(graph.measure[side == 0].sum(), graph.measure[side == 1].sum())
    counted = {"cut_weight": weight, "conductance": weight / smaller if smaller > 0 else math.inf,
               "cut_balance": smaller / graph.measure.sum()}
    for name, value in counted.items():
        claimed = certificate.real(name)
        require(math.isclose(claimed, value, rel_tol=MARGIN), f"its {name} is {claimed}, but the labels give {value}")
    return counted["conductance"], counted["cut_balance"]


def check_overlap(graph: Graph, certificate: Certificate, side: Array, gamma: float) -> None:
    """Checks that the penalties are those of the overlap theorem. prove_spectral() bounds the eigenvalue."""
    require(certificate.choice("bound_kind") == "spectral" and gamma > 0, "an overlap needs a spectral proof and gamma")
    require(np.all(certificate.dataset("/spectral/beta", np.float64, len(side)) == gamma * side.astype(float)),
            "the penalties are not gamma on the set and 0 elsewhere")
    require(np.all(graph.measure[graph.degree > 0] > 0), "an overlap needs measure on every vertex with an edge")
    require(0.8 * gamma <= certificate.real("alpha", "/spectral/beta") < math.inf, "alpha is below 0.8 gamma")


def check_cut(entries: dict[str, Array], certificate: Certificate) -> str:
    proof = find_proof(certificate)
    graph = identify_graph(entries, certificate)
    balance, bound = certificate.real("balance"), certificate.real("lower_bound")
    gamma = certificate.real("gamma", default=0)
    require(0 <= balance <= 0.5 and 0 <= gamma < math.inf and 0 <= bound < math.inf,
            "the balance, gamma or the bound is out of range")
    side = certificate.dataset("/labels", np.int8, len(graph.degree))
    conductance, reached = recount(graph, certificate, side)
    if certificate.choice("claim") == "overlap":
        check_overlap(graph, certificate, side, gamma)
        outcome = "certificate"
    else:
        promised = balance / 4 if gamma > 0 else balance
        require(reached > 0 and reached >= promised * (1 - MARGIN), f"the cut's balance is below {promised}")
        sparse = math.sqrt(2 * gamma * graph.degree.sum() / graph.measure.sum()) * (1 + MARGIN)
        outcome = "cut" if gamma == 0 or conductance <= sparse else "undecided"
    proof.prove(graph, certificate, Claim(balance, CONFIRMED_SHARE * bound))
    return (f"outcome: {outcome}\nthe labels have conductance {conductance:.6g} and balance {reached:.6g}\n"
            f"no cut of balance {balance} has a conductance below {CONFIRMED_SHARE:.0%} of {bound}")


CLAIMS = {"cut": check_cut, "overlap": check_cut}


def main(arguments: list[str]) -> int:
    if len(arguments) != 2:
        asked = arguments in (["-h"], ["-help"], ["--help"])
        print(__doc__, file=sys.stdout if asked else sys.stderr)
        return 0 if asked else 2
    try:
        entries = read_graph_file(arguments[0])
    except (Unconfirmed, *FILE_ERRORS) as error:
        print(f"cannot read the group /graph of {arguments[0]}: {error}", file=sys.stderr)
        return 2
    try:
        with h5py.File(arguments[1], "r") as file, np.errstate(all="ignore"):
            certificate = Certificate(file)
            claim = certificate.choice("claim")
            require(claim in CLAIMS, f"this script cannot check the claim {claim}")
            confirmed = CLAIMS[claim](entries, certificate)
            certificate.check_digest()
    except (Unconfirmed, *FILE_ERRORS) as error:
        print(f"{arguments[1]} is not confirmed: {error}", file=sys.stderr)
        return 3
    print(f"{arguments[1]} is confirmed\n{confirmed}")
    return 0


if __name__ == "__main__":
    gc.disable()  # a replay makes millions of lists, and no cycles
    sys.exit(main(sys.argv[1:]))
