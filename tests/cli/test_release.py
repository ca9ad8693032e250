"""Tests that today's build keeps the promises of each earlier release; see tests/release/README.md.

What the release stored must open, verify or resume, and programs written against it must keep working.
"""
import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import graphs
import releases
from conftest import PROGRAM, ROOT, Balcut, compile_c

LIBRARY = PROGRAM.parents[1] / "lib/libbalcut.so"
RECORDS = {path.parent: json.loads(path.read_text()) for path in sorted(releases.FOLDER.glob("*/record.json"))}
STORED = ("graphs", "labels", "certificates", "checkpoints", "results")
each_release = pytest.mark.parametrize("release", RECORDS, ids=lambda folder: folder.name, indirect=True)


def each(section):
    """Runs a test for every entry of one section of every release's record."""
    return pytest.mark.parametrize("release, name, entry", [
        pytest.param(folder, name, entry, id=f"{folder.name}-{name}")
        for folder, record in RECORDS.items() for name, entry in record[section].items()], indirect=["release"])


@pytest.fixture
def release(balcut, request):
    """The release's folder. Its stored files are copied to the test's own, so that no run can change them."""
    for folder in STORED:
        shutil.copytree(request.param / folder, folder)
    return request.param


def assert_same_figures(report, recorded):
    """How much work a check takes, and how sure it is, may change; what it finds may not."""
    expected = {key: value for key, value in recorded.items() if key not in ("matvecs", "failure_probability")}
    figures = releases.figures(report)
    assert {key: figures.get(key, "absent") for key in expected} == pytest.approx(expected, rel=1e-9)


def test_there_is_a_release():
    assert "0.1.0" in [folder.name for folder in RECORDS]


@each("graphs")
def test_a_stored_graph_is_read_whole(balcut, release, name, entry):
    balcut("convert", "-graph", f"graphs/{name}", *entry["options"].split(), "-out", "copy.h5", ranks=3)
    assert releases.graph_arrays("copy.h5").items() >= entry["arrays"].items()


@each("labels")
def test_stored_labels_are_recounted_as_before(balcut, release, name, entry):
    assert_same_figures(balcut.report(*entry["command"].split(), ranks=3), entry["figures"])


@each("certificates")
def test_a_stored_certificate_verifies(balcut, release, name, entry):
    for ranks in (1, 3):
        report = balcut.report(*entry["command"].split(), "-certificate", f"certificates/{name}.h5", ranks=ranks)
        assert_same_figures(report, entry["figures"])
        assert report["verified"] and report["failure_probability"] <= 1e-9


@pytest.mark.slow
@each("certificates")
def test_an_edited_certificate_is_still_rejected(balcut, release, name, entry):
    """The edits remove the digest, which is optional. The first run shows that this alone is no reason to reject."""
    releases.write_edited(f"certificates/{name}.h5", None, "edited.h5")
    balcut(*entry["command"].split(), "-certificate", "edited.h5")
    for edit in entry["rejected_edits"]:
        releases.write_edited(f"certificates/{name}.h5", edit, "edited.h5")
        result = balcut(*entry["command"].split(), "-certificate", "edited.h5", status=None)
        assert result.returncode == 3, f"{edit}: {result.stdout}{result.stderr}"


def resume(balcut, name, command, *options, ranks=1, status=0, **changes):
    """Resumes from a copy of a stored checkpoint. Returns the report and the lines of progress without their times."""
    if changes:
        releases.write_changed_checkpoint(f"checkpoints/{name}.h5", "state.h5", **changes)
    else:
        shutil.copyfile(f"checkpoints/{name}.h5", "state.h5")
    result = balcut(*command.split(), "-checkpoint", "state.h5", "-out", "labels.h5", "-report", "report.json",
                    "-verbose", *options, ranks=ranks, status=status)
    if status is None and result.returncode != 0:
        assert result.returncode == 2, result.stderr
        return None, None
    assert not Path("state.h5").exists()
    return json.loads(Path("report.json").read_text()), re.sub(r"\[ *[\d.]+ s\]", "", result.stderr).splitlines()


def written_labels():
    with h5py.File("labels.h5") as file:
        return file["labels"][:]


def course_of(balcut, name, command, **changes):
    """All that can be seen of a resumed run on one rank, or None if a changed checkpoint is refused."""
    report, progress = resume(balcut, name, command, status=None if changes else 0, **changes)
    return report and (releases.figures(report), progress, written_labels().tolist())


def assert_as_good(report, recorded):
    """The rest of the run may take another path than the release's did, but must end about as well."""
    if report["command"] == "maxcut":
        limits = {"cut_weight": (0.98, np.inf), "upper_bound": (0, 1.02)}
    elif report["command"] in ("cut", "sparsest"):
        limits = {"conductance": (0, 1.05), "lower_bound": (0.8, np.inf)}
    else:
        limits = {"cut_weight": (0, 1.15), "dasgupta_cost": (0, 1.05), "lower_bound": (0.8, np.inf)}
    for key, (least, most) in limits.items():
        if recorded.get(key):
            assert least <= report[key] / recorded[key] <= most, key


