"""Tests that weights over many orders of magnitude get a useful spectral bound, at a bounded cost."""
import json
import re
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

import graphs
from conftest import ROOT, Balcut

BY_VERTICES = ("-graph", "g.h5", "-measure", "vertices")
UNROUTED = ("-gather_limit", 0.0001)


def skewed_graph(vertices: int, vertex_spread: float, edge_spread: float = 1) -> None:
    """Writes a connected random graph whose weights have uniform logarithms."""
    random = np.random.default_rng(vertices)
    graph = (graphs.random_graph(vertices, 3 * vertices, 1) + graphs.cycle(vertices)).tocoo()
    edges = np.column_stack([graph.row, graph.col])[graph.row < graph.col]
    graphs.write("g.h5", graphs.from_edges(vertices, edges, edge_spread ** random.random(len(edges))),
                 vertex_spread ** random.random(vertices))


def checker_status() -> int:
    script = ROOT / "scripts/check_certificate.py"
    return subprocess.run([sys.executable, script, "g.h5", "c.h5"], capture_output=True, check=False).returncode


@pytest.mark.parametrize("heavy", [1e12, 1e18])
def test_a_cycle_with_one_light_vertex(balcut: Balcut, heavy: float) -> None:
    graphs.write("g.h5", graphs.cycle(5), np.array([1, heavy, heavy, heavy, heavy]))
    report = balcut.report("cut", *BY_VERTICES, *UNROUTED)
    assert report["bound_kind"] == "spectral" and report["gap"] < 1.5
    assert report["matvecs"] < 5000 and report["failure_probability"] == 0


@pytest.mark.parametrize("vertex_spread, edge_spread, gap", [(1e8, 1, 2), (1e18, 1, 2), (1e8, 1e8, 15)])
def test_a_tempered_bound_is_useful_and_can_be_checked(balcut: Balcut, vertex_spread: float, edge_spread: float,
                                                       gap: float) -> None:
    skewed_graph(1200, vertex_spread, edge_spread)
    report = balcut.report("cut", *BY_VERTICES, *UNROUTED, "-certificate", "c.h5")
    assert report["bound_kind"] == "spectral" and report["gap"] < gap
    assert balcut.report("verify", "-graph", "g.h5", "-certificate", "c.h5", ranks=2)["verified"]
    assert checker_status() == 0
    with h5py.File("c.h5", "r+") as file:
        assert file.attrs["format_version"] == 2
        file["spectral"].attrs["measure_floor"] *= 1e6
    assert "digest" not in balcut.error("verify", "-graph", "g.h5", "-certificate", "c.h5", status=3)
    assert checker_status() == 3


def test_a_cap_on_the_weights_can_be_checked(balcut: Balcut) -> None:
    graphs.write("g.h5", graphs.cycle(8, np.array([1e20, 1, 1e18, 2, 1e19, 1, 1e20, 2])))
    assert balcut.report("cut", *BY_VERTICES, *UNROUTED, "-certificate", "c.h5")["gap"] < 1.5
    with h5py.File("c.h5") as file:
        assert file["spectral"].attrs["weight_cap"] < 1e9
    assert balcut.report("verify", "-graph", "g.h5", "-certificate", "c.h5")["verified"] and checker_status() == 0


@pytest.mark.parametrize("command", ["sparsest", "sparsest -method flow", "cut -method chain -balance 0.001",
                                     "cut -gamma 1e-18 -balance 0.001"])
@pytest.mark.parametrize("vertices", [12, 250])
def test_no_series_runs_away(balcut: Balcut, command: str, vertices: int) -> None:
    skewed_graph(vertices, 1e18)
    report = balcut.report(*command.split(), *BY_VERTICES)
    assert report["matvecs"] < 60000 and ("-gamma" in command or report["gap"] < 10)


@pytest.mark.parametrize("command", ["cut", "sparsest", "partition -parts 2"])
def test_the_probability_of_failure_counts_every_floor(balcut: Balcut, command: str) -> None:
    skewed_graph(300, 1)
    summary = balcut(*command.split(), "-graph", "g.h5", *UNROUTED, "-report", "r.json", "-verbose")
    floors = len(re.findall("least eigenvalue between .* after 4 products", summary.stderr))
    assert floors == (1 if command == "sparsest" else 2)
    assert f"(spectral), false with probability at most {floors}e-12" in summary.stdout
    assert json.loads(Path("r.json").read_text())["failure_probability"] == floors * 1e-12
