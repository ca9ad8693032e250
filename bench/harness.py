"""Runs the product and its peers, and recounts what they answer with none of their code."""
import csv
import json
import math
import os
import re
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Iterable, Sequence

import h5py
import numpy as np
import scipy.sparse as sp

ENVIRONMENT = dict(os.environ, OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                   OMPI_MCA_pml="ob1", OPENBLAS_NUM_THREADS="1")
LARGE_EDGES = 300_000  # times are compared above this size, where clocks resolve them


def execute(*command: object, ranks: int = 0) -> str:
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks else []
    done = subprocess.run(launcher + [str(word) for word in command], env=ENVIRONMENT, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) if logarithms else math.nan


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        cells = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


@dataclass
class Answer:
    labels: np.ndarray
    seconds: float
    report: dict[str, Any]


@dataclass
class Graph:
    name: str
    path: Path

    @cached_property
    def adjacency(self) -> sp.csr_matrix:
        with h5py.File(self.path) as file:
            indptr, indices = file["graph/indptr"][:], file["graph/indices"][:]
            weights = file["graph/weights"][:] if "weights" in file["graph"] else np.ones(len(indices), np.int8)
        return sp.csr_matrix((weights, indices, indptr), shape=(len(indptr) - 1,) * 2)

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.asarray(self.adjacency.sum(axis=1)).ravel()

    @property
    def edges(self) -> int:
        return int(self.adjacency.nnz // 2)

    def cut_weight(self, labels: np.ndarray) -> float:
        tails = np.repeat(labels, np.diff(self.adjacency.indptr))
        return float(self.adjacency.data[tails != labels[self.adjacency.indices]].sum(dtype=float) / 2)

    def conductance(self, labels: np.ndarray, balance: float) -> float:
        """Infinite if the cut misses the balance."""
        volumes = np.bincount(labels, weights=self.degrees, minlength=2)
        balanced = volumes.min() >= balance * volumes.sum() * (1 - 1e-12)
        return self.cut_weight(labels) / float(volumes.min()) if balanced else math.inf

    def text_file(self, kind: str, by_volume: bool) -> Path:
        """The unweighted graph for METIS ("graph") or Scotch ("grf"), with degrees as vertex weights if asked."""
        path = self.path.with_suffix(f".{'volume' if by_volume else 'plain'}.{kind}")
        if not path.exists():
            indptr, count = self.adjacency.indptr.tolist(), self.adjacency.shape[0]
            neighbors = list(map(str, (self.adjacency.indices + 1).tolist()))
            header = (f"{count} {self.edges} {10 * by_volume}" if kind == "graph"
                      else f"0\n{count} {2 * self.edges}\n1 00{int(by_volume)}")
            prefixes = int(by_volume) + (kind == "grf")
            rows = (" ".join([str(end - start)] * prefixes + neighbors[start:end])
                    for start, end in zip(indptr, indptr[1:]))
            path.write_text(header + "\n" + "\n".join(rows) + "\n")
        return path


@dataclass
class Bench:
    build: Path
    data: Path
    scratch: Path
    only: list[str]  # names of graphs; empty for all
    time_limit: float = 60  # of tight bounds

    def table(self, name: str) -> list[dict[str, str]]:
        with open(self.data / name) as file:
            return list(csv.DictReader(file, delimiter="\t"))

    def graphs(self, files: Iterable[str]) -> dict[str, Graph]:
        """Those of the data folder's files that were asked for, as HDF5, by file."""
        found = {}
        for file in files:
            name = Path(file).name.split(".")[0]
            if self.only and name not in self.only:
                continue
            found[file] = Graph(name, self.scratch / f"{name}.h5")
            if not found[file].path.exists():
                execute(self.build / "bin/balcut_mpi", "convert", "-graph", self.data / file, "-weights", "pattern",
                        "-out", found[file].path)
        return found

    def balcut(self, command: str, graph: Graph, *options: object, ranks: int = 2) -> Answer:
        labels, report = self.scratch / "labels.h5", self.scratch / "report.json"
        execute(self.build / "bin/balcut_mpi", command, "-graph", graph.path, "-out", labels, "-report", report,
                *options, ranks=ranks)
        figures = json.loads(report.read_text())
        with h5py.File(labels) as file:
            answer = Answer(file["labels"][:], figures["seconds"]["solve"], figures)
        if not math.isclose(graph.cut_weight(answer.labels), figures["cut_weight"], rel_tol=1e-9):
            raise SystemExit(f"{graph.name}: the reported cut weight is not that of the labels")
        return answer

    def metis(self, graph: Graph, parts: int, imbalance: float, by_volume: bool, seed: int) -> Answer:
        path = graph.text_file("graph", by_volume)
        output = execute("gpmetis", f"-ufactor={round(1000 * imbalance)}", f"-seed={seed}", path, parts)
        seconds = float(re.findall(r"Partitioning:\s+([\d.]+)", output)[0])
        return Answer(np.array(Path(f"{path}.part.{parts}").read_text().split(), int), max(seconds, 1e-3), {})

    def scotch(self, graph: Graph, parts: int, imbalance: float, by_volume: bool) -> Answer:
        mapping = self.scratch / "scotch.map"
        output = execute("dgpart", parts, graph.text_file("grf", by_volume), mapping, "/dev/stdout",
                         f"-b{imbalance}", "-vt", ranks=2)
        seconds = float(re.findall(r"Mapping\s+min=\S+\s+max=(\S+)", output)[0])
        pairs = np.array(mapping.read_text().split()[1:], int).reshape(-1, 2)
        return Answer(pairs[np.argsort(pairs[:, 0]), 1], seconds, {})
