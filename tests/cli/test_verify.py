"""verify accepts what cut wrote, and rejects every alteration."""
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import graphs

VERIFY = ["verify", "-graph", "g.h5", "-certificate", "c.h5", "-labels", "labels"]
BETA = "/spectral/beta"
NO_ROUTING = ["-gather_limit", 0.001]  # too little for the trees, and for the coarse graph of electrical flows


@pytest.fixture(scope="module")
def original(module_balcut):
    """A graph whose bound needs the penalties, and too large for a dense eigensolver."""
    module_balcut("generate", "-model", "whiskers", "-vertices", 3000, "-out", "g.h5")
    return module_balcut.report("-graph", "g.h5", "-out", "labels", "-certificate", "c.h5", *NO_ROUTING,
                                ranks=2)


@pytest.fixture
def claim(balcut, module_balcut, original):
    """Copies the graph, labels and certificate into the test's folder, and gives the cut's report."""
    shutil.copytree(module_balcut.folder, balcut.folder, dirs_exist_ok=True)
    return original


def rejection(balcut, *options, ranks=1):
    message = balcut.error(*VERIFY, "-report", "r.json", *options, ranks=ranks, status=3)
    assert "rejected" in message
    return message


@pytest.mark.slow
@pytest.mark.parametrize("ranks", [1, 3])
def test_other_rank_counts_accept(balcut, claim, ranks):
    report = balcut.report(*VERIFY, ranks=ranks)
    assert report["verified"] and report["failure_probability"] <= 1e-9 and claim["lower_bound"] > 0
    for key in ("outcome", "cut_weight", "conductance", "balance", "lower_bound", "bound_kind", "gap"):
        assert report[key] == claim[key]


def test_the_seed_cannot_be_chosen(balcut, claim):
    assert len({balcut.report(*VERIFY, "-seed", 5)["seed"] for _ in range(2)} | {5}) == 3


def test_the_summary_says_what_is_proved(balcut, claim):
    summary = balcut(*VERIFY).stdout
    assert len(summary.splitlines()) <= 10
    assert "for every cut of balance at least 0.25" in summary and "probability" in summary


def test_the_graph_may_come_in_another_format(balcut, claim):
    balcut("convert", "-graph", "g.h5", "-out", "g.graph")
    assert balcut.report(*VERIFY, "-graph", "g.graph", ranks=2)["verified"]


@pytest.mark.parametrize("change", ["edge", "weight", "vertex"])
def test_an_altered_graph_is_rejected(balcut, claim, change):
    graph = graphs.read("g.h5")
    edge = graphs.from_edges(3000, [(0, graph.indices[0])])
    graphs.write("g.h5", {"edge": graph - edge, "weight": graph + 1e-6 * edge,
                          "vertex": graphs.union(graph, graphs.from_edges(1, []))}[change])
    assert "digest" not in rejection(balcut, ranks=2)


@pytest.mark.parametrize("change", ["flip one", "flip all", "other value", "shorter", "longer"])
def test_altered_labels_are_rejected(balcut, claim, change):
    labels = graphs.read_labels("labels")
    np.savetxt("labels", {"flip one": np.append(labels[:-1], 1 - labels[-1]), "flip all": 1 - labels,
                          "other value": labels * 257, "shorter": labels[:-1],
                          "longer": np.append(labels, 0)}[change], fmt="%d")
    assert "labels" in rejection(balcut, ranks=2)


# Each makes the claim false. An object's values are changed, or with a name, its attribute.
FALSEHOODS = {
    "higher bound": ("/", "lower_bound", lambda bound: bound * 1.01),
    "bound not a number": ("/", "lower_bound", lambda bound: np.nan),
    "lower conductance": ("/", "conductance", lambda conductance: conductance * 0.999),
    "lower cut weight": ("/", "cut_weight", lambda weight: weight - 1),
    "other cut balance": ("/", "cut_balance", lambda balance: balance * 0.999),
    "bound for less balance": ("/", "balance", lambda balance: 0.001),
    "no balance": ("/", "balance", lambda balance: 0.0),
    "overlap claimed": ("/", "claim", lambda kind: "overlap"),
    "bound without proof": ("/", "bound_kind", lambda kind: "none"),
    "other measure": ("/", "measure", lambda measure: "vertices"),
    "higher alpha": (BETA, "alpha", lambda alpha: alpha * 2),
    "infinite alpha": (BETA, "alpha", lambda alpha: np.inf),
    "no penalties": (BETA, None, np.zeros_like),
    "penalties elsewhere": (BETA, None, lambda beta: beta[::-1]),
    "higher penalties": (BETA, None, lambda beta: beta * 10),
    "negative penalties": (BETA, None, lambda beta: -beta),
    "penalty not a number": (BETA, None, lambda beta: np.append(beta[:-1], np.nan)),
    "other side": ("/labels", None, lambda side: np.append(side[:-40], 1 - side[-40:])),
}


def alter(target, attribute, change, keep_digest):
    with h5py.File("c.h5", "r+") as file:
        if attribute:
            file[target].attrs[attribute] = change(file[target].attrs[attribute])
        else:
            file[target][:] = change(file[target][:])
        if not keep_digest:
            del file.attrs["digest"]
        np.savetxt("labels", file["labels"][:], fmt="%d")


@pytest.mark.parametrize("falsehood", FALSEHOODS)
def test_the_mathematics_rejects_a_false_claim(balcut, claim, falsehood):
    alter(*FALSEHOODS[falsehood], keep_digest=False)
    assert "digest" not in rejection(balcut, ranks=2 if "alpha" in falsehood else 1)


