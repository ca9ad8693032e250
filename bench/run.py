"""Prints the tables of docs/performance.md. scripts/benchmark.sh installs the peers, builds and calls this."""
import argparse
import importlib
import os
from pathlib import Path
from typing import Callable

from harness import Bench

# Each module beside this one may offer TABLES: functions that take a Bench, by name.
TABLES: dict[str, Callable[[Bench], None]] = {
    name: table for path in sorted(Path(__file__).parent.glob("*.py")) if path.name != Path(__file__).name
    for name, table in getattr(importlib.import_module(path.stem), "TABLES", {}).items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; all by default")
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--data", type=Path, default=os.environ.get("BALCUT_DATA"), help="default: $BALCUT_DATA")
    parser.add_argument("--scratch", type=Path, help="keeps converted graphs; default: in the build folder")
    parser.add_argument("--only", default="", help="names of graphs, with commas between")
    arguments = parser.parse_args()
    if not arguments.data:
        parser.error("set BALCUT_DATA to the folder of benchmark graphs")
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    scratch = arguments.scratch or arguments.build / "bench"
    scratch.mkdir(parents=True, exist_ok=True)
    bench = Bench(arguments.build, arguments.data, scratch, [name for name in arguments.only.split(",") if name])
    for table in arguments.tables or TABLES:
        TABLES[table](bench)


if __name__ == "__main__":
    main()
