#!/usr/bin/python3
"""Checks a certificate of balcut without balcut.

    check_certificate.py GRAPH.h5 CERTIFICATE.h5

Exits with 0 if it confirms the certificate's labels, and its lower bound to within 1%. Exits with 3 if the claim is
false, the certificate is malformed, or its kind is not in the tables CLAIMS and PROOFS below. Exits with 2 if it is
called wrongly or cannot read the graph.

It follows the manual alone: certificate-files.md specifies the file and its hashes, and each proof-*.md has a theorem
and the steps of its check. It needs NumPy, SciPy and h5py, and the whole graph in memory.
"""
from __future__ import annotations

import gc
import math
import sys
from collections import deque
from typing import Any, Callable, Iterator, NamedTuple

import h5py
import numpy as np
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import splu

Array = np.ndarray
CONFIRMED_SHARE = 0.99  # of the claimed bound
MARGIN = 1e-9  # relative; covers the rounding of sums of positive terms
EPSILON, TINY = sys.float_info.epsilon, math.ulp(0)  # TINY is the least positive float
LEAST_AMOUNT, MOST_AMOUNT = 1e-70, 1e70  # degrees and measures between these cannot underflow or overflow
# What NumPy, SciPy and h5py raise on a file that is damaged, or that lacks something.
FILE_ERRORS = (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError, ArithmeticError, MemoryError)


class Unconfirmed(Exception):
    """The claim is not confirmed, for the reason given."""


def require(condition: Any, reason: str) -> None:
    """Conditions say what must hold, so that a NaN fails them."""
    if not condition:
        raise Unconfirmed(reason)


def within(values: Any, least: float, most: float = sys.float_info.max) -> bool:
    return bool(np.all((least <= np.asarray(values)) & (np.asarray(values) <= most)))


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


def reverse_arcs(graph: Graph) -> Array:
    return np.lexsort((graph.tail, graph.matrix.indices))


def in_range(graph: Graph) -> bool:
    amounts = np.append(graph.degree, graph.measure)
    return within(amounts[amounts != 0], LEAST_AMOUNT, MOST_AMOUNT)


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
    require(in_range(graph), "a degree or a vertex weight is out of range")
    return graph


def identify_graph(entries: dict[str, Array], certificate: Certificate, measure: str) -> Graph:
    """Returns the graph as the certificate says that it was read, once the checksums show that it is the same."""
    require(certificate.file.attrs.get("directed", 0) == 0, "this script cannot check a claim about a digraph")
    graph = build_graph(entries, certificate.choice("weights", "file"), measure)
    vertices = len(graph.degree)
    arcs = mix(pair(graph.tail, graph.matrix.indices) ^ key(graph.matrix.data)).sum()
    require(certificate.count("vertices") == vertices and
            certificate.count("graph_checksum") % 2**64 == int(pair(arcs, vertices)[0]), "it is about another graph")
    measures = int(pair(np.arange(vertices), key(graph.measure)).sum()) if measure == "vertices" else 0
    require(certificate.count("measure_checksum") % 2**64 == measures, "it is about other vertex weights")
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


def require_bound(proved: float, needed: float) -> None:
    require(needed == 0 or needed <= proved * (1 - MARGIN) < math.inf, f"its proof gives only {proved:.6g}")


def prove_none(graph: Graph, certificate: Certificate, claim: Claim) -> None:
    require(claim.bound == 0, "it claims a bound, but holds no proof")


def tempered(graph: Graph, certificate: Certificate) -> Graph:
    """The graph with lighter edges and heavier vertices to which alpha and beta belong. It may be the same."""
    cap, floor = (certificate.real(name, "/spectral") if name in certificate.file["/spectral"].attrs else 0
                  for name in ("weight_cap", "measure_floor"))
    if cap == floor == 0:
        return graph
    require(certificate.version > 1 and certificate.choice("claim") == "cut", "this claim cannot be tempered")
    capped = graph_of(graph.matrix.minimum(cap), graph.measure) if cap > 0 else graph
    even = capped._replace(measure=np.maximum(graph.measure, floor * capped.degree))
    require(within([cap, floor], 0) and in_range(even), "its tempering is out of range")
    return even


