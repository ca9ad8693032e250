"""Tests runs on many ranks, memory use and its estimates, the width of indices, and PETSc's log."""
import os
import re
from pathlib import Path

import h5py
import numpy as np
import pytest

import graphs


def claim_size(path, vertices, edges):
    """Writes a file that claims this size but has no content, so that a run which reads past the header fails."""
    with h5py.File(path, "w") as file:
        for name, length in (("indptr", vertices + 1), ("indices", 2 * edges)):
            dataset = file.create_dataset(f"graph/{name}", (length,), "int64", chunks=(1024,))
            dataset[length - 1] = 2 * edges
    return path


@pytest.mark.slow
@pytest.mark.parametrize("command", ["cut -preset fast", "decompose -phi 0.01 -preset fast"])
def test_sixteen_ranks_prove_what_three_verify(balcut, command):
    balcut("generate", "-model", "whiskers", "-vertices", 20000, "-out", "g.h5")
    report = balcut.report(*command.split(), "-graph", "g.h5", "-out", "labels", "-certificate", "c.h5", ranks=16)
    assert report["lower_bound"] > 0.01 and report["cut_weight"] < 0.06 * report["edges"]
    assert report["peak_memory_bytes"]["rank0"] < 1.5 * report["peak_memory_bytes"]["median"]
    assert balcut.report("verify", "-graph", "g.h5", "-certificate", "c.h5", "-labels", "labels", ranks=3)["verified"]


