"""The tables about `sdp`. The peer is CSDP, on one core as we are, at its own tolerance and at ours."""
import json
import math
import re
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np

from harness import ENVIRONMENT, Bench, execute, print_table

ACCURACY = 0.01
PEER_SECONDS = 4  # a peer that takes longer is not given the next size
# CSDP reads these in this order. The rest keep their defaults.
LOOSE_PARAMETERS = f"axtol={ACCURACY}\natytol={ACCURACY}\nobjtol={ACCURACY}\n"
PROGRAM_DEGREE = 6


def ours(bench: Bench, path: Path, ranks: int = 0) -> dict[str, Any]:
    """The report of a verified run, with the seconds of the whole process."""
    program, report, certificate = bench.build / "bin/balcut_mpi", bench.scratch / "r.json", bench.scratch / "c.h5"
    started = time.perf_counter()
    execute(program, "sdp", "-problem", path, "-accuracy", ACCURACY, "-report", report, "-certificate", certificate,
            ranks=ranks)
    seconds = time.perf_counter() - started
    execute(program, "verify", "-problem", path, "-certificate", certificate, ranks=ranks)
    return {**json.loads(report.read_text()), "process": seconds}


def csdp(bench: Bench, path: Path, loose: bool) -> tuple[float, float]:
    """Its dual value and the seconds of the whole process."""
    folder = bench.scratch / ("csdp-loose" if loose else "csdp")
    folder.mkdir(exist_ok=True)
    if loose:
        (folder / "param.csdp").write_text(LOOSE_PARAMETERS)
    started = time.perf_counter()
    output = subprocess.run(["csdp", path.resolve()], cwd=folder, env=dict(ENVIRONMENT, OMP_NUM_THREADS="1"),
                            text=True, capture_output=True, check=False).stdout
    return float(re.findall(r"Dual objective value:\s+(\S+)", output)[0]), time.perf_counter() - started


def library(bench: Bench) -> None:
    rows = []
    for row in bench.table("best_known.tsv"):
        file, kind, value = list(row.values())[:3]
        name, path = Path(file).name.split(".")[0], bench.data / file
        if kind != "sdp" or (bench.only and name not in bench.only):
            continue
        report, optimum = ours(bench, path), float(value)
        if report["upper_bound"] < optimum:
            raise SystemExit(f"{name}: the bound is below the optimum")
        rows.append([name, report["order"], report["constraints"], f"{report['upper_bound']:.6g}",
                     f"{(report['upper_bound'] - optimum) / abs(optimum):.2%}", f"{report['primal_value']:.6g}",
                     f"{report['primal_infeasibility']:.2%}", report["primal_rank"], report["rounds"],
                     f"{report['process']:.2f}", *(f"{csdp(bench, path, loose)[1]:.2f}" for loose in (True, False))])
    print_table("SDPLIB", ["problem", "order", "constraints", "bound", "over the optimum", "primal value",
                           "infeasibility", "rank", "rounds", "seconds", "CSDP at 1%", "CSDP at 10⁻⁸"], rows)


def generated(bench: Bench, family: str, order: int) -> Path:
    """The max-cut, bisection or theta program of a random graph."""
    path = bench.scratch / f"{family}-{order}.dat-s"
    if path.exists():
        return path
    ends = np.sort(np.random.default_rng(order).integers(1, order + 1, (order * PROGRAM_DEGREE // 2, 2)))
    edges = np.unique(ends[ends[:, 0] < ends[:, 1]], axis=0)
    degrees, vertices = np.bincount(edges.ravel(), minlength=order + 1), range(1, order + 1)
    square = (f"1 {u} {v} 1" for u in vertices for v in range(u, order + 1))
    if family == "theta":
        sides = [1] + [0] * len(edges)
        lines = [f"0 {entry}" for entry in square] + [f"1 1 {v} {v} 1" for v in vertices]
        lines += [f"{j} 1 {u} {v} 1" for j, (u, v) in enumerate(edges.tolist(), 2)]
    else:
        sign = 1 if family == "maxcut" else -1
        sides = [1] * order + [0] * (family == "bisection")
        lines = [f"0 1 {u} {v} {-sign / 4}" for u, v in edges.tolist()]
        lines += [f"0 1 {v} {v} {sign * degrees[v] / 4}\n{v} 1 {v} {v} 1" for v in vertices]
        lines += [f"{order + 1} {entry}" for entry in square] if family == "bisection" else []
    path.write_text("\n".join([str(len(sides)), "1", str(order), " ".join(map(str, sides)), *lines, ""]))
    return path


def crossover(bench: Bench) -> None:
    rows = []
    for family in ("maxcut", "bisection", "theta"):
        peer = 0.0
        for order in (125, 250, 500, 1000, 2000):
            if peer > PEER_SECONDS or (bench.only and family not in bench.only):
                break
            path = generated(bench, family, order)
            report, (dual, peer) = ours(bench, path), csdp(bench, path, True)
            rows.append([family, order, report["constraints"], f"{report['gap']:.2%}",
                         f"{(report['upper_bound'] - dual) / math.fabs(dual):+.2%}", f"{report['process']:.2f}",
                         f"{peer:.2f}", f"{peer / report['process']:.2f}"])
    print_table("Generated programs", ["family", "order", "constraints", "gap", "bound over CSDP's", "seconds",
                                       "CSDP at 1%", "CSDP over ours"], rows)


def large(bench: Bench) -> None:
    rows = []
    for order, ranks in ((5_000, 2), (20_000, 2)):
        report = ours(bench, generated(bench, "maxcut", order), ranks)
        rows.append([order, ranks, f"{report['gap']:.2%}", f"{report['primal_infeasibility']:.2%}", report["rounds"],
                     f"{report['process']:.1f}", round(report["peak_memory_bytes"]["sum"] / 1e6)])
    print_table("Large max-cut programs", ["order", "ranks", "gap", "infeasibility", "rounds", "seconds", "MB"], rows)


TABLES = {"sdp": library, "sdp-crossover": crossover, "sdp-size": large}