def prove_spectral(graph: Graph, certificate: Certificate, claim: Claim) -> None:
    alpha = certificate.real("alpha", "/spectral/beta")
    beta = certificate.dataset("/spectral/beta", np.float64, len(graph.degree))
    overlap = certificate.choice("claim") == "overlap"
    even = tempered(graph, certificate)
    lowered = claim._replace(balance=claim.balance * (graph.measure.sum() / even.measure.sum()))
    prove_by_eigenvalue(even, beta, lowered, CONFIRMED_SHARE * alpha if overlap else 0)


# Flows (proof-flow.md).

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
    load += load[reverse_arcs(graph)]
    require(np.all(load / weight <= congestion), "an edge is overloaded")
    offered = np.minimum(*(weight / graph.degree[end] * graph.measure[end] for end in (tail, head)))
    own = np.minimum(congestion * weight - load, spare * offered)
    routed = sp.csr_matrix((demands[:, 2].astype(float), (demands[:, 0], demands[:, 1])), graph.matrix.shape)
    edges = sp.csr_matrix((np.where(own >= LEAST_AMOUNT, own, 0), (tail, head)), graph.matrix.shape)
    demand_graph = graph_of(routed + routed.T + edges, graph.measure)
    prove_by_eigenvalue(demand_graph, beta, claim._replace(bound=claim.bound * congestion * (1 + MARGIN)))


# Routing trees (proof-routing.md). Whole numbers are below 2^53, so floats hold them exactly.

BATCH_ARCS = 2_000_000  # the trees or funnels of a round are routed side by side, in copies with about so many arcs
ARCS_PER_WAVE = 100  # a plain loop over so many arcs takes longer than the NumPy calls of one wave


def carry(tail: Array, head: Array, odds: Array, held: Array) -> Array:
    """Each vertex divides what it holds among its arcs by their odds, rounding up, once all its inflow has come.

    The arcs are sorted by tail and form no cycle. Returns their flows, and adds these to `held` at the heads."""
    count, waiting = (np.bincount(ends, minlength=len(held)) for ends in (tail, head))
    total, end, flow, slot = np.bincount(tail, odds), np.cumsum(count), np.zeros(len(tail)), np.zeros(len(held), int)
    ready = np.flatnonzero((waiting == 0) & (count > 0))
    waves = len(tail) // ARCS_PER_WAVE
    while len(ready) and waves > 0:  # all vertices that are ready send at once
        waves -= 1
        counts = count[ready]
        arcs = (end[ready] - counts.cumsum()).repeat(counts)
        places = np.arange(len(arcs))
        arcs += places
        flow[arcs] = sent = odds[arcs] * np.ceil(held[ready] / total[ready]).repeat(counts)
        heads = head[arcs]
        slot[heads] = places  # one arc into each head collects for all, which is much faster than np.add.at()
        collector = slot[heads]
        chosen = (collector == places).nonzero()[0]
        reached = heads[chosen]
        held[reached] += np.bincount(collector, sent)[chosen]
        waiting[reached] -= np.bincount(collector)[chosen]
        ready = reached[(waiting[reached] == 0) & (count[reached] > 0)]
    # A long, thin graph would need too many waves, so the rest go one by one. A memoryview is quick to index.
    stack = ready.tolist()
    views: list[Any] = [array.data for array in (held, waiting, flow, head, odds, end - count, end, total)]
    has, waits, sends, to, odd, first, last, sums = views
    while stack:
        v = stack.pop()
        for arc in range(first[v], last[v]):
            x = to[arc]
            sends[arc] = amount = odd[arc] * math.ceil(has[v] / sums[v])
            has[x] += amount
            waits[x] -= 1
            if waits[x] == 0:
                stack.append(x)
    return flow


def batches(graph: Graph, start: int, end: int) -> list[slice]:
    size = 1 + BATCH_ARCS // (len(graph.tail) + len(graph.degree))
    return [slice(first, min(first + size, end)) for first in range(start, end, size)]


def read_rounds(certificate: Certificate, group: str, vertices: int) -> tuple[Array, Array]:
    """Returns the roots, and the positions in them at which the rounds start and the last one ends."""
    roots, ends = (certificate.dataset(f"{group}/{name}", np.int64) for name in ("roots", "ends"))
    ends = np.append(0, ends)
    require(np.all(ends[1:] > ends[:-1]) and 0 < ends[-1] == len(roots), "the rounds do not fit the roots")
    require(within(roots, 0, vertices - 1), "a root is not a vertex")
    return roots, ends


