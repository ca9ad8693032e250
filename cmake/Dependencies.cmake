find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LAPACK REQUIRED)
pkg_check_modules(SLEPC REQUIRED IMPORTED_TARGET SLEPc PETSc)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET hdf5-openmpi)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

add_library(balcut_dependencies INTERFACE)
target_link_libraries(balcut_dependencies INTERFACE PkgConfig::SLEPC PkgConfig::HDF5 PkgConfig::JANSSON ZLIB::ZLIB
                      MPI::MPI_C LAPACK::LAPACK m)
