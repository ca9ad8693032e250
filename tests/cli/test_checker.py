"""Tests scripts/check_certificate.py on every kind of certificate that it knows, and on forgeries.

A new kind of proof needs a row in EXAMPLES, and rows in FORGERIES for the ways in which its own data can lie. Every
forgery gets a correct digest, so that only the mathematics can reject it.
"""
import contextlib
import functools
import io
import itertools
import re
import runpy
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
import scipy.sparse as sp
from conftest import ROOT, Balcut

import graphs
import hashes

SCRIPT = ROOT / "scripts/check_certificate.py"
CHECKER = runpy.run_path(str(SCRIPT))
RELEASE = ROOT / "tests/release/0.1.0"

# The script is Python, so sanitizers have nothing to find in it.
pytestmark = pytest.mark.slow

NO_ROUTING = "-gather_limit 0.001"  # too little for the trees, and for the electrical flows' coarse graph
NO_TREES = "-gather_limit 0.15"  # enough for that coarse graph, but not for a copy of a mesh below
SMALL = graphs.random_graph(60, 300, seed=1, weighted=True)
# Too large for the dense solver, and with a whisker that needs penalties.
LARGE = graphs.union(graphs.random_graph(1100, 9000, seed=2), graphs.clique(9)) + graphs.from_edges(1109, [(0, 1100)])
TWO_CLIQUES = graphs.union(graphs.clique(60), graphs.clique(9)) + graphs.from_edges(69, [(0, 60)])
SOME_MASSLESS = np.arange(60.0) % 4


def reweighted(graph, spread, seed=0):
    """Gives the edges weights from 10^-spread to 10^spread."""
    upper = sp.triu(graph, format="csr")
    upper.data = 10 ** np.random.default_rng(seed).uniform(-spread, spread, upper.nnz)
    return upper + upper.T


MESH = graphs.torus(48)  # too large for the script's direct solver
MESH_WITH_ISLANDS = graphs.union(reweighted(graphs.torus(36), 0.5), graphs.path(5), graphs.path(1))
# Its parts have so many edges between them that electrical flows do better than funnels.
CUBE = graphs.dense_mesh(19)
TINY = graphs.random_graph(24, 70, seed=4)

# The graph, its vertex weights, the command, and the bound_kind that results.
EXAMPLES = {
    "none": (SMALL, None, "cut -bound none", "none"),
    "spectral": (LARGE, None, f"cut {NO_ROUTING}", "spectral"),
    "spectral, massless": (SMALL, SOME_MASSLESS, f"cut -measure vertices {NO_ROUTING}", "spectral"),
    "semirandom": (SMALL, None, f"cut -method semirandom -preset fast {NO_ROUTING}", "spectral"),
    "sparsest": (SMALL, None, f"sparsest {NO_ROUTING}", "spectral"),
    "two parts": (SMALL, None, f"partition -parts 2 {NO_ROUTING}", "spectral"),
    "overlap": (TWO_CLIQUES, None, "cut -gamma 0.06", "spectral"),
    "flow": (SMALL, None, "cut -method flow -preset fast", "flow"),
    "flow, massless": (SMALL, SOME_MASSLESS, "cut -method flow -preset fast -measure vertices", "flow"),
    "flow, sparsest": (graphs.barbell(), None, "sparsest -method flow -preset fast", "flow"),
    "chain": (graphs.torus(12), None, "cut -method chain -preset fast", "flow"),
    "multiflow": (graphs.torus(8), None, "cut -method multiflow -preset fast", "flow"),
    "routing": (TINY, None, "cut", "routing"),
    "routing, weighted": (graphs.union(reweighted(TINY, 2), graphs.path(1)), np.arange(25) % 4 / 3,
                          "cut -measure vertices", "routing"),
    "routing, sparsest": (reweighted(graphs.cycle(30), 1), None, "sparsest", "routing"),
    "electrical": (MESH, None, f"cut {NO_TREES}", "electrical"),
    "electrical, weighted": (MESH_WITH_ISLANDS, np.arange(1302) % 4 / 3, f"cut -measure vertices {NO_TREES}",
                             "electrical"),
    "electrical, sparsest": (reweighted(graphs.torus(36), 3), None, f"sparsest {NO_TREES}", "electrical"),
    "parts": (graphs.torus(30), None, "partition -parts 4", "routing"),
    "parts, weighted": (reweighted(SMALL, 2), SOME_MASSLESS / 3, "partition -parts 5 -imbalance 0.2", "routing"),
    "parts, electrical": (CUBE, None, "partition -parts 4", "electrical"),
    "parts, many sources": (CUBE, np.arange(CUBE.shape[0]) % 3 / 2, "partition -parts 32", "electrical"),
    "parts, none": (SMALL, None, "partition -parts 3 -bound none", "none"),
}


