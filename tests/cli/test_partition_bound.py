"""The bound of `partition` for more than two parts: its report, its certificate, and forgeries of that."""
import shutil

import h5py
import numpy as np
import pytest

import graphs
import hashes
from conftest import stop_at

GRAPH = ("-graph", "g.h5")
NO_COPY = ("-gather_limit", 0.001)


def prove(balcut, *options, ranks=1):
    return balcut.report("partition", *GRAPH, "-preset", "fast", "-out", "labels", "-certificate", "c.h5", *options,
                         ranks=ranks)


def assert_verifies(balcut, report, *options, ranks=1):
    checked = balcut.report("verify", *GRAPH, "-certificate", "c.h5", "-labels", "labels", *options, ranks=ranks)
    assert checked["verified"] and checked["failure_probability"] == 0
    for key in ("parts", "cut_weight", "lower_bound", "bound_kind", "gap", "part_limit"):
        assert checked[key] == report[key]


@pytest.mark.parametrize("options, ranks, checking_ranks", [((), 1, 3), (NO_COPY, 3, 1)])
def test_a_proof_verifies_on_other_ranks(balcut, options, ranks, checking_ranks):
    graphs.write("g.h5", graphs.torus(24), np.arange(576) % 3 + 0.5)
    report = prove(balcut, "-targets", "2,2,2,3,3", *options, ranks=ranks)
    assert report["bound_kind"] == "routing" and 1 <= report["gap"] == report["cut_weight"] / report["lower_bound"] < 6
    assert report["part_limit"] == pytest.approx(max(part["limit"] for part in report["part_weights"]))
    assert_verifies(balcut, report, *(() if options else NO_COPY), ranks=checking_ranks)


@pytest.mark.slow
@pytest.mark.parametrize("parts, first_level", [(4, 0), (32, 1)])
def test_a_mesh_with_a_large_cut_gets_electrical_flows(balcut, parts, first_level):
    graphs.write("g.h5", graphs.dense_mesh(20))
    report = prove(balcut, "-parts", parts, "-preset", "default", ranks=2)
    assert report["bound_kind"] == "electrical" and 1 <= report["gap"] < 7
    assert_verifies(balcut, report, ranks=3)
    with h5py.File("c.h5", "r+") as file:
        assert file["electrical"].attrs["first_level"] == first_level
        file["limits"][0] *= 2
        file.attrs["digest"] = np.uint64(hashes.digest(file))
    assert "electrical flows give" in balcut.error("verify", *GRAPH, "-certificate", "c.h5", status=3)


def test_a_tight_bound_proves_an_optimum(balcut):
    graphs.write("g.h5", graphs.path(60))
    report = prove(balcut, "-parts", 3, "-imbalance", 0, "-bound", "tight")
    assert report["lower_bound"] == report["cut_weight"] == 2 and not report["timed_out"]


@pytest.mark.slow
def test_weights_of_many_magnitudes_get_a_bound(balcut):
    random = np.random.default_rng(1)
    edges = np.transpose(graphs.torus(16).nonzero())
    edges = edges[edges[:, 0] < edges[:, 1]]
    graphs.write("g.h5", graphs.from_edges(256, edges, 10 ** random.uniform(-4, 4, len(edges))))
    report = prove(balcut, "-parts", 5, "-bound", "tight")
    assert 1 <= report["gap"] < 10
    assert_verifies(balcut, report, ranks=2)


@pytest.mark.parametrize("graph, options", [(graphs.torus(6), ("-parts", 3, "-bound", "none")),
                                            (graphs.torus(6), ("-parts", 3, "-imbalance", 5)),
                                            (graphs.torus(6), ("-parts", 1)),
                                            (graphs.union(graphs.path(4), graphs.path(4)),
                                             ("-parts", 3, "-imbalance", 1))])
def test_a_certificate_without_a_bound(balcut, graph, options):
    graphs.write("g.h5", graph)
    report = prove(balcut, *options)
    assert report["lower_bound"] == 0 and report["bound_kind"] == "none"
    assert_verifies(balcut, report)


