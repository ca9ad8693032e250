"""Tests `cut` from the command line: its promises, and the inputs on which partitioners tend to fail."""
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import graphs


def cut(balcut, graph, *options, ranks=1, vertex_weights=None):
    """Cuts the graph, checks all that holds for any graph, and returns the report and the labels."""
    graphs.write("g.h5", graph, vertex_weights)
    report = balcut.report("-graph", "g.h5", "-out", "labels", *options, ranks=ranks)
    labels = graphs.read_labels("labels")
    measure = graphs.degrees(graph) if vertex_weights is None else vertex_weights
    assert len(labels) == graph.shape[0] and set(labels) == {0, 1}
    assert measure[labels == 1].sum() <= measure[labels == 0].sum() * (1 + 1e-12)
    for key, value in graphs.recount(graph, labels, measure).items():
        assert report[key] == pytest.approx(value, rel=1e-12, abs=0)
    assert report["outcome"] == "cut" and report["balance"] >= report["requested_balance"] * (1 - 1e-12)
    assert 0 <= report["lower_bound"] <= report["conductance"]
    return report, labels


def test_the_barbell_is_cut_at_its_bridge(balcut):
    report, _ = cut(balcut, graphs.barbell(), ranks=2)
    assert report["conductance"] == 1 / 21 and report["gap"] < 1.05
    assert report["gap"] == report["conductance"] / report["lower_bound"]
    assert report["sweep_conductance"] >= report["conductance"] and report["timed_out"] is False
    assert {"rounds", "matvecs", "trees"} <= set(report)


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["-gamma", 0.01], ["-gamma", 0.5]])
def test_the_summary_is_short_and_whole(balcut, options):
    summary = balcut("-graph", graphs.write("g.h5", graphs.barbell()), *options, ranks=2).stdout
    assert len(summary.splitlines()) <= 10
    for topic in ["cut weight", "conductance", "balance", "lower bound"] + ["outcome"] * bool(options):
        assert summary.count(f"\n{topic} ") == 1


def test_without_a_bound_there_is_no_gap(balcut):
    report, _ = cut(balcut, graphs.torus(8), "-bound", "none")
    assert (report["lower_bound"], report["bound_kind"], report["gap"]) == (0, "none", None)


def test_separate_halves_cost_nothing(balcut):
    report, _ = cut(balcut, graphs.union(graphs.clique(5), graphs.clique(5)), ranks=2)
    assert (report["conductance"], report["lower_bound"], report["gap"]) == (0, 0, 1)


def test_a_free_cut_does_not_excuse_the_balance(balcut):
    _, labels = cut(balcut, graphs.union(graphs.clique(20), graphs.clique(2)), ranks=2)
    assert set(labels[:20]) == {0, 1}


@pytest.mark.slow
@pytest.mark.parametrize("graph, ranks", [(graphs.path(3), 5), (graphs.path(4, [3, 0.5, 2]), 6)])
def test_more_ranks_than_vertices_change_nothing(balcut, graph, ranks):
    alone, alone_labels = cut(balcut, graph)
    crowd, crowd_labels = cut(balcut, graph, ranks=ranks)
    assert crowd["conductance"] == alone["conductance"] and list(crowd_labels) == list(alone_labels)


@pytest.mark.slow
@pytest.mark.parametrize("ranks", [1, 2, 3, 5, 7, 9])
def test_a_cube_on_any_ranks(balcut, ranks):
    line = graphs.path(6)
    report, _ = cut(balcut, sp.kronsum(sp.kronsum(line, line), line, format="csr"), ranks=ranks)
    assert report["conductance"] <= 1.1 * 36 / 540 and report["gap"] < 1.3


@pytest.mark.slow
def test_two_runs_give_the_same_bytes(balcut):
    graphs.write("g.h5", graphs.torus(16))
    for run in "ab":
        balcut("-graph", "g.h5", "-out", f"{run}.txt", "-certificate", f"{run}.h5", ranks=2)
    assert Path("a.txt").read_bytes() == Path("b.txt").read_bytes()
    assert Path("a.h5").read_bytes() == Path("b.h5").read_bytes()


@pytest.mark.parametrize("vertices, edge", [(5, (0, 1)), (4, (2, 3))])
def test_isolated_vertices_get_labels(balcut, vertices, edge):
    assert cut(balcut, graphs.from_edges(vertices, [edge]), ranks=2)[0]["conductance"] == 1


@pytest.mark.parametrize("text", ["0 0\n", "1 0\n\n", "3 0\n\n\n\n", "2 1 1\n2 0\n1 0\n"])
def test_a_graph_without_conductance_is_explained(balcut, text):
    Path("g.graph").write_text(text)
    assert "conductance" in balcut.error("-graph", "g.graph", "-out", "labels", ranks=2, status=3)


