"""Tests checkpoints from the command line: stopping a run, resuming it, refusing a wrong file, and surviving a crash.

Every run is stopped at a chosen line of its progress by stop_hook.c, so no test races the end of a run.
"""
import os
import re
import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

import graphs
from conftest import stop_at
from processes import Running

STOPPED = 75
FILES = ["-graph", "g.h5", "-checkpoint", "k.h5", "-out", "labels", "-certificate", "c.h5"]
VERIFY = ["verify", "-graph", "g.h5", "-certificate", "c.h5", "-labels", "labels"]
STRONG = ["cut", *FILES, "-preset", "strong", "-bound", "none"]


@pytest.fixture(scope="module")
def original(module_balcut):
    """A graph, and the checkpoint of a search that was stopped at the end of its third cycle."""
    graphs.write(module_balcut.folder / "g.h5", graphs.torus(30))
    stop(module_balcut, STRONG, "cycle 3:")
    return module_balcut.folder


@pytest.fixture
def stopped(balcut, original):
    shutil.copytree(original, balcut.folder, dirs_exist_ok=True)


def assert_stopped_cleanly(folder, errors):
    assert errors.count("the same command resumes") == 1 and "balcut_mpi: error" not in errors, errors
    assert sorted(path.name for path in folder.iterdir()) == ["g.h5", "k.h5"]


def stop(balcut, arguments, words):
    result = balcut(*arguments, "-verbose", ranks=2, status=STOPPED, environment=stop_at(words))
    assert_stopped_cleanly(balcut.folder, result.stderr)


@pytest.mark.slow
def test_a_resumed_search_gives_the_bytes_of_an_unbroken_one(balcut, stopped):
    result = balcut(*STRONG, "-verbose", ranks=2)
    assert "resuming from k.h5" in result.stderr and int(re.search(r"cycle (\d+):", result.stderr)[1]) >= 3
    assert not Path("k.h5").exists()
    resumed = Path("labels").read_bytes(), Path("c.h5").read_bytes()
    assert balcut.report(*STRONG, ranks=2)["resumed"] is False
    assert resumed == (Path("labels").read_bytes(), Path("c.h5").read_bytes())


@pytest.mark.slow
@pytest.mark.parametrize("options, side, words, ranks", [
    ("cut", 30, "cycle 2:", 1),
    ("cut -preset fast -bound tight", 12, ": routing", 3),
    ("cut -method flow", 20, "round 3:", 1),
    ("decompose -phi 0.05", 60, "depth 2:", 3),
    ("partition -parts 2 -gather_limit 0.01", 30, "cycle 2:", 1)])
def test_a_request_on_one_rank_stops_all_and_other_ranks_resume(balcut, options, side, words, ranks):
    graphs.write("g.h5", graphs.torus(side))
    stop(balcut, [*options.split(), *FILES], words)
    report = balcut.report(*options.split(), *FILES, ranks=ranks)
    assert report["resumed"] and report["lower_bound"] > 0
    assert balcut.report(*VERIFY)["verified"]


@pytest.mark.parametrize("number, receiver, checkpoint", [
    (signal.SIGUSR1, "mpirun", True), (signal.SIGTERM, "rank", True), (signal.SIGTERM, "rank", False)])
def test_a_real_signal_stops_a_run_that_has_a_checkpoint_and_ends_any_other(balcut, number, receiver, checkpoint):
    """The run waits for the signal in the middle of its search, so it cannot finish first."""
    graphs.write("g.h5", graphs.torus(30))
    arguments = STRONG if checkpoint else ["-graph", "g.h5", "-out", "labels"]
    with Running(*arguments, ranks=2 if receiver == "mpirun" else 1, waiting_at="cycle 2:") as run:
        assert run.reaches_the_line(), run.errors
        os.kill(run.process.pid if receiver == "mpirun" else run.ranks()[0], number)
        status = run.finish()
    if checkpoint:
        assert status == STOPPED, run.errors
        assert_stopped_cleanly(balcut.folder, run.errors)
    else:
        assert status not in (0, STOPPED) and not Path("labels").exists()


def refusal(balcut, *arguments):
    before = Path("k.h5").read_bytes()
    message = balcut.error(*arguments, ranks=2)
    assert "k.h5" in message and Path("k.h5").read_bytes() == before
    return message


@pytest.mark.parametrize("arguments", [[*STRONG, "-seed", 2], [*STRONG, "-balance", 0.3], ["cut", *FILES],
                                       ["decompose", *FILES, "-phi", 0.1]])
def test_a_checkpoint_of_other_options_is_refused(balcut, stopped, arguments):
    assert "other options: 'cut -bound none -preset strong', not" in refusal(balcut, *arguments)


@pytest.mark.parametrize("graph, weights", [(graphs.torus(30) * 2, None), (graphs.torus(20), None),
                                            (graphs.torus(30), np.arange(900.0))])
def test_a_checkpoint_of_another_graph_is_refused(balcut, stopped, graph, weights):
    graphs.write("g.h5", graph, weights)
    assert "another graph" in refusal(balcut, *STRONG)


@pytest.mark.parametrize("damage", ["value", "missing field", "truncated", "a graph", "text", "later version"])
def test_a_damaged_checkpoint_is_refused(balcut, stopped, damage):
    with h5py.File("k.h5", "r+") as file:
        if damage == "value":
            file["by_vertex/search.sides"][700] ^= 1
        elif damage == "missing field":
            del file["shared/search.cycles"]
        elif damage == "later version":
            file.attrs["format_version"] = 3
    whole = Path("k.h5").read_bytes()
    Path("k.h5").write_bytes({"truncated": whole[:len(whole) // 2], "a graph": Path("g.h5").read_bytes(),
                              "text": b"notes\n"}.get(damage, whole))
    assert ("format_version" if damage == "later version" else "damaged") in refusal(balcut, *STRONG)


def crash(balcut, arguments, words, count=1):
    """Has rank 0 killed while it writes the first file after a line of progress. That leaves one temporary file."""
    result = balcut(*arguments, "-verbose", ranks=2, status=None, environment=stop_at(words, count, by="crash"))
    assert result.returncode == 128 + signal.SIGKILL, result.stderr
    unfinished, = Path().glob(".*.tmp")
    unfinished.unlink()


@pytest.mark.slow
@pytest.mark.parametrize("command", ["cut -preset fast -gather_limit 0.01", "decompose -phi 0.02 -preset fast"])
def test_a_rank_that_is_killed_while_it_writes_leaves_only_whole_files(balcut, command):
    graphs.write("g.h5", graphs.torus(40))
    arguments = [*command.split(), *FILES, "-checkpoint_interval", 0]
    crash(balcut, arguments, "writing the checkpoint")
    assert sorted(path.name for path in Path().iterdir()) == ["g.h5"]
    crash(balcut, arguments, "writing the checkpoint", count=3)
    assert sorted(path.name for path in Path().iterdir()) == ["g.h5", "k.h5"]

    for output in ("labels", "c.h5"):
        Path(output).write_text("older")
    crash(balcut, arguments, "writing the results")
    crash(balcut, [word for word in arguments if word not in ("-certificate", "c.h5")], "writing the results")
    assert Path("labels").read_text() == Path("c.h5").read_text() == "older"
    assert balcut.report(*arguments, ranks=3)["resumed"]
    assert balcut.report(*VERIFY)["verified"]
