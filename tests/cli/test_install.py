"""Tests installation, both by CMake and from the Debian package. The clone that was built is removed first."""
import os
import shutil
import subprocess
import sys

import pytest
from conftest import MPI_ENVIRONMENT, ROOT, Balcut

pytestmark = [pytest.mark.slow,
              pytest.mark.skipif(not all(map(shutil.which, ["git", "dpkg-shlibdeps", "g++", "man"])),
                                 reason="needs git, g++, man and Debian's packaging tools"),
              pytest.mark.skipif(bool(os.environ.get("BALCUT_PETSC_DIR")), reason="needs Debian's own PETSc")]


def shell(script, folder, **variables):
    done = subprocess.run(["bash", "-euc", script], cwd=folder, env={**os.environ, **MPI_ENVIRONMENT, **variables},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def dpkg(root, action, package):
    """Runs dpkg on a folder that stands in for the system: it lists the same packages, but has none of their files."""
    shell("""
        if [[ ! -d $ROOT ]]; then
            mkdir -p "$ROOT/var/lib/dpkg" "$ROOT/stubs"
            dpkg-query --status >"$ROOT/var/lib/dpkg/status"
            ln -s /bin/true "$ROOT/stubs/ldconfig"
        fi
        PATH=$ROOT/stubs:$PATH:/usr/sbin:/sbin
        # A minimal system's dpkg is set to leave out /usr/share/doc, where the examples are.
        dpkg --root="$ROOT" --path-include='*' --log=/dev/null --force-not-root --force-script-chrootless \\
            "$ACTION" "$PACKAGE" """,
          root.parent, ROOT=str(root), ACTION=action, PACKAGE=str(package))


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Builds and installs a clone. Its origin is a copy of the working tree, so uncommitted changes are tested too."""
    home = tmp_path_factory.mktemp("install")
    at_the_top = shutil.ignore_patterns(".git", "build*", "*.h5")
    shutil.copytree(ROOT, home / "origin",
                    ignore=lambda folder, names: at_the_top(folder, names) if folder == str(ROOT) else [])
    shell("""
        git -C origin init -q && git -C origin add -A
        git -C origin -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit -qm tree
        git clone -q "file://$PWD/origin" clone
        cmake -S clone -B clone/build -DBALCUT_TESTS=OFF -DCMAKE_BUILD_TYPE=None
        cmake --build clone/build --parallel 2
        cmake --install clone/build --prefix "$PWD/before the move" && mv "before the move" prefix
        (cd clone/build && cpack) && mv clone/build/balcut_*.deb balcut.deb
        rm -rf origin clone""", home)
    dpkg(home / "system", "--install", home / "balcut.deb")
    return home


@pytest.mark.parametrize("place", ["prefix", "system/usr"])
def test_the_main_job_and_the_examples_run_from_an_installed_copy(home, tmp_path, place):
    prefix = home / place
    balcut = Balcut(tmp_path, prefix / "bin/balcut_mpi")
    balcut("generate", "-model", "whiskers", "-vertices", 300, "-out", "web.h5")
    assert balcut.report("-graph", "web.h5", ranks=2)["lower_bound"] > 0
    balcut("-graph", "web.h5", "-bound", "none", "-certificate", "proof.h5")
    output = shell("""
        examples=$PREFIX/share/doc/balcut/examples
        cmake -S "$examples" -B built -DCMAKE_PREFIX_PATH="$PREFIX" && cmake --build built
        mpirun -n 2 built/example_matrix -mat_partitioning_type balcut
        mpicxx -x c++ -Wall -Werror "$examples/csr.c" $(pkg-config --cflags --libs balcut) -o csr
        mpirun -n 2 ./csr
        "$PREFIX/share/balcut/check_certificate.py" web.h5 proof.h5
        "$PYTHON" "$examples/cut.py" """, tmp_path, PREFIX=str(prefix), PYTHON=sys.executable,
                   PATH=f"{prefix}/bin:{os.environ['PATH']}",
                   PKG_CONFIG_PATH=str(next(prefix.glob("lib*/**/pkgconfig"))))
    assert all(words in output for words in ("parts of", "40 edges are cut", "are cut off by 1 edge"))


def test_the_headers_are_c_plus_plus_too(home):
    shell("""for header in prefix/include/balcut/*.h; do
                 mpicxx -fsyntax-only -x c++ -Iprefix/include $(pkg-config --cflags PETSc) "$header"
             done""", home)


def test_the_package_names_what_it_needs(home):
    needed = shell("dpkg-deb -f balcut.deb Depends", home)
    assert all(name in needed for name in ("openmpi-bin", "libpetsc", "libslepc", "libhdf5-openmpi", "libjansson"))
    assert "-dev" not in needed
    assert "Inst balcut" in shell("apt-get --simulate --reinstall install ./balcut.deb", home)


def test_removing_the_package_leaves_nothing(home, tmp_path):
    root = tmp_path / "system"
    dpkg(root, "--install", home / "balcut.deb")
    assert (root / "usr/bin/balcut_mpi").exists()
    dpkg(root, "--purge", "balcut")
    assert list(root.glob("usr/**/*balcut*")) == []


def test_the_page_the_completion_and_the_batch_scripts_are_installed(home):
    share = home / "prefix/share"
    assert "-certificate FILE" in shell("man --warnings -l man/man1/balcut_mpi.1 2>&1", share, LC_ALL="C")

    def completions(*words):
        return shell(f"""source bash-completion/completions/balcut_mpi
                         COMP_WORDS=(balcut_mpi {' '.join(words)}) COMP_CWORD={len(words)}
                         _balcut_mpi; echo "${{COMPREPLY[@]}}" """, share).split()

    assert completions("de") == ["decompose"] and completions("-bal") == ["-balance"]
    assert completions("maxcut", "-method", "''") == ["sdp", "walk"] and completions("-graph", "''") == []
    assert completions("-quiet", "-pl") == ["-plot"] and completions("decompose", "-bal") == []
    version = shell('scripts=$PWD/balcut/slurm; source "$scripts/site.sh"; test -x "$scripts/submit.sh"; '
                    '"$program" -version', share, BALCUT_PROGRAM="")
    assert version.startswith("balcut_mpi ")