def test_an_impossible_balance_leaves_files_alone(balcut):
    Path("labels").write_text("older\n")
    graphs.write("g.h5", graphs.clique(3))
    message = balcut.error("-graph", "g.h5", "-balance", 0.5, "-out", "labels", "-certificate", "c.h5",
                           "-report", "r.json", ranks=3, status=3)
    assert "balance" in message and Path("labels").read_text() == "older\n"


def test_a_bad_index_on_the_last_rank_ends_all(balcut):
    graph = graphs.torus(8)
    graph.indices[-1] = 64
    assert "g.h5" in balcut.error("-graph", graphs.write("g.h5", graph), "-out", "labels", ranks=3)


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 1e-9, 1e12])
def test_the_scale_of_weights_does_not_matter(balcut, scale):
    _, labels = cut(balcut, graphs.cycle(4, scale * np.array([0.4, 0.001, 0.4, 0.001])))
    assert labels[0] == labels[1] != labels[2] == labels[3]


def test_cut_weights_do_not_overflow(balcut):
    assert cut(balcut, graphs.clique(4, 2.0**30))[0]["cut_weight"] == 2**32


@pytest.mark.slow
@pytest.mark.parametrize("graph, optimum", [(graphs.cycle(4), 1 / 2), (graphs.clique(5), 3 / 4),
                                            (graphs.clique(12), 6 / 11)])
def test_repeated_eigenvalues(balcut, graph, optimum):
    assert cut(balcut, graph, "-seed", 11)[0]["conductance"] == pytest.approx(optimum)


@pytest.mark.slow
def test_a_huge_star(balcut):
    report, _ = cut(balcut, graphs.star(10**6), ranks=2)
    assert report["conductance"] == 1 and report["peak_memory_bytes"]["sum"] < 1.2e9


@pytest.mark.slow
def test_small_components_help_the_balance(balcut):
    """The small components hold a fifth of the volume.

    That is too little for a cut of weight 0, but most of what the smaller side needs."""
    giant = graphs.random_graph(20000, 400000, seed=1)
    report, labels = cut(balcut, graphs.union(giant, sp.kron(sp.identity(100000), graphs.path(2))), ranks=2)
    assert labels[20000:].mean() > 0.99 and report["conductance"] < 0.18


@pytest.mark.parametrize("weighted", [False, True])
def test_the_measure_may_be_vertices(balcut, weighted):
    graph = graphs.union(graphs.clique(10), graphs.path(30)) + graphs.from_edges(40, [(9, 10)])
    if weighted:
        report, _ = cut(balcut, graph, "-measure", "vertices", ranks=2,
                        vertex_weights=np.array([6.0] * 10 + [2.0] * 30))
    else:
        report = balcut.report("-graph", graphs.write("g.h5", graph), "-measure", "vertices", ranks=2)
    assert (report["conductance"], report["balance"]) == (1 / 60 if weighted else 1 / 20, 0.5)


@pytest.mark.slow
def test_planted_parts_are_found_among_whiskers(balcut):
    balcut("generate", "-model", "whiskers", "-vertices", 2000, "-out", "w.h5", "-truth", "truth")
    report, labels = cut(balcut, graphs.read("w.h5"), ranks=2)
    agreement = np.mean(labels == graphs.read_labels("truth"))
    assert max(agreement, 1 - agreement) > 0.95 and report["gap"] < 1.5


@pytest.mark.slow
@pytest.mark.parametrize("options", ["-mfn_type krylov", "-mfn_type expokit", "-preset fast",
                                     "-preset strong", "-bound tight"])
def test_each_setting_cuts_a_torus(balcut, options):
    report, _ = cut(balcut, graphs.torus(20), *options.split())
    assert report["conductance"] <= 1.1 * 40 / 800 and report["gap"] < 1.3


def test_a_time_limit_still_gives_a_cut_that_verifies(balcut):
    report, _ = cut(balcut, graphs.torus(40), "-time_limit", 1e-9, "-certificate", "c.h5", ranks=2)
    assert report["timed_out"] is True
    assert balcut.report("verify", "-graph", "g.h5", "-certificate", "c.h5")["verified"]


@pytest.mark.parametrize("options, ranks", [("-single_level", 1), ("-single_level", 2), ("-method flow", 1),
                                            ("-method semirandom", 1), ("-gamma 1e-5", 1)])
def test_timed_out_tells_whether_the_limit_cut_the_search_short(balcut, options, ranks):
    arguments = ["-graph", graphs.write("g.h5", graphs.barbell()), "-bound", "none", *options.split()]
    assert balcut.report(*arguments, "-time_limit", 1e-9, ranks=ranks)["timed_out"] is True
    assert balcut.report(*arguments, "-time_limit", 1e9, ranks=ranks)["timed_out"] is False


