"""Runs of balcut_mpi. Every answer is recounted before it becomes a record."""
import json
import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import h5py
import numpy as np
import scipy.sparse as sp

import best_known
import trees
from inputs import truth_file
from recount import Graph, is_balanced, read_labels
from runs import Depends, Fields, Input, Run, run_folder, spell
from sources import digest
from store import Result
from workspace import CROWD, RunFailed, Workspace, execute

# The folder of a command's algorithm, where that is not src/COMMAND.
FOLDERS = {"sparsest": "src/cut", "local": "src/cut/local", "uncut": "src/maxcut"}
# The program's defaults. They are left out of a run's name, so that a table may give them or not.
DEFAULTS = {"preset": "default", "bound": "quick", "balance": 0.25, "imbalance": 0.03}
# Report keys that a record leaves out, because the run's name or its input's record has them.
IMPLIED = {"command", "version", "ranks", "seed", "vertices", "edges", "weights", "outcome", "measure", "method", "phi",
           "requested_balance", "requested_imbalance", "directed", "arcs", "connected"}
# What bench/traffic.c counts, as fields of a result: the count's name there, and the unit.
TRAFFIC = {"sent_mb": ("bytes", 1e6), "messages": ("messages", 1), "collectives": ("collectives", 1),
           "collective_mb": ("collective_bytes", 1e6)}


def figures(report: dict[str, Any]) -> Result:
    """The single values of a report, with its times and its memory."""
    return ({key: value for key, value in report.items() if key not in IMPLIED and not isinstance(value, (dict, list))}
            | {f"{stage}_seconds": report["seconds"][stage] for stage in ("solve", "bound", "total")}
            | {f"{ranks}_mb": size / 1e6 for ranks, size in report["peak_memory_bytes"].items()})


def confirm(what: str, recounted: Optional[float], reported: float) -> None:
    if recounted is None or not math.isclose(recounted, reported, rel_tol=1e-9):
        raise RunFailed(f"the {what} is reported as {reported}, but the recount gives {recounted}")


