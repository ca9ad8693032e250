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

NO_ROUTING = "-gather_limit 0.001"
SMALL = graphs.random_graph(60, 300, seed=1, weighted=True)
# Too large for the dense solver, and with a whisker that needs penalties.
LARGE = graphs.union(graphs.random_graph(1100, 9000, seed=2), graphs.clique(9)) + graphs.from_edges(1109, [(0, 1100)])
TWO_CLIQUES = graphs.union(graphs.clique(60), graphs.clique(9)) + graphs.from_edges(69, [(0, 60)])
SOME_MASSLESS = np.arange(60.0) % 4

# The graph, its vertex weights, the command, and the bound_kind that results.
EXAMPLES = {
    "none": (SMALL, None, "cut -bound none", "none"),
    "spectral": (LARGE, None, f"cut {NO_ROUTING}", "spectral"),
    "spectral, massless": (SMALL, SOME_MASSLESS, f"cut -measure vertices {NO_ROUTING}", "spectral"),
    "semirandom": (SMALL, None, f"cut -method semirandom -preset fast {NO_ROUTING}", "spectral"),
    "sparsest": (SMALL, None, f"sparsest {NO_ROUTING}", "spectral"),
    "partition": (SMALL, None, f"partition -parts 2 {NO_ROUTING}", "spectral"),
    "overlap": (TWO_CLIQUES, None, "cut -gamma 0.06", "spectral"),
    "flow": (SMALL, None, "cut -method flow -preset fast", "flow"),
    "flow, massless": (SMALL, SOME_MASSLESS, "cut -method flow -preset fast -measure vertices", "flow"),
    "flow, sparsest": (graphs.barbell(), None, "sparsest -method flow -preset fast", "flow"),
    "chain": (graphs.torus(12), None, "cut -method chain -preset fast", "flow"),
    "multiflow": (graphs.torus(8), None, "cut -method multiflow -preset fast", "flow"),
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
    forge()
    confirmation()
    with h5py.File("c.h5") as file:
        above_the_cut = 1.02 * file.attrs["conductance"]
        is_balanced = file.attrs["claim"] == b"cut"
    forge(put("lower_bound", above_the_cut if is_balanced else 1.0))
    assert "digest" not in refusal()


NOT_SHOWN = "eigenvalue is not shown"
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
        upper = sp.triu(graphs.random_graph(8, 20, seed), format="csr")
        upper.data = 10 ** random.uniform(-spread, spread, upper.nnz)
        measure = 10 ** random.uniform(-spread, spread, 8) * (random.random(8) < 0.9)
        graph = CHECKER["graph_of"](upper + upper.T, measure)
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