def check(graph="g.h5", certificate="c.h5"):
    """Returns the script's exit status and all that it prints. Running it in this process saves SciPy's start-up."""
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        status = CHECKER["main"]([str(graph), str(certificate)])
    return status, output.getvalue()


def confirmation(*files):
    status, output = check(*files)
    assert status == 0, output
    return output


def refusal(*files):
    status, output = check(*files)
    assert status == 3 and len(output.splitlines()) == 1, output
    return output


@pytest.fixture(scope="module")
def folder_of(tmp_path_factory):
    """Makes each example once."""
    @functools.lru_cache(maxsize=None)
    def make(name):
        graph, vertex_weights, command, kind = EXAMPLES[name]
        folder = tmp_path_factory.mktemp("example")
        graphs.write(folder / "g.h5", graph, vertex_weights)
        report = Balcut(folder).report(*command.split(), "-graph", "g.h5", "-certificate", "c.h5")
        assert report["bound_kind"] == kind and (report["lower_bound"] > 0) == (kind != "none")
        return folder
    return make


@pytest.fixture
def example(balcut, folder_of):
    """Copies the g.h5 and c.h5 of an example into the test's folder."""
    return lambda name: shutil.copytree(folder_of(name), balcut.folder, dirs_exist_ok=True)


def forge(*edits):
    with h5py.File("c.h5", "r+") as file:
        for edit in edits:
            edit(file)
        file.attrs["digest"] = np.uint64(hashes.digest(file))


def put(name, value, path="/"):
    return lambda file: file[path].attrs.create(name, value)


def scale(name, factor, path="/"):
    return lambda file: file[path].attrs.create(name, file[path].attrs[name] * factor)


def change(path, function):
    def edit(file):
        values, attributes = function(file[path][:]), dict(file[path].attrs)
        del file[path]
        file[path] = values
        file[path].attrs.update(attributes)
    return edit


def append_steps(*words):
    return change("flow/steps", lambda steps: np.append(steps, np.int32(words)))


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_true_claim_is_confirmed_and_a_false_one_is_not(example, name):
    example(name)
    confirmation()
    with h5py.File("c.h5") as file:
        assert file.attrs["digest"] == hashes.digest(file)
        figure = {b"cut": "conductance", b"partition": "cut_weight"}.get(file.attrs["claim"])
        false_bound = 1.02 * file.attrs[figure] if figure else 1.0
    forge(put("lower_bound", false_bound))
    assert "digest" not in refusal()


def fill(path, value):
    return change(path, lambda values: np.full_like(values, value))


