"""Files as other programs write and read them. The parsers' own cases are in tests/io."""
import csv
import gzip
import os
import threading
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

PATH_GRAPH = "4 3\n2\n1 3\n2 4\n3\n"


def random_matrix(vertices=60):
    upper = sp.triu(sp.random(vertices, vertices, density=0.15, random_state=1), 1)
    return (upper + upper.T).tocsr()


def write_h5(path, matrix, index_type="int32", **others):
    datasets = {"indptr": matrix.indptr.astype(index_type), "indices": matrix.indices.astype(index_type),
                "weights": matrix.data, **others}
    with h5py.File(path, "w") as file:
        for name, values in datasets.items():
            file[f"graph/{name}"] = values


def read_h5(path):
    with h5py.File(path) as file:
        group = file["graph"]
        assert group.attrs["format_version"] == 1 and not group.attrs["directed"]
        return sp.csr_matrix((group["weights"][:], group["indices"][:], group["indptr"][:]))


@pytest.mark.parametrize("index_type, one_triangle, ranks", [("int64", False, 1), ("uint16", True, 3)])
def test_h5py_graph_survives_conversion(balcut, index_type, one_triangle, ranks):
    matrix = random_matrix()
    ids = np.arange(60)[::-1] * 2**40
    write_h5("in.h5", sp.tril(matrix).tocsr() if one_triangle else matrix, index_type, vertex_ids=ids,
             vertex_weights=np.arange(60))
    balcut("convert", "-graph", "in.h5", "-out", "out.h5", ranks=ranks)
    assert (read_h5("out.h5") != matrix).nnz == 0
    with h5py.File("out.h5") as file:
        assert list(file["graph/vertex_ids"]) == list(ids)
        assert list(file["graph/vertex_weights"]) == list(range(60))


def test_python_strings_name_the_vertices_of_a_csv(balcut):
    names = ["Zoë", 'say "hi", twice', "#7"]
    write_h5("in.h5", sp.csr_matrix([[0, 2.5, 0], [2.5, 0, 1], [0, 1, 0]]), vertex_ids=names)
    balcut("convert", "-graph", "in.h5", "-out", "out.csv.gz", ranks=2)
    with gzip.open("out.csv.gz", "rt", encoding="utf-8") as file:
        rows = list(csv.reader(file))
    assert rows == [["source", "target", "weight"], [*names[:2], "2.5"], [*names[1:], "1"]]


def test_hdf5_bytes_do_not_depend_on_the_ranks(balcut):
    write_h5("in.h5", random_matrix())
    for ranks in (1, 3):
        balcut("convert", "-graph", "in.h5", "-out", f"{ranks}.h5", ranks=ranks)
    assert Path("1.h5").read_bytes() == Path("3.h5").read_bytes()


@pytest.mark.parametrize("datasets, words", [
    ({"indptr": [0.0, 1.0, 2.0]}, "does not hold integers"),
    ({"indices": [[1], [0]]}, "not one-dimensional"),
    ({"indices": np.array([1, 2**63], dtype="uint64")}, "no signed 64-bit integer"),
    ({"weights": [1.0]}, "1 entries for 2 indices"),
    ({"weights": [-1.0, -1.0]}, "-weights abs"),
    ({"vertex_ids": [5, 5]}, "distinct"),
])
def test_wrong_datasets_are_refused(balcut, datasets, words):
    write_h5("in.h5", sp.csr_matrix([[0, 1], [1, 0]]), **datasets)
    assert words in balcut.error("cut", "-graph", "in.h5", "-out", "labels.txt")


def test_future_format_version_is_refused(balcut):
    write_h5("in.h5", random_matrix())
    with h5py.File("in.h5", "r+") as file:
        file["graph"].attrs["format_version"] = 2
    assert "format_version 2" in balcut.error("evaluate", "-graph", "in.h5", ranks=2)


def test_h5py_labels_of_any_numeric_type(balcut):
    Path("path.graph").write_text(PATH_GRAPH)
    for labels in (np.array([True, True, False, False]), np.array([1.0, 1.0, 0.0, 0.0])):
        with h5py.File("labels.h5", "w") as file:
            file["labels"] = labels
        assert balcut.report("evaluate", "-graph", "path.graph", "-labels", "labels.h5")["cut_weight"] == 1
    with h5py.File("labels.h5", "w") as file:
        file["labels"] = [0.5, 1, 0, 0]
    assert "32-bit integer" in balcut.error("evaluate", "-graph", "path.graph", "-labels", "labels.h5")


def test_graph_arrives_through_a_pipe(balcut):
    os.mkfifo("pipe")
    writer = threading.Thread(target=Path("pipe").write_text, args=(PATH_GRAPH,), daemon=True)
    writer.start()
    report = balcut.report("evaluate", "-graph", "pipe", ranks=2)
    assert (report["vertices"], report["edges"]) == (4, 3)


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@pytest.mark.slow
def test_published_graphs_have_their_published_counts(balcut, data):
    for index, row in enumerate(table(data / "peers.tsv")):
        report = balcut.report("evaluate", "-graph", data / row["graph"], ranks=1 + index % 2)
        assert all(report[count] == int(row[count]) for count in ("vertices", "edges")), row["graph"]


@pytest.mark.slow
def test_other_projects_samples_are_read_rightly_or_refused_by_cause(balcut, data):
    causes = {"dimacs": "DIMACS", "scotch": "Scotch", "petsc": "PETSc", "matlab": "MATLAB",
              "mm_array": "array", "metis_gapbs": "lacks a size", "G11.": "Gset"}
    for row in table(data / "sources.tsv"):
        path = data / row["file"]
        cause = next((words for start, words in causes.items() if path.name.startswith(start)), None)
        if cause:
            assert cause in balcut.error("evaluate", "-graph", path)
        elif path.parent.name == "formats":
            report = balcut.report("evaluate", "-graph", path, "-weights", "abs")
            assert report["vertices"] == int(row["vertices"]), path
            assert row["format"] != "METIS" or report["edges"] == int(row["edges"]), path