@pytest.mark.slow
def test_a_stopped_proof_resumes_on_other_ranks(balcut):
    graphs.write("g.h5", graphs.torus(12))
    options = ("-parts", 4, "-bound", "tight", "-checkpoint", "state.h5", "-verbose")
    balcut("partition", *GRAPH, "-preset", "fast", *options, status=75, environment=stop_at("round 64 of funnels"))
    report = prove(balcut, *options, ranks=2)
    assert report["resumed"] and report["gap"] < 1.5
    assert_verifies(balcut, report)


@pytest.mark.slow
def test_stopped_electrical_flows_resume_on_other_ranks(balcut):
    graphs.write("g.h5", graphs.dense_mesh(20))
    options = ("-parts", 4, "-checkpoint", "state.h5", "-verbose", "-certificate", "c.h5", "-out", "labels")
    balcut("partition", *GRAPH, *options, status=75, environment=stop_at("round 1 of electrical"))
    progress = balcut("partition", *GRAPH, *options, ranks=2).stderr
    assert "round 2 of electrical" in progress and "round 1 of electrical" not in progress
    checked = balcut.report("verify", *GRAPH, "-certificate", "c.h5")
    assert checked["bound_kind"] == "electrical" and checked["gap"] < 3


@pytest.fixture(scope="module")
def sound(module_balcut):
    graphs.write(module_balcut.folder / "g.h5", graphs.torus(12))
    prove(module_balcut, "-parts", 4)
    return module_balcut.folder


# An object, one of its attributes or None for all its entries, the change, and the reason for the rejection.
FORGERIES = [
    ("/", "lower_bound", lambda x: x + 2, "it proves a lower bound of"),
    ("/", "lower_bound", lambda x: np.nan, "it proves a lower bound of"),
    ("/", "cut_weight", lambda x: x - 1, "the labels cut"),
    ("/", "measure_checksum", lambda x: x ^ np.uint64(1), "other vertex weights"),
    ("labels", None, lambda x: x - 1, "not one of its 4 parts"),
    ("labels", None, lambda x: x // 2, "its limit is"),
    ("limits", None, lambda x: x / 2, "its limit is"),
    ("limits", None, lambda x: x + 8, "it proves a lower bound of|fits into one part"),
    ("limits", None, lambda x: x * 1e300, "fits into one part"),
    ("funnels", "recipe", lambda x: 2, "recipe 2"),
    ("funnels", "mass_exponent", lambda x: x + 9, "mass_exponent"),
    ("funnels", "branches", lambda x: 2**40, "shape"),
    ("funnels", "shrink", lambda x: 1, "shape"),
    ("funnels", "core", lambda x: 0, "shape"),
    ("funnels", "congestion", lambda x: x / 4, "it proves a lower bound of"),
    ("funnels", "congestion", lambda x: -x, "congestion"),
    ("funnels/decay", None, lambda x: -x, "round 0"),
    ("funnels/base", None, lambda x: x * np.nan, "round 0"),
    ("funnels/tolerance", None, lambda x: x + 256, "round 0"),
    ("funnels/offset", None, lambda x: x + 1e300, "fits into one part"),
    ("funnels/ends", None, lambda x: np.append(x[:-1] * 0, x[-1]), "round 0"),
    ("funnels/roots", None, lambda x: x + 144, "not a vertex"),
    ("funnels/roots", None, lambda x: x * 0, "it proves a lower bound of|fits into one part"),
]


@pytest.mark.parametrize("path, attribute, change, reasons", FORGERIES)
def test_a_forgery_with_a_right_digest_is_rejected(balcut, sound, path, attribute, change, reasons):
    for name in ("g.h5", "c.h5"):
        shutil.copy(sound / name, name)
    with h5py.File("c.h5", "r+") as file:
        if attribute:
            file[path].attrs[attribute] = change(file[path].attrs[attribute])
        else:
            file[path][:] = change(file[path][:])
        file.attrs["digest"] = np.uint64(hashes.digest(file))
    message = balcut.error("verify", *GRAPH, "-certificate", "c.h5", status=3, ranks=2 if path == "labels" else 1)
    assert any(reason in message for reason in reasons.split("|"))


def test_other_labels_are_rejected(balcut, sound):
    np.savetxt("labels", np.roll(graphs.read_labels(sound / "labels"), 1), "%d")
    assert "differs from the certificate" in balcut.error("verify", "-graph", sound / "g.h5", "-certificate",
                                                          sound / "c.h5", "-labels", "labels", status=3)