def test_a_false_claim_is_rejected_for_its_own_reason(balcut, claim):
    alter(*FALSEHOODS["higher alpha"], keep_digest=True)
    assert "digest" not in rejection(balcut)


@pytest.mark.parametrize("edit", [("/", "lower_bound", lambda bound: bound / 2),
                                  (BETA, None, lambda beta: beta * (1 + 1e-15))])
def test_only_the_digest_rejects_an_edit_that_stays_true(balcut, claim, edit):
    alter(*edit, keep_digest=True)
    assert "digest" in rejection(balcut)
    alter(*edit, keep_digest=False)
    assert balcut.report(*VERIFY)["verified"]


@pytest.fixture
def routed(balcut):
    graphs.write("g.h5", graphs.torus(16))
    report = balcut.report("-graph", "g.h5", "-out", "labels", "-certificate", "c.h5", ranks=2)
    assert report["bound_kind"] == "routing" and report["gap"] < 1.3
    return report


@pytest.mark.slow
@pytest.mark.parametrize("ranks, limit", [(1, []), (3, []), (2, ["-gather_limit", 0.001])])
def test_trees_are_replayed_on_other_ranks_and_without_a_copy(balcut, routed, ranks, limit):
    report = balcut.report(*VERIFY, *limit, ranks=ranks)
    assert (report["lower_bound"], report["failure_probability"]) == (routed["lower_bound"], 0)


@pytest.mark.parametrize("edit, words", [(("/", "lower_bound", lambda bound: bound * 1.01), "lower bound"),
                                         (("/routing/roots", None, lambda roots: roots * 0), "the trees give"),
                                         (("/routing/radii", None, lambda radii: radii // 4), "the trees give"),
                                         (("/routing/shares", None, lambda shares: shares * 2), "out of range"),
                                         (("/routing", "unit", lambda unit: unit * 8), "total mass")])
def test_a_false_routing_is_rejected(balcut, routed, edit, words):
    alter(*edit, keep_digest=True)
    assert words in rejection(balcut)


def test_a_graph_too_large_to_route_gets_a_spectral_bound(balcut):
    graphs.write("g.h5", graphs.torus(40))
    result = balcut("-graph", "g.h5", "-bound", "tight", "-certificate", "c.h5", *NO_ROUTING, ranks=2)
    assert "no routing trees" in result.stderr and "-gather_limit" in result.stderr
    report = balcut.report("verify", "-graph", "g.h5", "-certificate", "c.h5")
    assert report["bound_kind"] == "spectral" and report["lower_bound"] > 0


def test_an_altered_gamma_is_rejected(balcut):
    graph = graphs.union(graphs.clique(60), graphs.clique(9)) + graphs.from_edges(69, [(0, 60)])
    report = balcut.report("-graph", graphs.write("g.h5", graph), "-gamma", 0.06, "-certificate", "c.h5")
    assert report["outcome"] == "certificate" and report["balance"] > 0
    alter("/", "gamma", lambda gamma: gamma / 4, keep_digest=False)
    assert "digest" not in rejection(balcut)


def test_measure_and_weights_come_from_the_certificate(balcut):
    graph = graphs.random_graph(40, 200, seed=1, weighted=True)
    graphs.write("g.h5", graph, vertex_weights=np.arange(1.0, 41))
    report = balcut.report("-graph", "g.h5", "-measure", "vertices", "-weights", "pattern", "-out", "labels",
                           "-certificate", "c.h5")
    verdict = balcut.report(*VERIFY, ranks=2)
    assert (verdict["measure"], verdict["weights"]) == ("vertices", "pattern")
    assert verdict["conductance"] == report["conductance"]
    assert "-measure vertices" in rejection(balcut, "-measure", "volume")
    assert "-weights pattern" in rejection(balcut, "-weights", "file")
    graphs.write("g.h5", graph, vertex_weights=np.arange(2.0, 42))
    assert "digest" not in rejection(balcut)


def test_a_file_that_is_no_certificate_is_bad_input(balcut, claim):
    assert "g.h5" in balcut.error(*VERIFY, "-certificate", "g.h5", ranks=2)
    Path("c.h5").write_bytes(Path("c.h5").read_bytes()[:1000])
    assert "c.h5" in balcut.error(*VERIFY, ranks=2)


def test_an_overlap_claim_needs_its_alpha(balcut):
    graph = graphs.union(graphs.clique(60), graphs.clique(9)) + graphs.from_edges(69, [(0, 60)])
    balcut("-graph", graphs.write("g.h5", graph), "-gamma", 0.06, "-certificate", "c.h5")
    alter("/", "lower_bound", lambda bound: 0.0, keep_digest=False)
    with h5py.File("c.h5", "r+") as file:
        file[BETA].attrs["alpha"] = 0.0
    assert "0.8 gamma" in rejection(balcut)


def test_a_congestion_that_underflows_proves_nothing(balcut):
    """Times the weights, it would round up to the least subnormal number, which is nearly twice too much."""
    weight, congestion = 1.2e-16, 2.3e-308
    graphs.write("g.h5", graphs.barbell() * weight)
    balcut("-graph", "g.h5", "-method", "flow", "-certificate", "c.h5", "-out", "labels")
    alpha = 0.07 * (5e-324 / weight)
    with h5py.File("c.h5", "r+") as file:
        del file.attrs["digest"], file["flow/steps"]
        file["flow/steps"] = np.array([-1], "int32")
        file["flow/beta"][:] = 0
        file["flow/beta"].attrs["alpha"] = alpha
        file["flow"].attrs.update(congestion=congestion, spare=1.0)
        file.attrs["lower_bound"] = 0.047
    assert "no demand" in rejection(balcut)
