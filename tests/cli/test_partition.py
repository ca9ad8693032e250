"""Tests `partition` from the command line: its promises, and the inputs on which partitioners tend to fail."""
import math
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

import graphs


def partition(balcut, graph, parts, *options, weights=None, imbalance=0.03, ranks=1):
    """Runs with equal targets, checks every promise by a recount, and returns the labels and the report."""
    graphs.write("g.h5", graph, weights)
    report = balcut.report("partition", "-graph", "g.h5", "-parts", parts, "-imbalance", imbalance, "-out", "labels",
                           *options, ranks=ranks)
    labels = graphs.read_labels("labels")
    loads = np.bincount(labels, weights)
    assert len(labels) == graph.shape[0] and np.array_equal(np.unique(labels), range(parts))
    assert loads.max() <= (1 + imbalance) * math.ceil(loads.sum() / parts)
    assert report["parts"] == parts
    assert report["cut_weight"] == pytest.approx(graphs.cut_weight(graph, labels), rel=1e-12)
    assert report["imbalance"] == pytest.approx(loads.max() / loads.mean() - 1, abs=1e-12)
    assert [part["weight"] for part in report["part_weights"]] == pytest.approx(loads)
    assert 0 <= report["lower_bound"] <= report["cut_weight"]
    return labels, report


def refusal(balcut, graph, *options, weights=None, status=3, ranks=1):
    return balcut.error("partition", "-graph", graphs.write("g.h5", graph, weights), "-out", "labels", *options,
                        status=status, ranks=ranks)


@pytest.mark.slow
@pytest.mark.parametrize("graph, parts, cut", [
    (graphs.path(35), 7, 6), (graphs.clique(12), 3, 48), (graphs.clique(12), 7, 61), (graphs.path(3), 3, 2),
    (graphs.barbell(), 1, 0), (graphs.barbell(), 2, 1), (graphs.union(graphs.clique(5), graphs.clique(5)), 2, 0),
    (graphs.union(graphs.clique(20), graphs.clique(2)), 2, 99), (graphs.from_edges(5, [(0, 1)]), 2, 0),
    (graphs.from_edges(7, []), 2, 0), (graphs.from_edges(1, []), 1, 0), (graphs.clique(4, 2.0**30), 2, 2**32)])
def test_small_graphs_get_their_optimum(balcut, graph, parts, cut):
    assert partition(balcut, graph, parts)[1]["cut_weight"] == cut


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 1e-9, 1e12])
def test_the_scale_of_weights_does_not_matter(balcut, scale):
    labels, report = partition(balcut, graphs.cycle(4, scale * np.array([0.4, 0.001, 0.4, 0.001])), 2)
    assert labels[0] == labels[1] != labels[2] == labels[3]
    assert report["gap"] < 1.5


@pytest.mark.parametrize("graph, ranks", [(graphs.path(3), 5), (graphs.path(4, np.array([3.0, 1, 2])), 6)])
def test_empty_ranks_change_nothing(balcut, graph, ranks):
    assert np.array_equal(partition(balcut, graph, 2)[0], partition(balcut, graph, 2, ranks=ranks)[0])


@pytest.mark.parametrize("ranks", [2, pytest.param(7, marks=pytest.mark.slow)])
def test_a_grid_that_no_rank_may_gather_gives_the_same_bytes_twice(balcut, ranks):
    grid = sp.kronsum(sp.kronsum(graphs.path(6), graphs.path(6)), graphs.path(6), format="csr")
    first, second = (partition(balcut, grid, 8, "-preset", "fast", "-gather_limit", 0.01, ranks=ranks) for _ in "12")
    assert np.array_equal(first[0], second[0])
    assert first[1]["cut_weight"] <= 1.25 * 108


@pytest.mark.parametrize("targets, sizes", [("1,2,3", [2, 4, 6]), ("0.333,0.333,0.333", [4, 4, 4]), ("3,1", [9, 3])])
def test_targets_are_normalised_and_give_the_count(balcut, targets, sizes):
    report = balcut.report("partition", "-graph", graphs.write("g.h5", graphs.path(12)), "-targets", targets,
                           "-out", "labels")
    assert list(np.bincount(graphs.read_labels("labels"))) == sizes
    assert report["cut_weight"] == len(sizes) - 1


@pytest.mark.parametrize("options, words", [
    ([], "-parts"), (["-targets", "1,,2"], "positive numbers"), (["-targets", "1,0"], "'0'"),
    (["-targets", "1,nan"], "'nan'"), (["-targets", "1,2", "-parts", 3], "2 weights")])
