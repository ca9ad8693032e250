"""The files of every kind of certificate: their versions, their shapes and their digests.

These tests are about the reader and the writer. The tests of each command cover its mathematical check.
"""
import os
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import graphs

GRAPH = ("-graph", "g.h5")
PROBLEM = ("-problem", "p.dat-s")
# Maximise 2 X12 subject to X11 = 1 and X12 + X22 = 1. Its constraints do not show a bound on the trace.
PROGRAM = "2\n1\n2\n1 1\n0 1 1 2 1\n1 1 1 1 1\n2 1 1 2 0.5\n2 1 2 2 1\n"
TWO_CLIQUES = graphs.union(graphs.clique(60), graphs.clique(9)) + graphs.from_edges(69, [(0, 60)])
NEARLY_BIPARTITE = graphs.torus(12) + graphs.from_edges(144, [(0, 2), (40, 66), (77, 103), (120, 122)])

# For each layout: the graph, the command that writes it, the format_version, and an object that only it has.
LAYOUTS = {
    "cut spectral": (TWO_CLIQUES, ["cut", "-gamma", 0.06], 1, "spectral/beta"),
    "cut routing": (graphs.torus(16), ["cut"], 2, "routing"),
    "cut flow": (graphs.barbell(), ["cut", "-directed"], 1, "flow/steps"),
    "partition": (graphs.torus(8), ["partition", "-parts", 4, "-preset", "fast"], 2, "funnels"),
    "decomposition": (graphs.barbell(), ["decompose", "-phi", 0.2], 2, "clusters"),
    "maxcut spectral": (graphs.cycle(9), ["maxcut"], 2, "spectral/beta"),
    "uncut flow": (NEARLY_BIPARTITE, ["uncut", "-preset", "fast"], 2, "flow/ends"),
    "sdp": (None, ["sdp", "-trace", 10], 2, "dual"),
}
ONE_OF_EACH_KIND = ["cut flow", "decomposition", "uncut flow", "sdp"]
OTHER_CHOICE = {"claim": {"cut": "overlap", "overlap": "cut", "maxcut": "uncut", "uncut": "maxcut",
                          "decomposition": "cut", "partition": "cut", "sdp": "cut"},
                "measure": {"volume": "vertices"}, "weights": {"file": "abs"},
                "bound_kind": {"spectral": "none", "routing": "none", "flow": "none"}}


class Example:
    """A certificate in sound.h5, and its subject. Each edit is made to a fresh copy, c.h5."""

    def __init__(self, balcut, layout, ranks=1):
        graph, command, self.version, mark = LAYOUTS[layout]
        subject = PROBLEM if graph is None else GRAPH
        if graph is None:
            Path("p.dat-s").write_text(PROGRAM)
        else:
            graphs.write("g.h5", graph)
        self.balcut, self.verify = balcut, ("verify", *subject, "-certificate", "c.h5")
        self.report = balcut.report(*command, *subject, "-certificate", "sound.h5", ranks=ranks)
        with self.edit() as file:
            assert file.attrs["format_version"] == self.version and "digest" in file.attrs and mark in file

    def edit(self):
        shutil.copy("sound.h5", "c.h5")
        return h5py.File("c.h5", "r+")

    def refusal(self, status, ranks=1):
        message = self.balcut.error(*self.verify, status=status, ranks=ranks)
        assert "c.h5" in message
        return message

    def is_refused(self):
        """An edit may make the claim false or the file malformed."""
        result = self.balcut(*self.verify, status=None)
        return result.returncode in (2, 3) and result.stderr.count("error: c.h5") == 1 and not result.stdout


def stored_fields(file):
    """Pairs of an object and one of its attributes, or None for a dataset's entries."""
    objects = ["/"]
    file.visit(objects.append)
    return ([(path, name) for path in objects for name in file[path].attrs] +
            [(path, None) for path in objects if isinstance(file[path], h5py.Dataset)])


def least_change(value, name):
    """So small a change that the mathematical check alone would often accept it."""
    if isinstance(value, bytes):
        return OTHER_CHOICE[name][value.decode()]
    if isinstance(value, np.floating):
        return np.nextafter(value, 0 if value else 1)
    return value ^ type(value)(3 if name == "format_version" else 1)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_change_to_any_stored_field_is_refused(balcut, layout):
    example = Example(balcut, layout)
    with example.edit() as file:
        fields = stored_fields(file)
    for path, name in fields:
        with example.edit() as file:
            if name:
                file[path].attrs[name] = least_change(file[path].attrs[name], name)
            else:
                file[path][-1] = least_change(file[path][-1], None)
        assert example.is_refused(), (path, name)


@pytest.mark.slow
@pytest.mark.parametrize("writers, readers", [(1, 3), (3, 1)])
@pytest.mark.parametrize("layout", ONE_OF_EACH_KIND)
def test_the_digest_does_not_depend_on_the_ranks(balcut, layout, writers, readers):
    example = Example(balcut, layout, ranks=writers)
    verdict = balcut.report(*example.verify, ranks=readers)
    bound = "upper_bound" if layout == "sdp" else "lower_bound"
    assert verdict["verified"] and verdict[bound] == example.report[bound]