@dataclass(frozen=True)
class Balcut(Run):
    """Made by `balcut`. It also verifies its certificate, or counts its traffic, if a table reads such a field."""
    command: str
    input: Input
    options: tuple[tuple[str, Any], ...]
    ranks: int  # 0 for one rank without mpirun
    seed: int

    @property
    def subject(self) -> str:
        return self.command

    @property
    def words(self) -> list[str]:
        return spell(dict(self.options)).split()

    @property
    def name(self) -> str:
        return " ".join(["balcut", self.command, self.input.label, *self.words,
                         f"ranks={self.ranks}", f"seed={self.seed}"])

    @property
    def inputs(self) -> tuple[Input, ...]:
        return (self.input,)

    def option(self, name: str) -> Any:
        return (DEFAULTS | dict(self.options)).get(name)

    @property
    def problem(self) -> tuple[Optional[str], str]:
        """The name under which its best known value is listed, and the field that is scored against that."""
        if self.command == "cut":
            return best_known.CONDUCTANCE.get(self.option("balance")), "conductance"
        if self.command == "partition" and (self.option("parts"), self.option("imbalance")) == (2, 0.05):
            return "bisection_5pct", "cut_weight"
        return self.command, "upper_bound" if self.command == "sdp" else "cut_weight"

    def depends(self, workspace: Workspace) -> Depends:
        return {"source": workspace.source_digest(FOLDERS.get(self.command, f"src/{self.command}")),
                **best_known.depends(workspace, self.input, self.problem[0])}

    def is_timed(self, fields: Fields) -> bool:
        return super().is_timed(fields) or self.option("time_limit") is not None

    def runs_alone(self, fields: Fields) -> bool:
        return self.is_timed(fields) or self.ranks >= CROWD

    def make(self, workspace: Workspace, fields: Fields) -> Result:
        path = self.input.path(workspace)
        source = ["-problem" if self.command == "sdp" else "-graph", path]
        proof = ["-certificate", "proof.h5"] * ("verified" in fields)
        outputs = ["-out", "labels.h5"] * (self.command != "sdp") + ["-tree", "tree.h5"] * (self.command == "hierarchy")
        counter = ["-x", f"LD_PRELOAD={workspace.build / 'lib/libbench_traffic.so'}",
                   "-x", "BALCUT_TRAFFIC=traffic.txt"] * bool(fields & TRAFFIC.keys())
        with run_folder() as folder:
            started = time.perf_counter()
            execute(*counter, workspace.program, self.command, *source, *self.words, "-seed", self.seed, *outputs,
                    *proof, "-report", "report.json", ranks=self.ranks, timed=self.is_timed(fields), folder=folder)
            seconds = time.perf_counter() - started
            result = figures(json.loads((folder / "report.json").read_text()))
            result |= {"process_seconds": seconds} if self.command == "sdp" else self.recount(path, folder, result)
            if counter:
                means = {name: float(mean) for name, mean, _ in
                         map(str.split, (folder / "traffic.txt").read_text().splitlines())}
                result |= {field: means[name] / unit for field, (name, unit) in TRAFFIC.items()}
            if proof:
                limit = spell({"gather_limit": self.option("gather_limit")}).split()
                execute(workspace.program, "verify", *source, *proof, *limit, "-report", "verdict.json",
                        ranks=min(self.ranks, 2), timed=self.is_timed(fields), folder=folder)
                result["verify_seconds"] = json.loads((folder / "verdict.json").read_text())["seconds"]["bound"]
                result |= {"verified": True, "certificate_mb": (folder / "proof.h5").stat().st_size / 1e6}
        problem, field = self.problem
        best = best_known.value(workspace, self.input, problem)
        if best is not None and self.command in ("sdp", "maxcut") and (result.get("upper_bound") or math.inf) < best:
            raise RunFailed("the upper bound is below the best known value")
        return result | best_known.score(workspace, self.input, problem, result.get(field))

    def recount(self, path: Path, folder: Path, result: Result) -> Result:
        """Checks the reported figures against the labels, and returns those that only the labels give."""
        graph, labels = Graph(path), read_labels(folder / "labels.h5")
        found: Result = {"labels": digest(labels.astype(np.int32).tobytes())}
        confirm("cut weight", graph.cut_weight(labels), result["cut_weight"])
        if self.command in ("cut", "local", "sparsest"):
            balance = self.option("balance") if self.command == "cut" else 0
            confirm("conductance", graph.conductance(labels, balance, bool(self.option("directed"))),
                    result["conductance"])
        if self.command == "partition" and not is_balanced(labels, self.option("parts"), self.option("imbalance")):
            raise RunFailed("the partition is not balanced")
        if self.command == "uncut":
            weights = graph.adjacency.data
            confirm("uncut weight", weights[weights > 0].sum(dtype=float) / 2 - result["cut_weight"],
                    result["uncut_weight"])
        if self.command == "hierarchy":
            with h5py.File(folder / "tree.h5") as file:
                tree = trees.tree_of_merges(list(zip(file["tree/left"][:].tolist(), file["tree/right"][:].tolist())))
            confirm("cost", trees.dasgupta_cost(graph.adjacency, tree), result["dasgupta_cost"])
        if self.command in ("hierarchy", "local") and truth_file(path).exists():
            shared = sp.csr_matrix((np.ones(len(labels)), (read_labels(truth_file(path)), labels))).toarray()
            found["mislabelled"] = (int((read_labels(truth_file(path)) != labels).sum()) if self.command == "local"
                                    else len(labels) - min(shared.max(axis=0).sum(), shared.max(axis=1).sum()))
        return found


def balcut(command: str, source: Input, ranks: int = 2, seed: int = 1, **options: Any) -> Balcut:
    """The run `balcut_mpi COMMAND -graph SOURCE -OPTION VALUE ...`."""
    given = {name: value for name, value in options.items() if value is not None and DEFAULTS.get(name) != value}
    return Balcut(command, source, tuple(sorted(given.items())), ranks, seed)
