"""The table about reading graphs."""
import json
import re
from pathlib import Path

import cuts
from harness import Bench, execute, geometric_mean, print_table

FILES = ["meshes/wave.graph.gz", "networks/ego-Twitter.txt.gz", "networks/cnr-2000.txt.gz"]
REPEATS = 3  # the fastest counts, so every file is read from the page cache


def read_seconds(bench: Bench, path: Path) -> float:
    report = bench.scratch / "load.json"
    execute(bench.build / "bin/balcut_mpi", "evaluate", "-graph", path, "-report", report, ranks=2)
    return float(json.loads(report.read_text())["seconds"]["read"])


def gpmetis_seconds(path: Path) -> float:
    """Its partition, which is not timed, is made as cheap as its options allow."""
    output = execute("gpmetis", "-nooutput", "-niter=1", "-ctype=rm", path, 2)
    return float(re.findall(r"I/O:\s+([\d.]+)", output)[0])


def loads(bench: Bench) -> None:
    graphs = [*bench.graphs(FILES).values()]
    graphs += [] if bench.only else [cuts.generated(bench, "grid", 2_000_000)]
    rows, over_peer, over_text = [], [], []
    for graph in graphs:
        metis, edge_list = graph.path.with_suffix(".load.graph"), graph.path.with_suffix(".load.txt")
        for path in (metis, edge_list):
            if not path.exists():
                execute(bench.build / "bin/balcut_mpi", "convert", "-graph", graph.path, "-out", path)
        peer = min(gpmetis_seconds(metis) for _ in range(REPEATS))
        text, listed, binary = (min(read_seconds(bench, path) for _ in range(REPEATS))
                                for path in (metis, edge_list, graph.path))
        over_peer.append(peer / text)
        over_text.append(text / binary)
        rows.append([graph.name, graph.edges, peer, text, listed, binary, over_peer[-1], over_text[-1],
                     listed / binary])
    rows.append(["geometric mean", "", "", "", "", "", geometric_mean(over_peer), geometric_mean(over_text), ""])
    print_table("Seconds to load on 2 ranks", ["graph", "edges", "gpmetis", "METIS text", "edge list", "HDF5",
                                               "gpmetis over text", "METIS text over HDF5", "edge list over HDF5"],
                rows)


TABLES = {"loads": loads}
