"""Writes a SciPy matrix as a graph, cuts it, and reads the answer. balcut_mpi must be on the PATH."""
import json
import subprocess

import h5py
import numpy as np
import scipy.sparse as sp

# Two cliques of 20 vertices, joined by one edge.
adjacency = sp.block_diag([1 - np.eye(20)] * 2, format="lil")
adjacency[19, 20] = adjacency[20, 19] = 1
adjacency = adjacency.tocsr()
adjacency.eliminate_zeros()

with h5py.File("cliques.h5", "w") as file:
    file["graph/indptr"] = adjacency.indptr.astype(np.int64)
    file["graph/indices"] = adjacency.indices
    file["graph/weights"] = adjacency.data

subprocess.run(["balcut_mpi", "-graph", "cliques.h5", "-out", "labels.h5", "-report", "report.json"], check=True)

with h5py.File("labels.h5") as file, open("report.json") as report:
    side = np.flatnonzero(file["labels"][:])
    print(f"{len(side)} vertices from {side[0]} on are cut off by {json.load(report)['cut_weight']:g} edge")
