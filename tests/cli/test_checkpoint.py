"""Stopping on a signal, resuming, and being killed."""
import contextlib
import os
import random
import shutil
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

import graphs
from processes import Running

STOPPED = 75
FILES = ["-graph", "g.h5", "-checkpoint", "k.h5", "-out", "labels", "-certificate", "c.h5"]
VERIFY = ["verify", "-graph", "g.h5", "-certificate", "c.h5", "-labels", "labels"]
STRONG = ["cut", *FILES, "-preset", "strong", "-bound", "none"]


@pytest.fixture(scope="module")
def original(module_balcut):
    """A graph, and the checkpoint of a search that was stopped after its second cycle."""
    graphs.write(module_balcut.folder / "g.h5", graphs.torus(70))
    with contextlib.chdir(module_balcut.folder):
        stop(STRONG, "cycle 2", signal.SIGUSR1)
    return module_balcut.folder


@pytest.fixture
def stopped(balcut, original):
    shutil.copytree(original, balcut.folder, dirs_exist_ok=True)


def stop(arguments, words, number, whom="launcher"):
    with Running(*arguments, ranks=2) as run:
        assert run.read_until(words), run.errors
        os.kill(run.process.pid if whom == "launcher" else run.ranks()[-1], number)
        assert run.finish() == STOPPED, run.errors
    assert run.errors.count("the same command resumes") == 1 and "balcut_mpi: error" not in run.errors
    assert sorted(path.name for path in Path().iterdir()) == ["g.h5", "k.h5"]


@pytest.mark.slow
def test_a_resumed_search_gives_the_bytes_of_an_unbroken_one(balcut, stopped):
    result = balcut(*STRONG, "-verbose", ranks=2)
    assert "resuming from k.h5" in result.stderr and "cycle 1:" not in result.stderr
    assert not Path("k.h5").exists()
    resumed = Path("labels").read_bytes(), Path("c.h5").read_bytes()
    assert balcut.report(*STRONG, ranks=2)["resumed"] is False
    assert resumed == (Path("labels").read_bytes(), Path("c.h5").read_bytes())


@pytest.mark.slow
@pytest.mark.parametrize("options, side, words, ranks", [
    ("cut -preset strong", 70, "cycle 2", 1),
    ("cut -bound tight -time_limit 2", 70, "routing", 3),
    ("cut -method flow", 90, "round 3", 1),
    ("decompose -phi 0.02", 250, "depth 2", 3),
    ("partition -parts 2 -preset strong -gather_limit 1 -time_limit 2", 70, "cycle 2", 1)])
def test_one_rank_told_to_end_stops_all_and_other_ranks_resume(balcut, options, side, words, ranks):
    """Each run has about a second left when it says the words, so that the signal finds it."""
    graphs.write("g.h5", graphs.torus(side))
    stop([*options.split(), *FILES], words, signal.SIGTERM, whom="rank")
    report = balcut.report(*options.split(), *FILES, ranks=ranks)
    assert report["resumed"] and report["resumed_seconds"] > 0 and report["lower_bound"] > 0
    assert balcut.report(*VERIFY)["verified"]


def test_without_a_checkpoint_a_signal_ends_the_run(balcut, original):
    with Running("-graph", original / "g.h5", "-preset", "strong", "-out", "labels", ranks=1) as run:
        assert run.read_until("cycle 1")
        os.kill(run.ranks()[0], signal.SIGTERM)
        assert run.finish() not in (0, STOPPED) and not Path("labels").exists()


def refusal(balcut, *arguments):
    before = Path("k.h5").read_bytes()
    message = balcut.error(*arguments, ranks=2)
    assert "k.h5" in message and Path("k.h5").read_bytes() == before
    return message


@pytest.mark.parametrize("arguments", [[*STRONG, "-seed", 2], [*STRONG, "-balance", 0.3], ["cut", *FILES],
                                       ["decompose", *FILES, "-phi", 0.1]])
def test_a_checkpoint_of_other_options_is_refused(balcut, stopped, arguments):
    assert "other options: 'cut -bound none -preset strong', not" in refusal(balcut, *arguments)


@pytest.mark.parametrize("graph, weights", [(graphs.torus(70) * 2, None), (graphs.torus(20), None),
                                            (graphs.torus(70), np.arange(4900.0))])
def test_a_checkpoint_of_another_graph_is_refused(balcut, stopped, graph, weights):
    graphs.write("g.h5", graph, weights)
    assert "another graph" in refusal(balcut, *STRONG)


@pytest.mark.parametrize("damage", ["value", "missing field", "truncated", "a graph", "text", "later version"])
def test_a_damaged_checkpoint_is_refused(balcut, stopped, damage):
    with h5py.File("k.h5", "r+") as file:
        if damage == "value":
            file["by_vertex/search.sides"][4000] ^= 1
        elif damage == "missing field":
            del file["shared/search.cycles"]
        elif damage == "later version":
            file.attrs["format_version"] = 2
    whole = Path("k.h5").read_bytes()
    Path("k.h5").write_bytes({"truncated": whole[:len(whole) // 2], "a graph": Path("g.h5").read_bytes(),
                              "text": b"notes\n"}.get(damage, whole))
    assert ("format_version" if damage == "later version" else "damaged") in refusal(balcut, *STRONG)


def kill_a_rank(arguments, chance, moment):
    """Returns whether the rank died while a file was being written."""
    with Running(*arguments, ranks=2) as run:
        assert run.read_until("reading"), run.errors
        victim = chance.choice(run.ranks() or [None])
        # A run that resumes a finished search coarsens nothing.
        phrases = ["writing the results"] if moment == "output" else ["coarsened", "resuming"]
        assert run.read_until(*phrases), run.errors
        if moment != "output":
            time.sleep(chance.uniform(0, 0.05))
        while moment != "any" and run.process.poll() is None and not list(Path().glob(".*.tmp")):
            pass
        with contextlib.suppress(ProcessLookupError):
            if victim:  # or the run had already ended
                os.kill(victim, signal.SIGKILL)
        run.finish()
    unfinished = list(Path().glob(".*.tmp"))
    for path in unfinished:
        path.unlink()
    return bool(unfinished)


@pytest.mark.slow
@pytest.mark.parametrize("command", ["cut -preset fast", "decompose -phi 0.01 -preset fast"])
@pytest.mark.parametrize("moment", ["any", "checkpoint", "output"])
def test_a_killed_rank_leaves_only_whole_files(balcut, command, moment):
    graphs.write("g.h5", graphs.torus(120))
    arguments = [*command.split(), *FILES, "-checkpoint_interval", 0]
    chance = random.Random(moment + command)
    hits = 0
    for _ in range(40):
        for output in ("labels", "c.h5"):
            Path(output).unlink(missing_ok=True)
        hits += kill_a_rank(arguments, chance, moment) or moment == "any"
        if Path("c.h5").exists():
            assert balcut.report(*VERIFY[:7 if Path("labels").exists() else 5])["verified"]
        else:
            assert not Path("labels").exists()
        if hits == 2:
            break
    assert hits == 2
    had_checkpoint = Path("k.h5").exists()
    assert balcut.report(*arguments, ranks=3)["resumed"] == had_checkpoint
    assert balcut.report(*VERIFY)["verified"]