def overload_bound(load: Array, weight: Array, throughput: float, side: float) -> float:
    """Returns (throughput - excess / side) / threshold, for the best threshold (certificates.md)."""
    congestion = load / weight
    order = np.argsort(-congestion)
    threshold = congestion[order[np.searchsorted(np.cumsum(load[order])[:-1], throughput * side)]] * (1 + 2 * MARGIN)
    excess = np.maximum(0, load * (1 + MARGIN) - threshold * weight).sum() * (1 + MARGIN)
    overloaded = (throughput - excess / side) / threshold if side > 0 and threshold > 0 else 0
    return max(throughput / congestion.max(), overloaded) if throughput > 0 else 0


def grow_trees(lengths: sp.csr_matrix, tail: Array, mass: Array, roots: Array, radii: Array,
               shares: Array) -> tuple[Array, Array]:
    """Steps 2 to 5 of the recipe. Returns the load of each arc, and the mass that each tree leaves out."""
    distance = dijkstra(lengths, indices=roots, limit=radii.max())
    left_out = distance > radii[:, None]
    distance[left_out] = np.nan
    fall = distance.repeat(np.diff(lengths.indptr), axis=1) - distance.take(lengths.indices, axis=1)
    q = (fall.astype(np.float32) * (8 / lengths.data.astype(np.float32))).ravel()
    used = np.flatnonzero(q >= 1)
    tree, arc = np.divmod(used, len(tail))
    first = tree * len(mass)
    odds = np.floor(np.square(q[used])).astype(float)
    flow = carry(first + tail[arc], first + lengths.indices[arc], odds, np.tile(mass, len(roots)))
    return np.bincount(arc, np.ceil(flow * shares[tree]), len(tail)), left_out @ mass


def prove_routing(graph: Graph, certificate: Certificate, claim: Claim) -> None:
    certificate.count("copies", "/routing")  # only for the digest
    unit, weight = certificate.real("unit", "/routing"), graph.matrix.data
    roots, ends = read_rounds(certificate, "/routing", len(graph.degree))
    slopes, floors, scales, gains = (certificate.dataset(f"/routing/{name}", np.float64, len(ends) - 1)
                                     for name in ("slopes", "floors", "scales", "gains"))
    radii = certificate.dataset("/routing/radii", np.int32, len(roots))
    shares = certificate.dataset("/routing/shares", np.float64, len(roots))
    mass = (np.ceil(graph.measure * unit) if certificate.choice("measure") == "vertices"
            else np.bincount(graph.tail, np.ceil(weight * unit), len(graph.degree)))
    require(within(mass.sum(), 2**40, 2**51) and within([slopes, floors], 0) and within(scales, TINY) and
            within(gains, 1e-150, 1e150) and within(radii, 0, 2**30 - 2) and within(shares, TINY) and
            within(np.add.reduceat(shares, ends[:-1]), 0, 1 + MARGIN), "a number of the routing is out of range")
    smallest_side = claim.balance * (1 - MARGIN) * unit * graph.measure.sum()
    lengths, reverse, congestion, throughput = graph.matrix.copy(), reverse_arcs(graph), np.zeros(len(weight)), 0.0
    for start, end, slope, floor, scale, gain in zip(ends, ends[1:], slopes, floors, scales, gains):
        heat = np.maximum(0, 1 - slope * (congestion.max() - congestion))
        for _ in range(6):
            heat *= heat
        lengths.data = np.clip(np.floor((heat + floor) * scale / weight), 1, 2**30 - 1)
        load = np.zeros(len(weight))
        for trees in batches(graph, start, end):
            loads, lost = grow_trees(lengths, graph.tail, mass, roots[trees], radii[trees], shares[trees])
            load += loads
            throughput += gain * (shares[trees] @ np.where(lost == 0, 1, np.maximum(0, 1 - lost / smallest_side)))
        congestion += (load + load[reverse]) * gain / weight
        require(within(congestion, 0), "a congestion is not finite")
    throughput *= 1 - 2 * EPSILON * len(roots)  # for the rounding of long sums
    require_bound(overload_bound(congestion * weight / 2, weight / 2, throughput, smallest_side) * unit, claim.bound)