def test_bad_options_are_refused(balcut, options, words):
    assert words in refusal(balcut, graphs.path(4), *options, status=2)


@pytest.mark.parametrize("graph, weights, options, words", [
    (graphs.path(3), None, ["-parts", 4], "the graph has 3"),
    (graphs.path(3), [2, 2, 2], ["-parts", 2], "cannot be packed into 2 parts within imbalance 0.03; imbalance 0.33"),
    (graphs.path(3), [5, 5, 5], ["-targets", "1,9"], "part 0 may weigh 2"),
    (graphs.star(6), None, ["-parts", 2, "-connected"], "does not prove that there is none; imbalance 0.5"),
    (graphs.from_edges(4, [(2, 3)]), None, ["-parts", 2, "-connected"], "3 components"),
    (graphs.from_edges(4, []), None, ["-parts", 2, "-certificate", "c.h5"], "nothing to certify")])
def test_what_cannot_be_met_exits_with_the_reason(balcut, graph, weights, options, words):
    assert words in refusal(balcut, graph, *options, weights=weights)


def test_a_heavy_vertex_is_named_with_the_imbalance_that_it_needs(balcut):
    message = refusal(balcut, graphs.path(2), "-parts", 2, weights=[1, 5], ranks=2)
    assert "vertex 2 " in message and "at least 0.666667" in message
    partition(balcut, graphs.path(2), 2, weights=[1, 5], imbalance=0.666667)


def test_it_says_which_weights_it_balances(balcut):
    Path("g.graph").write_text("4 3 010 2\n3 1 2\n1 1 1 3\n1 1 2 4\n1 1 3\n")
    assert "only the first" in balcut("partition", "-graph", "g.graph", "-parts", 2, "-out", "labels").stderr
    assert Path("labels").read_text() in ("0\n1\n1\n1\n", "1\n0\n0\n0\n")
    graphs.write("g.h5", graphs.path(4), np.zeros(4))
    assert "numbers of vertices" in balcut("partition", "-graph", "g.h5", "-parts", 2, "-out", "labels").stderr
    assert list(np.bincount(graphs.read_labels("labels"))) == [2, 2]


def test_connected_parts(balcut):
    graph = (graphs.random_graph(600, 200, 1) + graphs.path(600)).sign()
    labels = partition(balcut, graph, 9, "-connected", "-preset", "fast", ranks=2)[0]
    assert all(connected_components(graph[labels == part][:, labels == part])[0] == 1 for part in range(9))


@pytest.mark.parametrize("targets", ["1,1", "1,3"])
def test_verify_accepts_the_proof_of_a_bisection(balcut, targets):
    graphs.write("g.h5", graphs.torus(16), np.arange(256) % 3 + 1)
    report = balcut.report("partition", "-graph", "g.h5", "-targets", targets, "-out", "labels", "-certificate", "c.h5",
                           ranks=2)
    proved = balcut.report("verify", "-graph", "g.h5", "-certificate", "c.h5", "-labels", "labels")
    lightest_part = 511 - max(part["limit"] for part in report["part_weights"])
    assert report["lower_bound"] <= math.ceil(proved["lower_bound"] * lightest_part)
    assert 1 <= report["gap"] == report["cut_weight"] / report["lower_bound"] < 2.5


def test_a_time_limit_still_gives_a_partition(balcut):
    assert partition(balcut, graphs.torus(60), 5, "-preset", "strong", "-time_limit", 1e-6)[1]["timed_out"]


@pytest.mark.slow
def test_a_star_with_a_million_leaves(balcut):
    report = partition(balcut, graphs.star(10**6), 8, "-preset", "fast", "-bound", "none", ranks=2)[1]
    assert report["cut_weight"] <= 875_000
    assert report["peak_memory_bytes"]["sum"] < 4e8


@pytest.mark.slow
def test_small_components_help_the_balance(balcut):
    pairs = graphs.from_edges(200_000, np.arange(200_000).reshape(-1, 2))
    assert partition(balcut, graphs.union(graphs.torus(200), pairs), 4, ranks=2)[1]["cut_weight"] == 0


@pytest.mark.slow
def test_a_mesh_is_cut_better_than_by_gpmetis(balcut, data):
    report = balcut.report("partition", "-graph", data / "meshes/4elt.graph", "-parts", 8)
    assert report["cut_weight"] < 570  # gpmetis cuts 634