@pytest.mark.parametrize("measure, weight", [("volume", 1.0), ("vertices", 1e-6)])
def test_decision_mode_is_undecided_if_its_cut_is_too_dense(balcut, measure, weight):
    """Under the vertex measure, the conductance and the threshold shrink with the edge weights."""
    files = ["-graph", graphs.write("g.h5", graphs.torus(40) * weight), "-certificate", "c.h5"]
    report = balcut.report(*files, "-gamma", 1e-5 * weight, "-time_limit", 1e-9, "-measure", measure,
                           "-plot", "plot.svg", ranks=2)
    assert report["outcome"] == "undecided" and report["timed_out"] and report["balance"] >= 0.25
    assert ": undecided. " in (balcut.folder / "plot.svg").read_text()
    assert balcut.report("verify", *files)["outcome"] == "undecided"
    assert "undecided at gamma" in balcut("verify", *files).stdout


def test_decision_mode_finds_a_cut_far_below_gamma(balcut):
    graph = graphs.union(graphs.clique(30), graphs.clique(30)) + graphs.from_edges(60, [(0, 59)])
    report, _ = cut(balcut, graph, "-gamma", 0.05, ranks=2)
    assert report["gamma"] == 0.05 and report["cut_weight"] == 1


def test_decision_mode_certifies_an_expander_with_a_whisker(balcut):
    graph = graphs.union(graphs.random_graph(600, 6000, seed=5), graphs.clique(12))
    graphs.write("g.h5", graph + graphs.from_edges(612, [(0, 600)]))
    report = balcut.report("-graph", "g.h5", "-gamma", 0.05, "-out", "labels", "-certificate", "c.h5",
                           ranks=2)
    assert report["outcome"] == "certificate" and report["alpha"] >= 0.8 * 0.05 and report["gap"] is None
    assert graphs.read_labels("labels")[600:].all() and report["balance"] < 0.25 / 4
    summary = balcut("verify", "-graph", "g.h5", "-certificate", "c.h5", "-labels", "labels", ranks=3).stdout
    assert "mu(S & C)/mu(C) >=" in summary and len(summary.splitlines()) <= 10


def read_snap(path):
    """Returns the ids of an edge list in ascending order, and its graph without loops and repeated edges."""
    ids, ends = np.unique(np.loadtxt(path, dtype=np.int64), return_inverse=True)
    ends = ends.reshape(-1, 2)
    return ids, graphs.from_edges(len(ids), ends[ends[:, 0] != ends[:, 1]]).sign()


@pytest.mark.slow
@pytest.mark.parametrize("name, ceiling, floor", [("email-Enron.txt.gz", 0.125, 0.045),
                                                  ("ca-HepPh.txt", 0.061, 0.024)])
def test_real_networks(balcut, data, name, ceiling, floor):
    graph = data / "networks" / name
    report = balcut.report("-graph", graph, "-out", "labels", "-certificate", "c.h5", ranks=2)
    ids, adjacency = read_snap(graph)
    labelled = np.loadtxt("labels", dtype=np.int64)
    assert np.array_equal(labelled[:, 0], ids)
    for key, value in graphs.recount(adjacency, labelled[:, 1]).items():
        assert report[key] == pytest.approx(value, rel=1e-12)
    assert report["balance"] >= 0.25 and floor <= report["lower_bound"] <= report["conductance"] <= ceiling
    assert balcut.report("verify", "-graph", graph, "-certificate", "c.h5", "-labels", "labels")["verified"]


@pytest.mark.parametrize("command", ["cut", "sparsest -method flow", "decompose -phi 0.1", "partition -parts 2"])
def test_degrees_that_rounding_would_lose_are_refused(balcut, command):
    graph = graphs.union(graphs.clique(4, 1e200), graphs.clique(4, 1e-200)) + graphs.from_edges(8, [(3, 4)]) * 1e-250
    assert "scale the weights" in balcut.error(*command.split(), "-graph", graphs.write("g.h5", graph), ranks=2)


def test_the_summary_rounds_no_claim_in_its_favour(balcut):
    report = balcut.report("-graph", graphs.write("g.h5", graphs.torus(9)), "-balance", 0.2500004)
    summary = balcut("-graph", "g.h5", "-balance", 0.2500004).stdout
    shown = {line[:12].strip(): line[12:].split()[0].rstrip(":") for line in summary.splitlines()}
    assert "at least 0.2500004 " in summary
    assert float(shown["lower bound"]) <= report["lower_bound"] and float(shown["gap"]) >= report["gap"]
