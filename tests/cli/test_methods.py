"""Tests `sparsest`, the flow methods, directed cuts, and their certificates."""
import re
import shutil

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

import graphs

FLOW_METHODS = ["flow", "chain", "multiflow"]
SOLVE = ["-graph", "g.h5", "-out", "labels", "-certificate", "c.h5"]
VERIFY = ["verify", "-graph", "g.h5", "-certificate", "c.h5", "-labels", "labels"]


def lollipop():
    """K12 with a tail of six vertices: the sparsest cut takes the tail, and is far from balanced."""
    return graphs.union(graphs.clique(12), graphs.path(6)) + graphs.from_edges(18, [(11, 12)])


def roach(rungs):
    """Guattery and Miller's ladder with two antennae."""
    rails = graphs.union(graphs.path(2 * rungs), graphs.path(2 * rungs))
    return rails + graphs.from_edges(4 * rungs, [(v, 2 * rungs + v) for v in range(rungs, 2 * rungs)])


def tree_cross_path(tree_vertices, length):
    """Guattery and Miller's product of a path with two binary trees that are joined at the roots."""
    tree = graphs.from_edges(tree_vertices, [(v, (v - 1) // 2) for v in range(1, tree_vertices)])
    trees = graphs.union(tree, tree) + graphs.from_edges(2 * tree_vertices, [(0, tree_vertices)])
    return sp.kronsum(trees, graphs.path(length), format="csr")


def fiedler_sweep(graph):
    """Returns, for each prefix of the Fiedler vector's order, the cut weight over the size of the smaller side."""
    count = graph.shape[0]
    places = np.argsort(np.argsort(np.linalg.eigh(np.diag(graphs.degrees(graph)) - graph.toarray())[1][:, 1]))
    return [graphs.cut_weight(graph, (places < size) * 1) / min(size, count - size) for size in range(1, count)]


def write_arcs(arcs):
    np.savetxt("g.txt", np.column_stack(arcs.nonzero()), fmt="%d")


def two_cliques(*bridges):
    tails, heads = zip(*bridges)
    arcs = sp.csr_matrix(([1] * len(tails), (tails, heads)), (15, 15))
    return graphs.union(graphs.clique(9), graphs.clique(6)) + arcs


def assert_recounts(report, graph, measure=None):
    for key, value in graphs.recount(graph, graphs.read_labels("labels"), measure).items():
        assert report[key] == pytest.approx(value)


@pytest.mark.slow
@pytest.mark.parametrize("method, measure, ranks", [
    ("heat", "volume", 1), ("heat", "vertices", 3), ("flow", "volume", 3),
    ("chain", "vertices", 1), ("multiflow", "volume", 1)])
def test_the_sparsest_cut_needs_no_balance(balcut, method, measure, ranks):
    graphs.write("g.h5", lollipop())
    choice = [] if method == "heat" else ["-method", method]
    report = balcut.report("sparsest", *SOLVE, "-measure", measure, *choice, ranks=ranks)
    assert graphs.read_labels("labels").tolist() == [0] * 12 + [1] * 6
    assert_recounts(report, lollipop(), None if measure == "volume" else np.ones(18))
    assert report["method"] == method and report["requested_balance"] == 0
    assert report["conductance"] / 4 <= report["lower_bound"] <= report["conductance"]
    assert balcut.report(*VERIFY)["lower_bound"] == report["lower_bound"]


@pytest.mark.parametrize("method", ["heat", "flow"])
def test_the_sparsest_cut_of_a_disconnected_graph_is_free(balcut, method):
    graphs.write("g.h5", graphs.union(graphs.clique(20), graphs.clique(2), graphs.from_edges(1, [])))
    report = balcut.report("sparsest", *SOLVE, "-method", method, ranks=2)
    assert report["conductance"] == report["lower_bound"] == 0 and report["balance"] == pytest.approx(2 / 382)
    assert balcut.report(*VERIFY, ranks=2)["verified"]


def test_sparsest_refuses_a_balance_and_a_graph_without_edges(balcut):
    graphs.write("g.h5", graphs.from_edges(3, []))
    assert "-balance" in balcut.error("sparsest", *SOLVE, "-balance", 0.1)
    assert "no conductance" in balcut.error("sparsest", *SOLVE, status=3)


@pytest.mark.parametrize("method", FLOW_METHODS)
def test_each_method_cuts_a_torus_and_proves_its_own_bound(balcut, method):
    graphs.write("g.h5", graphs.torus(16))
    report = balcut.report(*SOLVE, "-method", method, "-refine", "none", ranks=2)
    assert_recounts(report, graphs.torus(16))
    assert report["sweep_conductance"] == report["conductance"] <= 1.25 * 32 / 512
    assert report["bound_kind"] == "flow" and 32 / 512 / 3 <= report["lower_bound"] <= 32 / 512
    assert report["branches"]["cut"] > 0 and report["branches"]["flow"] > 0 and report["trees"] == 0
    assert balcut.report(*VERIFY, ranks=3)["lower_bound"] == report["lower_bound"]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["cut", "sparsest"])
def test_flow_finds_what_the_fiedler_vector_misses(balcut, command):
    options = [command, *SOLVE, "-method", "flow", "-refine", "none", "-measure", "vertices", "-bound", "none"]
    graphs.write("g.h5", roach(20))
    assert fiedler_sweep(roach(20))[39] == 20 / 40
    assert balcut.report(*options)["conductance"] == pytest.approx(2 / 40)
    product = tree_cross_path(15, 20)
    graphs.write("g.h5", product)
    assert min(fiedler_sweep(product)) == pytest.approx(30 / 300)
    assert balcut.report(*options)["conductance"] == pytest.approx(20 / 300)


@pytest.mark.slow
def test_a_tight_bound_lets_other_kinds_compete(balcut):
    graphs.write("g.h5", graphs.torus(12))
    own = balcut.report(*SOLVE, "-method", "flow", "-preset", "fast")
    tight = balcut.report(*SOLVE, "-method", "flow", "-preset", "fast", "-bound", "tight")
    assert tight["lower_bound"] > own["lower_bound"] and tight["trees"] > 0
    assert balcut.report(*VERIFY)["bound_kind"] == tight["bound_kind"]


def test_a_time_limit_leaves_a_cut_and_a_true_bound(balcut):
    graphs.write("g.h5", graphs.torus(16))
    report = balcut.report(*SOLVE, "-method", "chain", "-time_limit", 1e-9, ranks=2)
    assert report["timed_out"] and report["balance"] >= 0.25
    assert balcut.report(*VERIFY)["verified"]


@pytest.mark.slow
def test_slepc_s_own_solver_plays_the_same_game(balcut):
    graphs.write("g.h5", graphs.barbell())
    report = balcut.report(*SOLVE, "-method", "flow", "-preset", "fast", "-mfn_type", "krylov", ranks=2)
    assert report["sweep_conductance"] == pytest.approx(1 / 21) and report["gap"] < 3


@pytest.mark.parametrize("options, words", [
    (["-method", "flow", "-gamma", 0.1], "-gamma"), (["-directed", "-gamma", 0.1], "-gamma"),
    (["-directed", "-method", "heat"], "-directed"), (["-directed", "-method", "multiflow"], "-directed"),
    (["-method", "chain", "-single_level"], "-single_level")])
def test_senseless_combinations_are_refused_before_reading(balcut, options, words):
    (balcut.folder / "g.h5").write_text("no graph")
    assert words in balcut.error(*SOLVE, *options)


def test_the_memory_needed_is_named_before_the_work(balcut):
    graphs.write("g.h5", graphs.torus(60))
    result = balcut(*SOLVE, "-method", "flow", "-gather_limit", 1, "-verbose", ranks=2, status=3)
    assert "round" not in result.stderr and "-gather_limit" in result.stderr
    needed = re.search(r"about (\d+) MB on rank 0", result.stderr)[1]
    result = balcut(*SOLVE, "-method", "flow", "-gather_limit", needed)
    assert "fill rank 0" in result.stderr and "(flow)" in result.stdout


@pytest.mark.parametrize("options, ranks", [(["cut"], 3), (["sparsest", "-method", "chain"], 1)])
def test_a_directed_cut_counts_the_arcs_from_1_to_0(balcut, options, ranks):
    write_arcs(two_cliques((0, 9), (10, 1), (11, 2), (12, 3)))
    files = ["-graph", "g.txt", "-certificate", "c.h5"]
    report = balcut.report(*options, *files, "-out", "labels", "-directed", ranks=ranks)
    assert graphs.read_labels("labels").reshape(15, -1)[:, -1].tolist() == [1] * 9 + [0] * 6
    assert report["cut_weight"] == 1 and report["conductance"] == pytest.approx(1 / 64)
    assert report["method"] == ("chain" if "chain" in options else "flow") and report["strong_components"] == 1
    assert 1 / 64 / 3 <= report["lower_bound"] <= 1 / 64
    assert balcut.report("verify", *files, "-labels", "labels", ranks=2)["directed"]
    recount = balcut.report("evaluate", "-graph", "g.txt", "-directed", "-labels", "labels")
    assert recount["conductance"] == report["conductance"] and recount["cut_fraction"] == pytest.approx(1 / 106)
    write_arcs(two_cliques((9, 0), (1, 10), (2, 11), (3, 12)))
    assert "another graph" in balcut.error("verify", *files, status=3)


def test_a_directed_cut_without_weight_is_explained(balcut):
    write_arcs(two_cliques((9, 0), (10, 1)))
    summary = balcut("-graph", "g.txt", "-directed", "-certificate", "c.h5", ranks=2).stdout
    assert "not strongly connected (2 strong components)" in summary and len(summary.splitlines()) <= 10
    assert balcut.report("verify", "-graph", "g.txt", "-certificate", "c.h5")["conductance"] == 0


@pytest.mark.slow
def test_a_real_digraph_gets_a_bound(balcut, data):
    files = ["-graph", data / "networks/email-Eu-core.txt", "-certificate", "c.h5"]
    report = balcut.report(*files, "-directed")
    assert report["gap"] < 2.5 and balcut.report("verify", *files)["lower_bound"] == report["lower_bound"]


@pytest.fixture(scope="module")
def original(module_balcut):
    graphs.write(module_balcut.folder / "g.h5", graphs.random_graph(300, 900, 1, weighted=True))
    module_balcut(*SOLVE, "-method", "chain", ranks=2)
    return module_balcut.folder


@pytest.mark.slow
def test_the_same_run_gives_the_same_bytes(balcut, original):
    shutil.copy(original / "g.h5", "g.h5")
    balcut(*SOLVE, "-method", "chain", ranks=2)
    assert (balcut.folder / "c.h5").read_bytes() == (original / "c.h5").read_bytes()


def scale(owner, name, factor):
    owner.attrs[name] = owner.attrs[name] * factor


def set_word(file, index, value):
    file["flow/steps"][index] = value


def keep_words(file, count, *more):
    steps = np.array([*file["flow/steps"][:count], *more], np.int32)
    del file["flow/steps"]
    file["flow/steps"] = steps


@pytest.mark.parametrize("alter, words", [
    (lambda file: keep_words(file, None, 0, 2**31 - 1), "overloaded"),
    (lambda file: scale(file["flow"], "congestion", 0.999), "overloaded"),
    (lambda file: scale(file, "lower_bound", 1.001), "claimed lower bound"),
    (lambda file: (scale(file, "lower_bound", 1.05), scale(file["flow/beta"], "alpha", 1.1)),
     "not shown to be a lower bound"),
    (lambda file: keep_words(file, 2), "not shown to be a lower bound"),
    (lambda file: keep_words(file, 0), "rejected"),
    (lambda file: set_word(file, 0, 10**6), "no move along an arc"),
    (lambda file: scale(file["flow"], "congestion", np.nan), "not finite"),
    (lambda file: scale(file["flow"], "recipe", 0), "recipe 0")])
def test_false_flow_claims_are_rejected_for_their_own_reason(balcut, original, alter, words):
    shutil.copytree(original, balcut.folder, dirs_exist_ok=True)
    with h5py.File("c.h5", "r+") as file:
        del file.attrs["digest"]
        alter(file)
    assert words in balcut.error(*VERIFY, status=3, ranks=2 if words == "overloaded" else 1)


@pytest.mark.slow
def test_semirandom_reports_its_scales_and_verifies(balcut):
    balcut("generate", "-model", "semirandom", "-adversary", "all", "-vertices", 3000, "-out", "g.h5", "-truth", "t")
    planted = graphs.recount(graphs.read("g.h5"), graphs.read_labels("t"))["conductance"]
    files = ["-graph", "g.h5", "-certificate", "c.h5"]
    report = balcut.report(*files, "-method", "semirandom", "-preset", "fast", ranks=2)
    assert report["method"] == "semirandom" and report["sweep_conductance"] <= 1.05 * planted
    assert report["scales"][0]["balls"] > 0 and report["scales"][0]["edges_removed"] > 0
    balcut("verify", *files)