@pytest.mark.parametrize("layout", ONE_OF_EACH_KIND)
def test_versions(balcut, layout):
    example = Example(balcut, layout)
    with example.edit() as file:
        file.attrs["format_version"] = 3
    assert "format_version 3, but this program reads only" in example.refusal(2, ranks=2)
    with example.edit() as file:
        del file.attrs["digest"]
        file.attrs["format_version"] = 2
    assert "no digest" in example.refusal(3, ranks=2)
    with example.edit() as file:
        del file.attrs["digest"]
        file.attrs["format_version"] = 1
    assert balcut.report(*example.verify)["verified"]


def replace(path, change):
    def edit(file):
        values, attributes = change(file[path][:]), dict(file[path].attrs)
        del file[path]
        file[path] = values
        file[path].attrs.update(attributes)
    return edit


def lengthen_without_storing(path, length):
    def edit(file):
        del file[path]
        file.create_dataset(path, (length,), "int32", chunks=(1024,))[0] = 1
    return edit


def set_attribute(name, value):
    return lambda file: file.attrs.create(name, value)


def shorter(values):
    return values[:-1]


# The reader's own checks: an edit, the exit status, and words of the message.
MALFORMATIONS = {
    "cut flow": [(set_attribute("vertices", 11), 3, "another graph"),
                 (replace("flow/beta", shorter), 3, "/flow/beta has 9 entries"),
                 (replace("labels", lambda side: side + 0.5), 3, "not 0 or 1"),
                 (replace("flow/steps", lambda words: words + 0.5), 2, "does not hold integers"),
                 (lengthen_without_storing("flow/steps", 2**35), 3, "longer than any"),
                 (lambda file: file.attrs.pop("lower_bound"), 2, "no attribute lower_bound")],
    "decomposition": [(replace("labels", shorter), 3, "another graph"),
                      (replace("labels", lambda labels: labels + np.full(10, 2**32)), 2, "32-bit"),
                      (replace("clusters/bound", shorter), 3, "differ in length"),
                      (replace("clusters/size", lambda sizes: np.ones(11)), 3, "too many"),
                      (set_attribute("format_version", 1.5), 2, "format_version 1.5"),
                      (lambda file: file.attrs.pop("format_version"), 2, "not a certificate")],
    "uncut flow": [(replace("labels", lambda side: side + 2), 3, "not 0 or 1"),
                   (replace("flow/amounts", shorter), 3, "differ in length"),
                   (replace("flow/vertices", shorter), 3, "is not the length of"),
                   (lengthen_without_storing("flow/vertices", 2**35), 3, "longer than any"),
                   (lambda file: file.pop("flow/ends"), 2, "no dataset /flow/ends")],
    "sdp": [(set_attribute("problem_checksum", 1), 3, "another program"),
            (set_attribute("assumed_trace", 0.0), 3, "not positive"),
            (set_attribute("assumed_trace", np.nan), 3, "not positive"),
            (replace("dual", shorter), 3, "/dual has 1 entries"),
            (replace("dual", lambda y: y + np.inf), 3, "not finite"),
            (replace("trace_weights", lambda u: u + np.nan), 3, "not finite")],
}


@pytest.mark.parametrize("layout", MALFORMATIONS)
def test_a_malformed_file_is_refused_for_its_own_reason(balcut, layout):
    example = Example(balcut, layout)
    for number, (edit, status, words) in enumerate(MALFORMATIONS[layout]):
        with example.edit() as file:
            edit(file)
        assert words in example.refusal(status, ranks=2 if number == 2 else 1)


def test_a_certificate_needs_its_kind_of_subject(balcut):
    Example(balcut, "decomposition")
    Path("p.dat-s").write_text(PROGRAM)
    assert "needs -graph" in balcut.error("verify", *PROBLEM, "-certificate", "c.h5")
    Example(balcut, "sdp")
    assert "needs -problem" in balcut.error("verify", *GRAPH, "-certificate", "c.h5")


@pytest.mark.parametrize("way", ["storage", "link", "virtual"])
def test_a_certificate_may_not_refer_to_another_file(balcut, way):
    """The other file is a pipe that nobody writes to, so a verifier that opened it would wait for ever."""
    example = Example(balcut, "decomposition")
    os.mkfifo("pipe")
    with example.edit() as file:
        shape, dtype = file["labels"].shape, file["labels"].dtype
        del file["labels"]
        if way == "storage":
            file.create_dataset("labels", shape, dtype, external=[("pipe", 0, h5py.h5f.UNLIMITED)])
        elif way == "link":
            file["labels"] = h5py.ExternalLink("pipe", "labels")
        else:
            layout = h5py.VirtualLayout(shape, dtype)
            layout[:] = h5py.VirtualSource("pipe", "labels", shape)
            file.create_virtual_dataset("labels", layout)
    assert "/labels refers to another file" in example.refusal(2, ranks=2)


def test_a_fraction_is_not_taken_for_a_count(balcut):
    example = Example(balcut, "cut flow")
    with example.edit() as file:
        file.attrs["vertices"] = float(file.attrs["vertices"])
    assert balcut.report(*example.verify)["verified"]
    with example.edit() as file:
        file.attrs["vertices"] += 0.5
    assert "vertices is not a whole number" in example.refusal(2)