# Electrical flows (proof-electrical.md).

MOST_DIRECT_VERTICES = 2000  # a factorisation of more can fill in, and then takes minutes
MOST_SOLVER_STEPS, MOST_REFINEMENTS = 100, 10
SOLVER_GAIN = 1e-6  # the most by which one solve is trusted to shrink a residual
RESIDUAL_SHARE = 0.002  # of the throughput: what the residuals may cost; the prover sets aside at least this


def multigrid(matrix: sp.csr_matrix) -> Callable[[Array], Array]:
    """Returns a rough inverse. On the next level, each vertex is merged with the neighbour that it is most tied to."""
    size = matrix.shape[0]
    if np.count_nonzero(np.diff(matrix.indptr) > 1) <= MOST_DIRECT_VERTICES:
        return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
    tail, head = matrix.tocoo().row, matrix.indices
    ties = matrix.data * np.random.default_rng(0).uniform(1, 1.1, matrix.nnz)  # negative, except on the diagonal
    best = ties == np.minimum.reduceat(ties, matrix.indptr[:-1])[tail]
    merged = connected_components(sp.csr_matrix((ties[best], (tail[best], head[best])), matrix.shape), False)[1]
    spread = sp.csr_matrix((np.ones(size), (np.arange(size), merged)))
    coarse, damping = multigrid((spread.T @ matrix @ spread).tocsr()), 0.8 / matrix.diagonal()[:, None]

    def cycle(right: Array) -> Array:
        x = damping * right
        x += spread @ (1.4 * coarse(spread.T @ (right - matrix @ x)))  # merging makes a graph too stiff
        return x + damping * (right - matrix @ x)
    return cycle


def solve(matrix: sp.csr_matrix, inverse: Callable[[Array], Array], demand: Array,
          price: Callable[[Array], float], limit: float) -> Array:
    """Runs conjugate gradients on all columns as one system, until the residual's price is within the limit."""
    x, direction, residual, energy = np.zeros_like(demand), np.zeros_like(demand), demand.copy(), 1.0
    enough = SOLVER_GAIN * np.abs(demand).sum()
    for _ in range(MOST_SOLVER_STEPS):
        error = np.abs(residual).sum(axis=1)
        if not (price(error) > limit and error.sum() > enough):
            break
        guess, previous = inverse(residual), energy
        energy = np.vdot(guess, residual)
        direction = guess + energy / previous * direction
        image = matrix @ direction
        step = energy / np.vdot(direction, image)
        x += step * direction
        residual -= step * image
    return x


