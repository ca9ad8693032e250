"""The tables about `decompose`."""
import cuts
from harness import Bench, execute, geometric_mean, print_table

# Edges cut and seconds on one core by the code of Gottesbüren, Parotsidis and Probst Gutenberg (ESA 2024), as
# recorded on a machine of the kind that docs/performance.md names.
RECORDED = [("networks/email-Enron.txt.gz", 0.01, 140588, 54), ("networks/ca-HepPh.txt", 0.01, 80690, 28),
            ("networks/PGPgiantcompo.graph", 0.001, 1441, 12), ("networks/PGPgiantcompo.graph", 0.01, 7249, 7),
            ("networks/web-Google_10k.txt", 0.001, 349, 8), ("networks/web-Google_10k.txt", 0.01, 5125, 9),
            ("meshes/4elt.graph", 0.001, 1959, 5), ("meshes/4elt.graph", 0.01, 17358, 6)]


def beside_the_literature(bench: Bench) -> None:
    rows, edges, times = [], [], []
    certificate = bench.scratch / "certificate.h5"
    for file, phi, their_edges, their_seconds in RECORDED:
        for graph in bench.graphs([file]).values():
            report = bench.balcut("decompose", graph, "-phi", phi, "-certificate", certificate).report
            execute(bench.build / "bin/balcut_mpi", "verify", "-graph", graph.path, "-certificate", certificate)
            edges.append(max(report["cut_weight"], 1) / their_edges)
            times.append(report["seconds"]["solve"] / their_seconds)
            rows.append([graph.name, phi, report["parts"], report["depth"], round(report["cut_weight"]), edges[-1],
                         report["seconds"]["solve"], times[-1]])
    rows.append(["geometric mean", "", "", "", "", geometric_mean(edges), "", geometric_mean(times)])
    print_table("Decompositions", ["graph", "φ", "clusters", "depth", "edges cut", "over the peer's", "seconds",
                                   "over the peer's"], rows)


def large(bench: Bench) -> None:
    idle = cuts.idle_memory(bench)
    graphs = [*bench.graphs(["networks/cnr-2000.txt.gz"]).values()]
    graphs += [] if bench.only else [cuts.generated(bench, "whiskers", 6_500_000)]
    rows = []
    for graph in graphs:
        report = bench.balcut("decompose", graph, "-phi", 0.01).report
        seconds = report["seconds"]["solve"]
        metis = seconds / bench.metis(graph, 2, 0.25, True, 1).seconds if graph.edges < 10**7 else ""
        rows.append([graph.name, report["edges"], report["parts"], report["depth"], report["cut_fraction"], seconds,
                     metis, cuts.budget_share(report, idle)])
    print_table("Large decompositions", ["graph", "edges", "clusters", "depth", "share of edges cut", "seconds",
                                         "over a METIS bisection", "share of the memory budget"], rows)


TABLES = {"decompose": beside_the_literature, "decompose-size": large}