@pytest.mark.slow
@each("checkpoints")
def test_a_stored_checkpoint_resumes(balcut, release, name, entry):
    """The release wrote it on two ranks. Here it resumes on three, and in the next test on one."""
    command, _, graph = entry["command"].split()[:3]
    proves = command != "hierarchy" and (command != "partition" or "lower_bound" in entry["figures"])
    report, _ = resume(balcut, name, entry["command"], *["-certificate", "proof.h5"] * proves, ranks=3)
    assert report["resumed"] and report["resumed_seconds"] == entry["figures"]["resumed_seconds"]
    assert_as_good(report, entry["figures"])
    if proves:
        assert balcut.report("verify", "-graph", graph, "-certificate", "proof.h5", "-labels", "labels.h5")["verified"]
    elif command == "partition":
        assert graphs.cut_weight(graphs.read(graph), written_labels()) == report["cut_weight"]


# These groups hold a half-played game for the penalties of a spectral bound. Descent finds them anew for about the
# work of finishing that game, or less, so only the rest of such a checkpoint is used. The bound must not suffer at all.
SUPERSEDED = {(name, "game") for name in ("cut_spectral", "cut_semirandom_bound", "partition_bound")}


@pytest.mark.slow
@each("checkpoints")
def test_each_group_of_stored_fields_is_used(balcut, release, name, entry):
    """A program that no longer finds its fields starts afresh, and still reports that it has resumed.

    Such a program would run the same with the fields as without them. The first comparison shows that nothing else
    makes two runs differ."""
    whole = course_of(balcut, name, entry["command"])
    assert_as_good(whole[0], entry["figures"])
    if (name, "game") in SUPERSEDED:
        assert whole[0]["lower_bound"] >= entry["figures"]["lower_bound"]
    assert course_of(balcut, name, entry["command"], without="nothing") == whole
    for group in entry["groups"]:
        used = course_of(balcut, name, entry["command"], without=group) != whole
        assert used != ((name, group) in SUPERSEDED), f"{group}.* is {'' if used else 'not '}used"


def stored_search(release, name):
    return RECORDS[release]["checkpoints"][name]["command"], releases.checkpoint_fields(f"checkpoints/{name}.h5")


@each_release
def test_the_stored_population_of_cuts_is_used(balcut, release):
    """Bit i of search.sides is the side of a vertex in the i-th best cut."""
    command, fields = stored_search(release, "cut_search")
    sides = fields["search.sides"]
    assert fields["search.cuts"] > 1 and fields["search.more"]
    whole = course_of(balcut, "cut_search", command)
    graph = graphs.read(command.split()[2])
    assert whole[0]["conductance"] <= graphs.recount(graph, sides & 1)["conductance"]
    assert course_of(balcut, "cut_search", command, values={"search.cuts": 1, "search.sides": sides & 1}) \
        not in (whole, None)

    # A search that had finished returns its stored cut, even a poor one that no search would find.
    poor = (np.arange(len(sides)) % 2).astype(np.int8)
    resume(balcut, "cut_search", command, ranks=3, values={"search.cuts": 1, "search.sides": poor, "search.more": 0})
    assert len(set(written_labels() ^ poor)) == 1


@each_release
def test_the_stored_partition_is_used(balcut, release):
    command, fields = stored_search(release, "partition_search")
    assert not fields["partition.finished"]
    graph = graphs.read(command.split()[2])
    report, _ = resume(balcut, "partition_search", command)
    assert report["cut_weight"] <= graphs.cut_weight(graph, fields["partition.label"])

    poor = np.arange(graph.shape[0]) % 4
    resume(balcut, "partition_search", command, ranks=3, values={"partition.label": poor, "partition.finished": 1})
    assert np.array_equal(written_labels(), poor)


@each_release
@pytest.mark.parametrize("name, prefix", [("cut_search", "search"), ("partition_search", "partition")])
def test_a_resumed_search_goes_on_with_its_stored_counters(balcut, release, name, prefix):
    """The cycles and the work that were spent count against the budget, and the random sequence is continued."""
    command, fields = stored_search(release, name)
    whole = course_of(balcut, name, command)
    for counter, value in (("cycles", 1), ("work", 1e15), ("seed", 12345)):
        changed = course_of(balcut, name, command, values={f"{prefix}.{counter}": value})
        assert changed not in (whole, None), f"{prefix}.{counter} is not used"


