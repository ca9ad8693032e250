"""Tests the electrical bound from the command line: its gap, its certificate and its checkpoints."""
import re
import shutil
import signal
from pathlib import Path

import h5py
import pytest

import graphs
from conftest import Balcut, stop_at

STOPPED = 75
CUT = ["cut", "-graph", "g.h5", "-preset", "fast", "-gather_limit", 0.5, "-certificate", "c.h5"]
RESUMABLE = [*CUT, "-checkpoint", "k.h5", "-verbose"]
VERIFY = ["verify", "-graph", "g.h5", "-certificate", "c.h5"]
ROUND = r"round (\d+) of electrical flows"

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def mesh(balcut: Balcut) -> None:
    graphs.write("g.h5", graphs.torus(141))


def test_a_mesh_gets_a_close_bound_that_other_ranks_confirm(balcut: Balcut) -> None:
    report = balcut.report(*CUT, ranks=2)
    assert report["bound_kind"] == "electrical" and 1 <= report["conductance"] / report["lower_bound"] < 2
    for ranks in (1, 3):
        assert balcut.report(*VERIFY, ranks=ranks)["verified"]
    with h5py.File("c.h5", "r+") as file:
        assert file.attrs["format_version"] == 2
        file["electrical/codes"][::2] = 0
    assert "electrical flows give" in balcut.error(*VERIFY, status=3)


def test_a_stopped_game_goes_on_on_other_ranks(balcut: Balcut) -> None:
    balcut(*RESUMABLE, ranks=2, status=STOPPED, environment=stop_at("round 2 of electrical"))
    with h5py.File("k.h5") as file:
        assert file.attrs["format_version"] == 2 and len(file["spread/game.electrical.codes"]) == 2 * 141**2
    shutil.copy("k.h5", "whole.h5")
    with h5py.File("k.h5", "r+") as file:
        file["spread/game.electrical.codes"][-1] ^= 1
    assert "damaged" in balcut.error(*RESUMABLE)
    shutil.move("whole.h5", "k.h5")
    assert re.findall(ROUND, balcut(*RESUMABLE, ranks=3).stderr)[0] == "3"
    with h5py.File("c.h5") as file:
        assert file.attrs["conductance"] < 2 * file.attrs["lower_bound"]
    assert balcut.report(*VERIFY)["verified"]


def test_a_finished_proof_is_kept(balcut: Balcut) -> None:
    balcut(*RESUMABLE, "-checkpoint_interval", 0, ranks=2, status=128 + signal.SIGKILL,
           environment=stop_at("writing the results", by="crash"))
    with h5py.File("k.h5") as file:
        assert list(file["spread"]) == ["electrical.codes"]
        bound = file["shared/bound.value"][0]
    assert not re.search(ROUND, balcut(*RESUMABLE).stderr) and not Path("k.h5").exists()
    with h5py.File("c.h5") as file:
        assert file.attrs["bound_kind"] in ("electrical", b"electrical") and file.attrs["lower_bound"] == bound
    assert balcut.report(*VERIFY, ranks=2)["verified"]