NOT_SHOWN, TOO_WEAK = "eigenvalue is not shown", "proof gives only"
# The example, words of the reason, and the edits.
FORGERIES = [
    ("none", "holds no proof", put("lower_bound", 1e-300)),
    ("none", "cut_weight", scale("cut_weight", 0.999)),
    ("none", "conductance", scale("conductance", 0.999)),
    ("none", "cut_balance", put("cut_balance", np.nan)),
    ("none", "labels give", change("labels", lambda side: np.roll(side, 1))),
    ("none", "not 0 or 1", change("labels", lambda side: 2 * side)),
    ("none", "type does not allow", change("labels", lambda side: side + 0.5)),
    ("none", "wrong length", change("labels", lambda side: side[1:])),
    ("none", "balance is below", put("balance", 0.5)),
    ("none", "out of range", put("lower_bound", np.nan)),
    ("none", "another graph", put("graph_checksum", np.uint64(1))),
    ("none", "another graph", put("weights", "pattern")),
    ("none", "other vertex weights", put("measure", "vertices")),
    ("none", "needs a spectral proof", put("claim", "overlap")),
    ("none", "no attribute balance", lambda file: file.attrs.pop("balance")),
    ("none", "cannot check format_version 3", put("format_version", 3)),
    ("none", "cannot check a bound of the kind magic", put("bound_kind", "magic")),
    ("spectral", NOT_SHOWN, scale("lower_bound", 1.15), scale("alpha", 1.15, "spectral/beta")),
    ("spectral", NOT_SHOWN, change("spectral/beta", np.zeros_like)),
    ("spectral", NOT_SHOWN, put("balance", 0.001)),
    ("spectral", NOT_SHOWN, change("spectral/beta", lambda beta: beta + 1e300)),
    ("spectral", "negative", change("spectral/beta", lambda beta: beta - 1e-3)),
    ("spectral", "type does not allow", change("spectral/beta", lambda beta: beta + np.inf)),
    ("sparsest", NOT_SHOWN, scale("lower_bound", 1.011)),
    ("overlap", NOT_SHOWN, scale("alpha", 1.011, "spectral/beta")),
    ("overlap", "below 0.8 gamma", put("alpha", 0.04, "spectral/beta")),
    ("overlap", "not gamma on the set", scale("gamma", 0.5)),
    ("flow", NOT_SHOWN, scale("lower_bound", 1.05), scale("alpha", 1.05, "flow/beta")),
    ("flow", NOT_SHOWN, put("spare", 0.0, "flow"), change("flow/steps", lambda steps: np.int32([0, 1, -1]))),
    ("flow", "no edges", put("spare", 0.0, "flow"), change("flow/steps", lambda steps: steps[:0])),
    ("flow", "overloaded", scale("congestion", 0.999, "flow")),
    ("flow", "overloaded", append_steps(0, 2**31 - 1, 0, 2**31 - 1, 0, 2**31 - 1)),
    ("flow", "out of range", put("congestion", np.inf, "flow")),
    ("flow", "no move along an arc", append_steps(10**6, 1)),
    ("flow", "no move along an arc", append_steps(0, -1)),
    ("flow", "no move along an arc", append_steps(0)),
    ("flow", "names no demand", append_steps(-2, 1, 0, -2)),
    ("flow", "do not meet", append_steps(-2, 1, 0, 1)),
    ("flow", "recipe 0", put("recipe", 0, "flow")),
    ("routing", TOO_WEAK, scale("lower_bound", 1.011)),
    ("routing", TOO_WEAK, fill("routing/radii", 0)),
    ("routing", TOO_WEAK, fill("routing/roots", 0)),
    ("routing", "out of range", scale("unit", 2.0**12, "routing")),
    ("routing", "out of range", scale("unit", -1, "routing")),
    ("routing", "out of range", fill("routing/gains", 1e-200)),
    ("routing", "out of range", fill("routing/shares", -0.1)),
    ("routing", "out of range", fill("routing/shares", 1.5)),
    ("routing", "out of range", fill("routing/radii", 2**30)),
    ("routing", "not a vertex", fill("routing/roots", -1)),
    ("routing", "do not fit the roots", change("routing/ends", lambda ends: ends[::-1])),
    ("routing", "wrong length", change("routing/slopes", lambda slopes: slopes[1:])),
    ("routing", "needs format_version 2", put("format_version", 1)),
    ("routing, sparsest", TOO_WEAK, change("routing/radii", lambda radii: radii // 64)),
    ("electrical", TOO_WEAK, scale("lower_bound", 1.04)),
    ("electrical", TOO_WEAK, change("electrical/codes", lambda codes: np.uint16(np.arange(len(codes)) % 7 * 500))),
    ("electrical", TOO_WEAK, change("electrical/root_weights", lambda weights: weights * (weights == weights.max()))),
    ("electrical", "break the rules", fill("electrical/root_weights", 1)),
    ("electrical", "break the rules", fill("electrical/root_weights", 0)),
    ("electrical", "break the rules", change("electrical/root_weights", lambda weights: weights - 1e-9)),
    ("electrical", "break the rules", fill("electrical/leaves", -1)),
    ("electrical", "do not fit the fan-outs", fill("electrical/fan_outs", 1)),
    ("electrical", "wrong length", change("electrical/codes", lambda codes: codes[1:])),
    ("electrical, weighted", "too much is left out", put("balance", 0.001)),
    ("parts", TOO_WEAK, scale("lower_bound", 1.011)),
    ("parts", TOO_WEAK, scale("congestion", 0.1, "funnels")),
    ("parts", "fits into one part", fill("limits", 900)),
    ("parts", "above its limit", fill("limits", 224)),
    ("parts", "part is empty", change("labels", lambda labels: labels % 3)),
    ("parts", "cut_weight", scale("cut_weight", 0.999)),
    ("parts", "out of range", fill("funnels/tolerance", 257)),
    ("parts", "out of range", fill("funnels/decay", -1)),
    ("parts", "out of range", put("mass_exponent", 48, "funnels")),
    ("parts", "out of range", put("shrink", 1, "funnels")),
    ("parts", "out of range", put("congestion", -1.0, "funnels")),
    ("parts", "recipe 2", put("recipe", 2, "funnels")),
    ("parts, weighted", TOO_WEAK, scale("lower_bound", 1.011)),
    ("parts, electrical", TOO_WEAK, scale("lower_bound", 1.08)),
    ("parts, electrical", TOO_WEAK, fill("limits", 4000)),
    ("parts, electrical", TOO_WEAK, put("first_level", 1, "electrical")),
    ("parts, many sources", TOO_WEAK, scale("lower_bound", 1.08)),
    ("parts, many sources", "first level", put("first_level", -1, "electrical")),
    ("parts, none", TOO_WEAK, put("lower_bound", 1.0)),
]


@pytest.mark.parametrize("forgery", FORGERIES, ids=lambda forgery: f"{forgery[0]}: {forgery[1]}")
def test_a_forgery_is_refused_for_its_own_reason(example, forgery):
    name, words, *edits = forgery
    example(name)
    forge(*edits)
    assert words in refusal()


def test_the_digest_is_checked(example):
    example("sparsest")
    forge(put("format_version", 2))
    confirmation()
    with h5py.File("c.h5", "r+") as file:
        scale("lower_bound", 0.5)(file)
    assert "digest shows" in refusal()
    with h5py.File("c.h5", "r+") as file:
        del file.attrs["digest"]
    assert "no attribute digest" in refusal()
    with h5py.File("c.h5", "r+") as file:
        file.attrs["format_version"] = 1
        del file.attrs["measure"], file.attrs["weights"], file.attrs["gamma"]
    confirmation()


def sparsest_balanced(graph, measure, balance):
    sides = np.array(list(itertools.product([0, 1], repeat=len(measure))))
    smaller = np.minimum(sides @ measure, (1 - sides) @ measure)
    weight = np.sum(sides @ graph.toarray() * (1 - sides), axis=1)
    allowed = (smaller > 0) & (smaller >= balance * measure.sum())
    return np.min(weight[allowed] / smaller[allowed], initial=np.inf)


def test_no_penalties_prove_more_than_brute_force_finds():
    random = np.random.default_rng(1)
    close_calls = 0
    for seed in range(300):
        spread = [0, 1, 8][seed % 3]
        measure = 10 ** random.uniform(-spread, spread, 8) * (random.random(8) < 0.9)
        graph = CHECKER["graph_of"](reweighted(graphs.random_graph(8, 20, seed), spread, seed), measure)
        balance = random.choice([0, 0.1, 0.3])
        optimum = sparsest_balanced(graph.matrix, measure, balance)
        if not 0 < optimum < np.inf:
            continue
        beta = optimum * random.random(8) * (random.random(8) < 0.2)
        with pytest.raises(CHECKER["Unconfirmed"]):
            CHECKER["prove_by_eigenvalue"](graph, beta, CHECKER["Claim"](balance, optimum * (1 + 1e-6)))
        with contextlib.suppress(CHECKER["Unconfirmed"]):
            CHECKER["prove_by_eigenvalue"](graph, beta, CHECKER["Claim"](balance, optimum / 2))
            close_calls += 1
    assert close_calls >= 50


class Fields(dict):
    """Stands in for the script's Certificate."""

    def dataset(self, name, *_):
        return self[name.split("/")[-1]]

    count = real = choice = dataset


def random_trees(random, graph):
    longest = 1e5 * graph.matrix.data.min()
    return Fields(copies=0, measure="vertices", unit=2.0**45 / graph.measure.sum(), ends=np.array([3, 6]),
                  roots=random.integers(8, size=6), radii=random.integers(10**6, size=6), shares=random.random(6) / 3,
                  slopes=np.zeros(2), floors=random.random(2), scales=np.full(2, longest), gains=random.random(2))


def random_regions(random, graph):
    """A region need not be connected, and then no solver can meet its demands."""
    leaves = random.permutation(8) - random.integers(2)
    return Fields(tolerance=0, fan_outs=np.array([[8], [8], [2, 4]][random.integers(3)]), leaves=leaves,
                  root_weights=graph.degree * (leaves >= 0), codes=random.integers(500, size=graph.matrix.nnz // 2))


def random_small_graph(random, seed):
    spread = [0, 1, 6][seed % 3]
    measure = 10 ** random.uniform(-spread, spread, 8) * (random.random(8) < 0.9)
    return CHECKER["graph_of"](reweighted(graphs.random_graph(8, 20, seed), spread, seed), measure)


@pytest.mark.parametrize("prove, draw", [("prove_routing", random_trees), ("prove_electrical", random_regions)])
def test_no_routing_proves_more_than_brute_force_finds(prove, draw):
    random = np.random.default_rng(2)
    close_calls = 0
    for seed in range(100):
        graph, balance = random_small_graph(random, seed), random.choice([0, 0.1, 0.3])
        optimum, fields = sparsest_balanced(graph.matrix, graph.measure, balance), draw(random, graph)
        if not 0 < optimum < np.inf:
            continue
        with np.errstate(all="ignore"):
            with pytest.raises(CHECKER["Unconfirmed"]):
                CHECKER[prove](graph, fields, CHECKER["Claim"](balance, optimum * (1 + 1e-6)))
            with contextlib.suppress(CHECKER["Unconfirmed"]):
                CHECKER[prove](graph, fields, CHECKER["Claim"](balance, optimum / 3))
                close_calls += 1
    assert close_calls >= 10


def small_partitions(random):
    """Yields graphs, each with a limit on the parts and the least cut of up to four parts that keeps it."""
    labels = np.array([(*labels, 0) for labels in itertools.product(range(4), repeat=7)])
    for seed in range(50):
        graph = random_small_graph(random, seed)
        heaviest = np.max([(labels == part) @ graph.measure for part in range(4)], axis=0)
        limit = max(0.45 * graph.measure.sum(), heaviest.min() * 1.001)
        cuts = (labels[:, graph.tail] > labels[:, graph.matrix.indices]) @ graph.matrix.data
        yield graph, limit, cuts[heaviest <= limit].min()


def test_no_electrical_flows_prove_more_for_parts_than_brute_force_finds():
    random = np.random.default_rng(4)
    close_calls = 0
    for graph, limit, optimum in small_partitions(random):
        fields = random_regions(random, graph)
        fields["first_level"] = random.integers(len(fields["fan_outs"]))
        with contextlib.suppress(CHECKER["Unconfirmed"]), np.errstate(all="ignore"):
            proved = CHECKER["route_electrically"](graph, fields, 1, limit)
            assert proved <= optimum
            close_calls += proved > optimum / 3
    assert close_calls >= 10


def test_no_funnels_prove_more_than_brute_force_finds():
    random = np.random.default_rng(3)
    close_calls = 0
    for graph, limit, optimum in small_partitions(random):
        exponent = 40 - int(np.log2(graph.measure.sum()))
        fields = Fields(recipe=1, mass_exponent=exponent, branches=2, shrink=2, core=1, least_arcs=1,
                        ends=np.array([8]), roots=np.arange(8), power=[1], base=[1], decay=[1],
                        offset=[10 + np.log2(graph.matrix.data.min())], tolerance=[random.integers(1, 257)])
        proved = 0
        for factor in (1, 3):
            fields["congestion"] = factor * 8 * (graph.measure.sum() - limit) * 2.0**exponent / max(optimum, 1e-9)
            with contextlib.suppress(CHECKER["Unconfirmed"]), np.errstate(all="ignore"):
                proved = max(proved, CHECKER["prove_funnels"](graph, fields, limit))
        assert proved <= optimum
        close_calls += proved > optimum / 2
    assert close_calls >= 10


def test_lanczos_finds_one_low_eigenvalue_below_a_crowd():
    """For its first dozens of steps, the least Ritz value is in the crowd, far above the floor."""
    spectrum = np.append(0.00999, np.linspace(0.01, 2, 3000))[:, None]
    for floor, holds in [(0.00998, True), (0.009991, False)]:
        assert CHECKER["lanczos_excludes"](lambda block: spectrum * block, len(spectrum), floor, 1e-14) == holds


@pytest.mark.parametrize("weights, dtype", [("file", np.float64), ("abs", np.float32), ("pattern", np.int8)])
def test_an_untidy_graph_file_means_what_it_means_to_balcut(balcut, weights, dtype):
    """Its rows are unsorted, and have loops, many repeats, zeros and arcs without a reverse."""
    random = np.random.default_rng(3)
    values = random.random(1200) * 9 * (random.random(1200) < 0.8)
    with h5py.File("g.h5", "w") as file:
        file["graph/indptr"] = np.append(np.arange(0, 1201, 60), [1200, 1200]).astype(np.uint32)
        file["graph/indices"] = random.integers(21, size=1200, dtype=np.uint8)
        file["graph/data"] = (values if weights == "file" else values - 4).astype(dtype)
        file["graph/vertex_weights"] = np.append(random.random(21) + 1, -0.0)
    options = ["-weights", weights, "-measure", "vertices", *NO_ROUTING.split()]
    assert balcut.report("-graph", "g.h5", "-certificate", "c.h5", *options, ranks=2)["lower_bound"] > 0
    confirmation()


@pytest.mark.parametrize("command, words", [("cut -directed", "digraph"), ("decompose -phi 0.2", "decomposition"),
                                            ("maxcut", "maxcut")])
def test_it_says_what_it_cannot_check(balcut, command, words):
    balcut(*command.split(), "-graph", graphs.write("g.h5", graphs.barbell()), "-certificate", "c.h5")
    assert re.search(f"cannot check .*{words}", refusal())


def test_released_certificates_are_confirmed_if_their_kind_is_known():
    outputs = []
    for path in sorted(RELEASE.glob("certificates/*.h5")):
        answers = [check(graph, path) for graph in RELEASE.glob("graphs/*.h5")]
        outputs += [output for status, output in answers if status == 0 or "cannot check" in output][:1]
    for words in ("outcome: cut", "outcome: certificate", "cannot check a bound of the kind routing, recipe 1"):
        assert any(words in output for output in outputs)


def test_a_cut_that_is_too_dense_for_gamma_is_undecided(example):
    example("none")
    for gamma, outcome in [(0.5, "cut"), (1e-5, "undecided")]:
        forge(put("gamma", gamma))
        assert f"outcome: {outcome}\n" in confirmation()


def test_bad_calls_and_bad_files(example, tmp_path):
    example("none")
    for arguments, status in [("g.h5 c.h5", 0), ("g.h5", 2), ("g.h5 g.h5", 3)]:
        done = subprocess.run([sys.executable, SCRIPT, *arguments.split()], capture_output=True, text=True)
        assert done.returncode == status and "Traceback" not in done.stderr
    (tmp_path / "short.h5").write_bytes((tmp_path / "c.h5").read_bytes()[:500])
    assert [check(graph)[0] for graph in ("absent.h5", "c.h5", "short.h5")] == [2, 2, 2]
    refusal("g.h5", "absent.h5")
    refusal("g.h5", "short.h5")
    shutil.copy("c.h5", "other.h5")
    with h5py.File("c.h5", "r+") as file:
        del file["labels"]
        file["labels"] = h5py.ExternalLink("other.h5", "labels")
    assert "refers to another file" in refusal()
    with h5py.File("g.h5", "r+") as file:
        file["graph/indices"][0] = 60
    assert check("g.h5", "other.h5")[0] == 2


def test_the_worked_example_of_the_manual(balcut):
    """Runs the manual's own lines, and recomputes each word of its table."""
    section = (ROOT / "docs/certificate-files.md").read_text().split("### A worked example")[1].split("\n## ")[0]
    exec(re.search(r"```python\n(.*?)```", section, re.DOTALL)[1], {})
    assert balcut.report("verify", "-graph", "path.h5", "-certificate", "proof.h5")["verified"]
    confirmation("path.h5", "proof.h5")
    with h5py.File("proof.h5") as file:
        expected = [hashes.mix(1), hashes.pair(0, 1), hashes.key(1.0), hashes.text("cut"),
                    hashes.mix(hashes.pair(0, 1) ^ hashes.key(1.0)), hashes.attribute_term("balance", 0.25),
                    hashes.attribute_term("claim", "cut"), hashes.dataset_term("/labels", [1, 0, 0]),
                    hashes.dataset_term("/spectral/beta", [0.0] * 3)]
        assert file.attrs["digest"] == hashes.digest(file)
    assert [int(word, 16) for word in re.findall(r"\| `(0x\w+)` \|", section)] == expected
