"""balcut for Spack: `spack repo add packaging/spack`, then `spack install balcut`."""
from pathlib import Path
from typing import List  # Spack runs on Python 3.6, which has no list[str]

from spack.package import depends_on, variant, version

try:
    from spack_repo.builtin.build_systems.cmake import CMakePackage
except ImportError:  # before Spack 1.0
    from spack.package import CMakePackage


class Balcut(CMakePackage):
    """An MPI graph partitioner that proves how good its cuts are."""

    # The checkout that holds this recipe.
    git = Path(__file__).resolve().parents[4].as_uri()

    version("main", branch="main")

    variant("int64", default=False, description="64-bit indices, for more than 134 million vertices")

    depends_on("c", type="build")
    depends_on("cmake@3.18:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("mpi")
    depends_on("petsc@3.18: +mpi +double ~complex")
    depends_on("petsc +int64", when="+int64")
    depends_on("slepc@3.18:")
    depends_on("hdf5 +mpi")
    depends_on("jansson")
    depends_on("lapack")
    depends_on("zlib-api")

    def cmake_args(self) -> List[str]:
        return [self.define_from_variant("BALCUT_INDEX64", "int64"), self.define("BALCUT_TESTS", False),
                self.define("PETSC_DIR", self.spec["petsc"].prefix),
                self.define("SLEPC_DIR", self.spec["slepc"].prefix),
                self.define("HDF5_ROOT", self.spec["hdf5"].prefix)]
