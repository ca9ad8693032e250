"""The inputs of runs: files of the data folder, and what the product or synthetic.py generates."""
import shutil
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Optional

import numpy as np

import synthetic
from recount import Graph, read_labels
from runs import Depends, Input, run_folder, spell
from sources import digest
from store import Result
from workspace import Workspace, execute


@cache
def file_digest(path: Path) -> str:
    return digest(path.read_bytes())


def describe(path: Path, directed: bool = False) -> Result:
    graph = Graph(path)
    return {"content": graph.content(), "vertices": graph.vertices, "edges": graph.arcs // (1 if directed else 2)}


def truth_file(path: Path) -> Path:
    """Where the planted labels of a generated graph are kept."""
    return path.with_name("truth.h5")


@dataclass(frozen=True)
class Published(Input):
    """A file of the data folder. Graphs become HDF5, and all but those of Gset lose their weights."""
    file: str
    directed: bool = False

    @property
    def label(self) -> str:
        stem = Path(self.file).name.removeprefix("out.").split(".")[0].removesuffix("_edges")
        return stem + "-directed" * self.directed

    def location(self, workspace: Workspace) -> Path:
        path = super().location(workspace)
        return path.with_name("program.dat-s") if self.file.endswith(".dat-s") else path

    def depends(self, workspace: Workspace) -> Depends:
        present = workspace.data and (workspace.data / self.file).exists()
        return {"file": file_digest(workspace.data_file(self.file)) if present else None}

    def write(self, workspace: Workspace, path: Path) -> Result:
        source = workspace.data_file(self.file)
        if path.suffix != ".h5":
            shutil.copyfile(source, path)
            return {"content": file_digest(source)}
        weights = ["-signed_weights"] if self.file.endswith(".gset") else ["-weights", "pattern"]
        with run_folder() as folder:
            execute(workspace.program, "convert", "-graph", source, *weights, *["-directed"] * self.directed,
                    "-out", path, folder=folder)
        return describe(path, self.directed)


@dataclass(frozen=True)
class Generated(Input):
    """A graph of `balcut_mpi generate`."""
    model: str
    vertices: int
    degree: Optional[int] = None
    parts: Optional[int] = None
    adversary: Optional[str] = None

    @property
    def label(self) -> str:
        details = (self.model, self.vertices, self.degree and f"d{self.degree}", self.parts and f"k{self.parts}",
                   self.adversary)
        return "-".join(str(detail) for detail in details if detail)

    def depends(self, workspace: Workspace) -> Depends:
        return {"source": workspace.source_digest("src/graph/generate")}

    def write(self, workspace: Workspace, path: Path) -> Result:
        truth = truth_file(path) if self.model in ("semirandom", "hsm") else None
        with run_folder() as folder:
            execute(workspace.program, "generate", *spell(vars(self)).split(), "-out", path,
                    *["-truth", truth] * bool(truth), ranks=2, folder=folder)
        result = describe(path)
        if truth and self.model == "semirandom":
            result["planted_conductance"] = Graph(path).conductance(read_labels(truth), 0)
        return result


@dataclass(frozen=True)
class Synthetic(Input):
    """A graph or semidefinite program from the function of this name in synthetic.py."""
    function: str
    size: int

    @property
    def label(self) -> str:
        return f"{self.function}-{self.size}"

    def location(self, workspace: Workspace) -> Path:
        path = super().location(workspace)
        return path.with_name("program.dat-s") if self.function.endswith("_program") else path

    def depends(self, workspace: Workspace) -> Depends:
        return {"source": file_digest(Path(synthetic.__file__)), "version": f"NumPy {np.__version__}"}

    def write(self, workspace: Workspace, path: Path) -> Result:
        facts = getattr(synthetic, self.function)(path, self.size)
        return (describe(path) if path.suffix == ".h5" else {"content": digest(path.read_bytes())}) | (facts or {})


@dataclass(frozen=True)
class Copies(Input):
    """Loosely joined copies of a published graph, which stand for a larger graph of its kind."""
    original: Published
    count: int

    @property
    def label(self) -> str:
        return f"{self.original.label}-times-{self.count}"

    def depends(self, workspace: Workspace) -> Depends:
        return {**self.original.depends(workspace), "source": file_digest(Path(synthetic.__file__)),
                "version": f"NumPy {np.__version__}"}

    def write(self, workspace: Workspace, path: Path) -> Result:
        synthetic.ring_of_copies(path, self.count, Graph(self.original.path(workspace)).adjacency)
        return describe(path)