def level_demands(child: Array, fan_out: int, share: Array, weight: Array,
                  is_last: bool) -> Iterator[tuple[Array, Array]]:
    """Yields what the vertices send and take, a few columns at a time. Column j serves each region's j-th child."""
    region, part = (np.unique(number, return_inverse=True)[1] for number in (child // fan_out, child))
    require(np.all(np.bincount(region, share)[region[weight > 0]] > 0), "a region has a root but no measure")
    of_region, of_child = (np.nan_to_num(share / np.bincount(group, share)[group]) for group in (region, part))
    taken = weight if is_last else np.bincount(part, weight)[part] * of_child
    numbers = np.unique(child[weight > 0] % fan_out)
    for first in range(0, len(numbers), COLUMNS):
        member = (child % fan_out)[:, None] == numbers[first:first + COLUMNS]
        child_weights = sp.csr_matrix((weight, (region, np.arange(len(child))))) @ member
        yield of_region[:, None] * child_weights[region], taken[:, None] * member


def route_electrically(graph: Graph, certificate: Certificate, balance: float, limit: float = 0) -> float:
    """Returns the bound for cuts of this balance, times the total measure; or, given a limit, that for partitions."""
    certificate.real("tolerance", "/electrical")  # only for the digest
    size, edges, share = len(graph.degree), sp.triu(graph.matrix, format="coo"), graph.measure / graph.measure.sum()
    fan_outs = certificate.dataset("/electrical/fan_outs", np.int32).tolist()
    leaf = certificate.dataset("/electrical/leaves", np.int32, size).astype(int)
    weight = certificate.dataset("/electrical/root_weights", np.float64, size)
    conductance = edges.data * 2 ** (certificate.dataset("/electrical/codes", np.uint16, edges.nnz) / -1024)
    require(0 < len(fan_outs) < 64 and min(fan_outs) > 0 and math.prod(fan_outs) <= 2**62 and
            within(leaf, -1, math.prod(fan_outs) - 1), "the leaves do not fit the fan-outs")
    rooted = leaf[weight > 0]
    require(weight.min() >= 0 and 0 < len(rooted) == len(set(rooted) - {-1}), "the roots break the rules")
    weight, first_level = weight / weight.max(), certificate.count("first_level", "/electrical") if limit else 0
    require(0 <= first_level < len(fan_outs), "the first level is out of range")
    if limit:
        source = np.unique(leaf // math.prod(fan_outs[first_level:]), return_inverse=True)[1]
        measure = np.bincount(source, graph.measure)[source[weight > 0]] * (1 - MARGIN)
        credit = weight[weight > 0] @ np.maximum(0, 1 - limit / measure) / weight.sum()
    else:
        lost = share[leaf < 0].sum()
        require(lost == 0 or lost < balance, "too much is left out")
        credit = (1 - lost / balance) / (1 - lost) if lost > 0 else 1

    def price(error: Array) -> float:
        """Bounds min(sigma / b, rho). Each residual sums to 0, so its positive entries are half of its 1-norm."""
        rho = math.inf if limit else np.max(error[error != 0] / share[error != 0], initial=0)
        return min(rho, error.sum() / 2 / balance) if balance > 0 else rho

    load, error, identity = np.zeros(edges.nnz), np.zeros(size), sp.identity(size, format="csr")
    neighbours = np.diff(graph.matrix.indptr)
    for level, fan_out in enumerate(fan_outs[first_level:], first_level):
        child, region = leaf // math.prod(fan_outs[level + 1:]), leaf // math.prod(fan_outs[level:])
        inner = np.flatnonzero((region[edges.row] == region[edges.col]) & (leaf[edges.row] >= 0))
        incidence = identity[edges.row[inner]] - identity[edges.col[inner]]
        laplacian = (incidence.T @ sp.diags(conductance[inner]) @ incidence).tocsr()
        shift = np.where(laplacian.diagonal() > 0, 1e-12 * laplacian.diagonal(), 1)  # makes it invertible
        inverse = multigrid((laplacian + sp.diags(shift)).tocsr())
        for sent, taken in level_demands(child, fan_out, share, weight, level == len(fan_outs) - 1):
            allowed = RESIDUAL_SHARE * credit * taken.sum() / len(fan_outs)
            flow, residual = np.zeros((len(inner), sent.shape[1])), sent - taken
            for _ in range(MOST_REFINEMENTS):  # add up flows: potentials lose the small drops across heavy edges
                flow += conductance[inner, None] * (incidence @ solve(laplacian, inverse, residual, price, allowed))
                residual = sent - taken - incidence.T @ flow
                if not price(np.abs(residual).sum(axis=1)) > allowed:
                    break
            carried = np.abs(flow).sum(axis=1)
            load[inner] += carried
            rounding = 4 * size * (sent + taken).sum(axis=1) + (neighbours + 2) * (abs(incidence.T) @ carried)
            error += np.abs(residual).sum(axis=1) + EPSILON * rounding
    throughput = weight.sum() * credit * (1 - MARGIN) - price(error) * (1 + MARGIN)
    return overload_bound(load, edges.data, throughput, balance)


def prove_electrical(graph: Graph, certificate: Certificate, claim: Claim) -> None:
    proved = route_electrically(graph, certificate, claim.balance * (1 - MARGIN))
    require_bound(proved / graph.measure.sum(), claim.bound)


# Funnels (proof-parts.md). All stages of one level run side by side, each in a copy of its set B.

REACH, RINGS, LAST_LEVEL = 2**26, 64, 7
Rule = dict  # the integers of /funnels, the limit U, and the round's number and tolerance


def copy_sets(arcs: sp.csr_matrix, sets: Array) -> tuple[sp.csr_matrix, Array]:
    """Returns the disjoint union of the subgraphs that the rows of `sets` mark, and each marked vertex's new number."""
    copy, vertex = np.nonzero(sets)
    number = np.full(sets.shape, -1, np.int32)
    number[copy, vertex] = np.arange(len(vertex))
    rows = arcs[vertex]
    head = number[copy.repeat(np.diff(rows.indptr)), rows.indices]
    kept = np.flatnonzero(head >= 0)
    return sp.csr_matrix((rows.data[kept], head[kept], kept.searchsorted(rows.indptr)), (len(vertex),) * 2), number


def choose_branches(rule: Rule, stage: Array, distance: Array, degree: Array, word: Array) -> tuple[Array, Array]:
    """Steps 1 and 2 of a stage. Returns the stop of each stage, and the new roots of those that branch."""
    stages, distance = stage[-1] + 1, distance.astype(int)
    span = np.minimum(np.maximum.reduceat(distance, stage.searchsorted(np.arange(stages))), REACH // 2)
    ring = np.minimum(-(-RINGS * distance // np.maximum(span, 1)[stage]), RINGS)
    sizes = np.bincount(stage * (RINGS + 1) + ring, degree, stages * (RINGS + 1)).reshape(stages, -1).cumsum(axis=1)
    inner = (sizes[:, 1:RINGS] <= sizes[:, RINGS:] // rule["shrink"]).sum(axis=1)
    inner_size = sizes[np.arange(stages), inner]
    core = (sizes[:, 1:RINGS] <= inner_size[:, None] // rule["core"]).sum(axis=1)
    able = np.flatnonzero((ring <= core[stage]) & (inner_size >= rule["least_arcs"])[stage])
    z = mix(word[able])
    able_by_rank = np.argsort((z >> words(42)) // words(degree[able]), kind="stable")
    slots = stage[able] * rule["branches"] + (z % words(rule["branches"])).astype(int)
    new = able[able_by_rank[np.unique(slots[able_by_rank], return_index=True)[1]]]
    branches = np.bincount(stage[new], minlength=stages) > 1
    return np.where(branches, span * inner // RINGS, 0), new[branches[stage[new]]]


def route_funnels(graph: Graph, rule: Rule, length: Array, mass: Array, roots: Array) -> tuple[Array, int]:
    """Step 3 of a round. Returns the fresh load of each arc, and the sum of the roots' credits."""
    def lengths(arcs: sp.csr_matrix) -> sp.csr_matrix:
        return sp.csr_matrix((length[arcs.data], arcs.indices, arcs.indptr), arcs.shape)

    # An entry of `arcs` is the number of the graph's arc that it is a copy of.
    arcs = sp.csr_matrix((np.arange(len(length)), graph.matrix.indices, graph.matrix.indptr), graph.matrix.shape)
    distance = dijkstra(lengths(arcs), indices=roots, limit=REACH - 1)
    sets, fresh = distance < REACH, np.zeros(len(length), np.int64)
    credit = sets @ mass - rule["limit"]
    require(within(credit, 1), "a root's ball fits into one part")
    # stage, vertex, distance and held are by vertex of the copies; cap, share and salt are by stage.
    (stage, vertex), arcs, distance = np.nonzero(sets), copy_sets(arcs, sets)[0], distance[sets]
    held, cap, share = mass[vertex], np.minimum(credit, rule["limit"]), np.ones(len(roots))
    salt = mix(mix(words(rule["round"] + 1)) + words(roots))
    for level in range(LAST_LEVEL + 1):
        stop, new = choose_branches(rule if level < LAST_LEVEL else {**rule, "branches": 1}, stage, distance,
                                    np.diff(graph.matrix.indptr)[vertex], salt[stage] + words(vertex))
        inside, tail = distance <= stop[stage], np.arange(len(stage)).repeat(np.diff(arcs.indptr))
        fall, step = distance[tail] - distance[arcs.indices], length[arcs.data]
        odds = rule["tolerance"] - np.floor(256 * (step - fall) / step)
        used = np.flatnonzero((odds > 0) & ~inside[tail])
        flow, owner = carry(tail[used], arcs.indices[used], odds[used], held), stage[tail[used]]
        load = (np.minimum(flow, cap[owner]) * share[owner]).astype(np.int64) + (flow > 0)
        fresh += sp.csr_matrix((load, arcs.data[used], [0, len(used)]), (1, len(fresh))).toarray()[0]  # exact sums
        if len(new) == 0:
            break
        # Row j of `sets` marks the inner balls of all stages that have a j-th new root. The new stages go row by row.
        row = np.arange(len(new)) - stage[new].searchsorted(stage[new])
        count = np.bincount(stage[new], minlength=len(stop))
        sets = np.arange(count.max())[:, None] < np.where(inside, count[stage], 0)
        arcs, number = copy_sets(arcs, sets)
        order = np.argsort(row, kind="stable")
        row, new, parent = row[order], new[order], stage[new[order]]
        cap, share, salt = cap[parent], (share / count)[parent], mix(salt[parent] + words(vertex[new]))
        old = np.nonzero(sets)[1]
        stage = np.arange(len(new)).repeat(np.bincount(stage, inside).astype(int)[parent])
        vertex, held = vertex[old], held[old]
        distance = dijkstra(lengths(arcs), indices=number[row, new], min_only=True)
    return fresh, int(credit.astype(np.int64).sum())


def prove_funnels(graph: Graph, certificate: Certificate, limit: float) -> float:
    """Returns a lower bound on the cut weight of every partition whose parts weigh at most the limit."""
    rule = {name: certificate.count(name, "/funnels")
            for name in ("recipe", "mass_exponent", "branches", "shrink", "core", "least_arcs")}
    require(rule["recipe"] == 1, f"this script cannot check funnels of recipe {rule['recipe']}")
    congestion, weight = certificate.real("congestion", "/funnels"), graph.matrix.data
    roots, ends = read_rounds(certificate, "/funnels", len(graph.degree))
    powers, bases, offsets, decays = (certificate.dataset(f"/funnels/{name}", np.float64, len(ends) - 1)
                                      for name in ("power", "base", "offset", "decay"))
    tolerances = certificate.dataset("/funnels/tolerance", np.int32, len(ends) - 1)
    unit = math.ldexp(1, rule["mass_exponent"])
    require(abs(rule["mass_exponent"]) <= 400 and graph.measure.sum() * unit < 2**48 and len(decays) <= 32768 and
            1 <= rule["branches"] <= min(64, rule["shrink"]) and min(rule["core"], rule["least_arcs"]) >= 1 and
            within(congestion, 1e-200) and within([powers, bases], TINY) and within(decays, 0.25, 1) and
            within(tolerances, 1, 256) and within(np.diff(ends), 1, 2048), "a number of the funnels is out of range")
    mass, rule["limit"] = np.floor(graph.measure * unit), np.floor(limit * unit)
    reverse, load, credit = reverse_arcs(graph), np.zeros(len(weight)), 0.0
    for r, (power, base, offset, decay) in enumerate(zip(powers, bases, offsets, decays)):
        x = (load / weight + base).view(np.int64) * 2.0**-52 - 1023
        y = (np.clip(power * x + offset + 1023, 1, 2046) * 2.0**52).astype(np.int64).view(np.float64)
        length = np.floor(np.clip(y / weight, 1, REACH))
        rule.update(round=r, tolerance=tolerances[r])
        fresh, credit = np.zeros(len(weight), np.int64), decay * credit
        for batch in batches(graph, ends[r], ends[r + 1]):
            loads, credits = route_funnels(graph, rule, length, mass, roots[batch])
            fresh, credit = fresh + loads, credit + credits
        load = decay * load + (fresh + fresh[reverse])
    return (credit * (1 - MARGIN) - np.maximum(0, load - congestion * weight).sum() / 2) / congestion


# The claims. Each raises Unconfirmed, or returns in words what it has confirmed.

# By bound_kind and recipe. A recipe is kept in the group of its kind's name.
PROOFS = {("none", None): prove_none, ("spectral", None): prove_spectral, ("flow", 1): prove_flow,
          ("routing", 2): prove_routing, ("electrical", None): prove_electrical}


def check_figures(certificate: Certificate, **counted: float) -> None:
    for name, value in counted.items():
        claimed = certificate.real(name)
        require(math.isclose(claimed, value, rel_tol=MARGIN), f"its {name} is {claimed}, but the labels give {value}")


def cut_weight(graph: Graph, labels: Array) -> float:
    return graph.matrix.data[labels[graph.tail] > labels[graph.matrix.indices]].sum()


def check_overlap(graph: Graph, certificate: Certificate, side: Array, gamma: float) -> None:
    """Checks that the penalties are those of the overlap theorem. prove_spectral() bounds the eigenvalue."""
    require(certificate.choice("bound_kind") == "spectral" and gamma > 0, "an overlap needs a spectral proof and gamma")
    require(np.all(certificate.dataset("/spectral/beta", np.float64, len(side)) == gamma * side.astype(float)),
            "the penalties are not gamma on the set and 0 elsewhere")
    require(np.all(graph.measure[graph.degree > 0] > 0), "an overlap needs measure on every vertex with an edge")
    require(0.8 * gamma <= certificate.real("alpha", "/spectral/beta") < math.inf, "alpha is below 0.8 gamma")


def check_cut(entries: dict[str, Array], certificate: Certificate) -> str:
    kind = certificate.choice("bound_kind")
    recipe = certificate.count("recipe", kind) if kind in ("flow", "routing") else None
    require((kind, recipe) in PROOFS,
            f"this script cannot check a bound of the kind {kind}" + ("" if recipe is None else f", recipe {recipe}"))
    require(certificate.version > 1 or kind not in ("routing", "electrical"), "its proof needs format_version 2")
    graph = identify_graph(entries, certificate, certificate.choice("measure", "volume"))
    require(graph.matrix.nnz > 0 and graph.measure.sum() > 0, "the graph has no conductance")
    balance, bound = certificate.real("balance"), certificate.real("lower_bound")
    gamma = certificate.real("gamma", default=0)
    require(0 <= balance <= 0.5 and within([gamma, bound], 0), "the balance, gamma or the bound is out of range")
    side = certificate.dataset("/labels", np.int8, len(graph.degree))
    require(within(side, 0, 1), "a label is not 0 or 1")
    weight, smaller = cut_weight(graph, side), np.bincount(side, graph.measure, 2).min()
    conductance, reached = weight / smaller if smaller > 0 else math.inf, smaller / graph.measure.sum()
    check_figures(certificate, cut_weight=weight, conductance=conductance, cut_balance=reached)
    if certificate.choice("claim") == "overlap":
        check_overlap(graph, certificate, side, gamma)
        outcome = "certificate"
    else:
        promised = balance / 4 if gamma > 0 else balance
        require(reached > 0 and reached >= promised * (1 - MARGIN), f"the cut's balance is below {promised}")
        sparse = math.sqrt(2 * gamma * graph.degree.sum() / graph.measure.sum()) * (1 + MARGIN)
        outcome = "cut" if gamma == 0 or conductance <= sparse else "undecided"
    PROOFS[kind, recipe](graph, certificate, Claim(balance, CONFIRMED_SHARE * bound))
    return (f"outcome: {outcome}\nthe labels have conductance {conductance:.6g} and balance {reached:.6g}\n"
            f"no cut of balance {balance} has a conductance below {CONFIRMED_SHARE:.0%} of {bound}")


def check_partition(entries: dict[str, Array], certificate: Certificate) -> str:
    require(certificate.version == 2, "a partition needs format_version 2")
    graph = identify_graph(entries, certificate, "vertices")
    kind, bound = certificate.choice("bound_kind"), certificate.real("lower_bound")
    require(kind in ("none", "routing", "electrical"), f"this script cannot check a bound of the kind {kind}")
    require(within(bound, 0), "the bound is out of range")
    labels, limits = certificate.dataset("/labels", np.int32, len(graph.degree)), certificate.dataset("/limits", float)
    require(np.array_equal(np.unique(labels), np.arange(len(limits))), "a part is empty, or a label names no part")
    require(np.all(np.bincount(labels, graph.measure) <= limits * (1 + MARGIN)), "a part is above its limit")
    check_figures(certificate, cut_weight=cut_weight(graph, labels))
    limit = limits.max()
    proved = (prove_funnels(graph, certificate, limit) if kind == "routing" else
              route_electrically(graph, certificate, 1, limit) if kind == "electrical" and limit > 0 else 0)
    is_whole = np.all(graph.matrix.data == np.floor(graph.matrix.data))
    require_bound(np.ceil(proved) if is_whole else proved, CONFIRMED_SHARE * bound)
    return (f"the labels form {len(limits)} parts and cut a weight of {cut_weight(graph, labels):.6g}\n"
            f"no partition whose parts weigh at most {limit} cuts less than {CONFIRMED_SHARE:.0%} of {bound}")


CLAIMS = {"cut": check_cut, "overlap": check_cut, "partition": check_partition}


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