def clusters_of(path):
    """The sets of leaves below the inner nodes of a tree in any of its formats."""
    if path.endswith(".nwk"):
        clusters, unclosed = set(), [set()]
        for token in re.findall(r"[()]|(?<=[(,])\d+", Path(path).read_text()):
            if token == "(":
                unclosed.append(set())
            elif token == ")":
                clusters.add(below := frozenset(unclosed.pop()))
                unclosed[-1] |= below
            else:
                unclosed[-1].add(int(token))
        return clusters
    if path.endswith(".csv"):
        children = np.loadtxt(path, delimiter=",")[:, :2].astype(int)
    else:
        with h5py.File(path) as file:
            children = np.column_stack([file["tree/left"], file["tree/right"]])
    nodes = [frozenset([leaf]) for leaf in range(len(children) + 1)]
    for left, right in children:
        nodes.append(nodes[left] | nodes[right])
    return set(nodes[len(children) + 1:])


def layout_of(path):
    """The datasets and attributes of an HDF5 file, each with the kind of its values."""
    with h5py.File(path) as file:
        objects = releases.objects_of(file)
        return ({(name, item.dtype.base.kind, len(item)) for name, item in objects.items() if hasattr(item, "dtype")}
                | {(name, key, np.asarray(value).dtype.kind)
                   for name, item in objects.items() for key, value in item.attrs.items()})


@each("results")
def test_a_result_is_written_as_before(balcut, release, name, entry):
    """No command reads these files. A script that reads the release's must be able to read today's."""
    balcut(*entry["command"].split(), name)
    if name.endswith(".h5"):
        assert layout_of(name) >= layout_of(f"results/{name}")
    if name.startswith("tree"):
        assert clusters_of(name) == clusters_of(f"results/{name}") and len(clusters_of(name)) == 15


@pytest.mark.slow
@each("reports")
def test_a_report_keeps_its_keys(balcut, release, name, entry):
    today = releases.key_types(balcut.report(*name.split()))
    for kind, keys in entry.items():
        assert set(keys.split()) - set(today.get(kind, "").split()) == set(), f"these keys held a {kind}"


@each("exit_codes")
def test_a_failure_keeps_its_exit_code(balcut, release, name, entry):
    balcut(*name.split(), status=entry)


@each_release
def test_the_library_keeps_its_name_and_its_symbols(release):
    assert releases.soname(LIBRARY) == RECORDS[release]["soname"]
    assert set(RECORDS[release]["symbols"]) - set(releases.symbols(LIBRARY)) == set()


@pytest.mark.slow
@each_release
def test_the_headers_agree_with_those_of_the_release(release):
    """C refuses to declare a function or a type again in another way. So today's headers are compiled together with
    the release's declarations, and with an assertion for the value of each of its constants."""
    headers = sorted((release / "include/balcut").iterdir())
    text = re.sub(r"/\*.*?\*/", "", "".join(header.read_text() for header in headers), flags=re.DOTALL)
    assert not re.search(r"struct\s*\w*\s*{", text), "a release with a public struct needs a check of its layout"
    declarations = re.findall(r"^(?:BALCUT_API |typedef (?!enum))[^;]*;", text, re.MULTILINE)
    assert len(declarations) > len(RECORDS[release]["symbols"])
    lines = [f"#include <balcut/{header.name}>" for header in headers] + declarations
    lines += re.findall(r'^#define \w+ ".*"', text, re.MULTILINE)
    for body in re.findall(r"typedef enum {([^}]*)}", text):
        lines.append("enum {" + body.replace("BALCUT_", "OLD_") + "};")
        lines += [f'_Static_assert((int)BALCUT_{name} == (int)OLD_{name}, "{name}");'
                  for name in re.findall(r"BALCUT_(\w+)", body)]
    Path("both.c").write_text("\n".join(lines) + "\n")
    compile_c("-Werror", "-fsyntax-only", f"-I{ROOT}/include", *releases.petsc_flags("--cflags"), "both.c")


@pytest.mark.slow
@each_release
def test_a_client_of_the_release_runs_and_finds_every_option(balcut, release):
    client = Balcut(balcut.folder, releases.build_client(releases.CLIENT, release, LIBRARY, balcut.folder))
    for ranks in (1, 3):
        assert client(ranks=ranks).stdout.splitlines() == RECORDS[release]["client"]
    today = releases.catalogue(client("catalogue").stdout)
    for command, options in RECORDS[release]["options"].items():
        for option, (value, default, required, output) in options.items():
            assert option in today[command], command
            new_value, new_default, new_required, new_output = today[command][option]
            assert (new_value == "") == (value == ""), f"{command} {option}: a flag must stay one"
            assert "|" not in value or set(value.split("|")) <= set(new_value.split("|")), f"{command} {option}"
            assert new_output == output and (not default or new_default == default), f"{command} {option}"
        assert all(name in options and options[name][2] for name, new in today[command].items() if new[2]), \
            f"{command} requires an option that it did not"


@pytest.mark.slow
@each_release
@pytest.mark.parametrize("example, words", [
    ("csr", "40 edges are cut"), ("matrix", "cut weight   2\n"), ("program", "upper bound  4.52")])
def test_an_example_of_the_release_runs(balcut, release, example, words):
    program = releases.build_client(release / f"examples/{example}.c", release, LIBRARY, balcut.folder)
    assert words in Balcut(balcut.folder, program)(ranks=2).stdout
