"""Runs of the program that a test interrupts."""
import os
import subprocess
import time
from pathlib import Path

from conftest import MPI_ENVIRONMENT, MPIEXEC, PROGRAM, TIMEOUT_SECONDS


def wait_until(condition, what, pause=0.05):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(pause)
    return value


def children(parent):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(stat.read_text().rpartition(")")[2].split()[1]) == parent:
                found.append(int(stat.parent.name))
        except OSError:
            pass  # it has ended meanwhile
    return sorted(found)


class Running:
    """The program under mpirun, with every step of its progress to be read."""

    def __init__(self, *arguments, ranks):
        self.errors = ""
        self.process = subprocess.Popen([MPIEXEC, "-n", str(ranks), PROGRAM, *map(str, arguments), "-verbose"],
                                        stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                                        text=True, env={**os.environ, **MPI_ENVIRONMENT})

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.terminate()
        self.finish()

    def read_until(self, *phrases):
        """Reads to a line with any of them. False if the run ends first."""
        for line in self.process.stderr:
            self.errors += line
            if any(phrase in line for phrase in phrases):
                return True
        return False

    def ranks(self):
        return children(self.process.pid)

    def finish(self):
        """Returns the exit status."""
        if not self.process.stderr.closed:
            self.errors += self.process.stderr.read()
            self.process.stderr.close()
        return self.process.wait(timeout=TIMEOUT_SECONDS)
