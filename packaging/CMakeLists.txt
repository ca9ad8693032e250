# Defines what `cmake --install` installs, and the Debian package that CPack builds from it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The manual page and the bash completion script are generated from the library's catalogue of options.
add_executable(write_reference write_reference.c)
target_link_libraries(write_reference PRIVATE balcut)
set_target_properties(write_reference PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_custom_command(OUTPUT balcut_mpi.1 balcut_mpi.bash DEPENDS write_reference balcut
                   COMMAND ${CMAKE_COMMAND} -E env ASAN_OPTIONS=detect_leaks=0 $<TARGET_FILE:write_reference>
                           balcut_mpi.1 balcut_mpi.bash)
add_custom_target(reference ALL DEPENDS balcut_mpi.1 balcut_mpi.bash)

# Every installed path is relative to the others, so that the installed tree can be moved.
set(data ${CMAKE_INSTALL_DATADIR}/balcut)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH slurm_to_bin ${CMAKE_INSTALL_FULL_DATADIR}/balcut/slurm ${CMAKE_INSTALL_FULL_BINDIR})
set_property(TARGET balcut_mpi APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
set_target_properties(balcut balcut_mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS balcut_mpi)
install(PROGRAMS ${PROJECT_SOURCE_DIR}/scripts/check_certificate.py DESTINATION ${data})
install(TARGETS balcut EXPORT balcut INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/balcut TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/balcut_mpi.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/balcut_mpi.bash RENAME balcut_mpi
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/INSTALL.md ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)

# The Slurm scripts find the program through site.sh, so its path into the build tree is replaced by the installed one.
set(slurm ${PROJECT_SOURCE_DIR}/scripts/slurm)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${slurm}/site.sh)
file(READ ${slurm}/site.sh site)
string(REPLACE "../../build/bin" "${slurm_to_bin}" site "${site}")
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/site.sh "${site}")
install(DIRECTORY ${slurm} DESTINATION ${data} USE_SOURCE_PERMISSIONS PATTERN site.sh EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/site.sh DESTINATION ${data}/slurm)

set(config ${CMAKE_INSTALL_LIBDIR}/cmake/balcut)
install(EXPORT balcut NAMESPACE balcut:: FILE balcutTargets.cmake DESTINATION ${config})
configure_file(balcutConfig.cmake.in balcutConfig.cmake @ONLY)
write_basic_package_version_file(balcutConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/balcutConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/balcutConfigVersion.cmake
        DESTINATION ${config})
configure_file(balcut.pc.in balcut.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/balcut.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The balcut developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Balanced cuts, partitions and expander decompositions of large graphs, with
certificates. Contains the program balcut_mpi, the C library, a checker and Slurm scripts.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenmpi-dev, libpetsc${width}-real-dev, python3, python3-scipy, python3-h5py")
include(CPack)