@pytest.mark.slow
def test_hubs_are_spread_over_the_ranks(balcut):
    """The hubs come first, so that equal counts of vertices would give them all to rank 0."""
    hubs, leaves = 8, 200000
    ends = np.column_stack([np.arange(hubs * leaves) % hubs, hubs + np.arange(hubs * leaves) // 2])
    graphs.write("g.h5", graphs.from_edges(hubs + hubs * leaves // 2, ends))
    memory = balcut.report("-graph", "g.h5", "-preset", "fast", "-bound", "none", ranks=8)["peak_memory_bytes"]
    assert memory["max"] < 1.75 * memory["median"]


@pytest.mark.slow
def test_a_large_graph_without_locality_is_cut_in_little_memory(balcut):
    """The first coarse levels keep nearly all edges, and on five ranks most vertices are ghosts of each rank."""
    balcut("generate", "-model", "planted", "-vertices", 620_000, "-out", "g.h5", "-truth", "truth", ranks=2)
    planted = balcut.report("evaluate", "-graph", "g.h5", "-labels", "truth", ranks=2)["conductance"]
    arguments = ["-graph", "g.h5", "-preset", "fast"]
    idle = balcut.report("-graph", graphs.write("tiny.h5", graphs.torus(4)), ranks=2)["peak_memory_bytes"]["sum"]
    report = balcut.report(*arguments, "-bound", "none", ranks=2)
    assert report["conductance"] <= 1.01 * planted
    assert report["peak_memory_bytes"]["sum"] - idle < 60 * report["edges"]
    report = balcut.report(*arguments, "-certificate", "c.h5", ranks=5)
    assert planted / 1.5 < report["lower_bound"] <= planted
    assert balcut.report("verify", "-graph", "g.h5", "-certificate", "c.h5", ranks=2)["verified"]


def test_the_estimate_tells_kinds_of_graphs_apart(balcut):
    """Both graphs have about the same numbers of vertices and edges, so only the sample of rows tells them apart."""
    mesh = graphs.torus(500)
    graphs.write("mesh.h5", mesh)
    hubs = np.random.default_rng(1).integers(250_000, size=(500_000, 2)) // [1, 1000] * [1, 1000]
    graphs.write("hubs.h5", graphs.from_edges(250_000, hubs[hubs[:, 0] != hubs[:, 1]]))
    local, scattered = (balcut.report("-graph", name, "-bound", "none", "-estimate", 2)
                        for name in ("mesh.h5", "hubs.h5"))
    assert scattered["edges"] <= local["edges"]
    assert scattered["estimate"]["bytes_per_rank"] > local["estimate"]["bytes_per_rank"] + 5e6


def test_the_estimate_counts_the_electrical_bound_of_a_partition(balcut):
    """The budget after the fast search does not pay for the flows, which take more than funnels without a copy."""
    graphs.write("g.h5", graphs.torus(1000))
    default, fast = (balcut.report("partition", "-graph", "g.h5", "-parts", 8, "-gather_limit", 16, "-preset", preset,
                                   "-estimate", 2)["estimate"]["bytes_sum"] for preset in ("default", "fast"))
    assert default > fast + 100e6


@pytest.mark.slow
@pytest.mark.parametrize("model, vertices, command",
                         [("grid", 3_000_000, "partition -parts 8"), ("rmat", 400_000, "cut")])
def test_the_estimate_is_near_the_peak(balcut, model, vertices, command):
    balcut("generate", "-model", model, "-vertices", vertices, "-out", "g.h5", ranks=2)
    arguments = [*command.split(), "-graph", "g.h5", "-preset", "fast"]
    estimate = balcut.report(*arguments, "-estimate", 2)["estimate"]
    peak = balcut.report(*arguments, ranks=2)["peak_memory_bytes"]
    assert estimate["bytes_rank0"] == pytest.approx(peak["rank0"], rel=0.25)
    assert estimate["bytes_sum"] == pytest.approx(peak["sum"], rel=0.25)


def test_an_estimate_reads_only_the_header(balcut):
    claim_size("huge.h5", 10**9, 10**10)
    few, many = (balcut.report("-graph", "huge.h5", "-out", "labels", "-estimate", ranks) for ranks in (256, 4096))
    assert (few["vertices"], few["edges"], few["estimate"]["ranks"]) == (10**9, 10**10, 256)
    assert few["estimate"]["bytes_per_rank"] > 4 * many["estimate"]["bytes_per_rank"] and not Path("labels").exists()
    assert balcut.report("-graph", "huge.h5", "-estimate", ranks=2)["estimate"]["ranks"] == 2


@pytest.mark.parametrize("name", ["g.graph", "g.mtx", "g.txt", "g.txt.gz"])
def test_text_formats_tell_their_size(balcut, name):
    balcut("convert", "-graph", graphs.write("g.h5", graphs.random_graph(10000, 80000, seed=1)), "-out", name)
    report = balcut.report("-graph", name, "-estimate", ranks=2)
    assert report["estimate"]["guessed"] == (".txt" in name)
    assert report["edges"] == pytest.approx(graphs.read("g.h5").nnz / 2, rel=0.5 if ".txt" in name else 0)


def test_a_run_that_cannot_fit_says_so_before_it_reads(balcut):
    assert "cannot fit: a node" in balcut.error("-graph", claim_size("g.h5", 10**8, 10**13), ranks=2, status=1)
    claim_size("g.h5", 10**6, 10**8)
    assert "cannot fit: a rank" in balcut.error("-graph", "g.h5", "-memory_limit", 500, ranks=2, status=1)


def test_a_run_that_may_not_fit_is_told_once_and_goes_on(balcut):
    graphs.write("g.h5", graphs.random_graph(20000, 200000, seed=1))
    assert balcut("-graph", "g.h5", "-preset", "fast", "-memory_limit", 56).stderr.count("may not fit") == 1


def test_narrow_indices_refuse_a_large_graph_and_name_the_cure(balcut):
    claim_size("g.h5", 2**27 + 1, 2**28)
    wide = bool(os.environ.get("BALCUT_INDEX64"))
    message = balcut.error("-graph", "g.h5", "-memory_limit", 100, status=1 if wide else 3)
    assert ("cannot fit" if wide else "BALCUT_INDEX64") in message
    assert ("64-bit" in balcut("-graph", "g.h5", "-estimate").stdout) != wide


def test_petscs_log_explains_a_run(balcut):
    graphs.write("g.h5", graphs.torus(60))
    log = balcut("-graph", "g.h5", "-preset", "fast", "-out", "labels.txt", "-log_view", ranks=2).stdout
    times = log.split("Memory usage is given")[0].split("Object Type")[0]
    stages = {part.split()[1]: part for part in times.split("--- Event Stage ")[1:]}
    assert "GraphBuild" in stages["BalcutRead"] and "RoutingTrees" in stages["BalcutBound"] and "BalcutWrite" in log
    solve = stages["BalcutSolve"]
    assert all(event in solve for event in ("GraphCluster", "MFNSolve", "CutSweep", "CutClimb", "MaxFlow"))
    flops = re.search(r"^SketchProduct +(?:\S+ +){4}(\S+)", solve, re.MULTILINE)
    assert float(flops[1]) > 1e5
