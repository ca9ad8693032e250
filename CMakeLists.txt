cmake_minimum_required(VERSION 3.18)
project(balcut VERSION 0.1.0 LANGUAGES C DESCRIPTION "MPI graph partitioner with checkable bounds")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(BALCUT_INDEX64 "Build against a PETSc with 64-bit indices" OFF)
option(BALCUT_WERROR "Treat compiler warnings as errors" OFF)
option(BALCUT_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(BALCUT_FUZZ "Build only the fuzzer of the readers; needs clang" OFF)
option(BALCUT_TESTS "Build the tests, if cmocka is found" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(cmake/Dependencies.cmake)

add_compile_definitions(_DEFAULT_SOURCE BALCUT_VERSION="${PROJECT_VERSION}")
# Routing certificates are replayed bit for bit, so no product may be fused into a sum.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wvla
                    -fno-math-errno -ffp-contract=off)
if(BALCUT_WERROR)
  add_compile_options(-Werror)
endif()
if(BALCUT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

if(BALCUT_FUZZ)
  add_subdirectory(tests/fuzz)
  return()
endif()

# One set of objects makes the shared library, which shows only the API, and an archive for the tests.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.c)
add_library(balcut_objects OBJECT ${core_sources})
set_target_properties(balcut_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
# The routing trees never read the floating-point flags, and GCC vectorises their rounding only if told so.
file(GLOB routing_sources src/bound/routing/*.c)
set_source_files_properties(${routing_sources} PROPERTIES COMPILE_OPTIONS -fno-trapping-math)
target_include_directories(balcut_objects PRIVATE include src)
target_link_libraries(balcut_objects PRIVATE balcut_dependencies)

add_library(balcut SHARED $<TARGET_OBJECTS:balcut_objects>)
set_target_properties(balcut PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(balcut INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(balcut PRIVATE balcut_dependencies)
# PETSc and MPI keep pointers to its functions, so a dlclose() must leave it loaded.
target_link_options(balcut PRIVATE LINKER:--as-needed LINKER:-z,nodelete
                    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)

add_library(balcut_core STATIC $<TARGET_OBJECTS:balcut_objects>)
target_include_directories(balcut_core INTERFACE include src)
target_link_libraries(balcut_core INTERFACE balcut_dependencies)

file(GLOB app_sources CONFIGURE_DEPENDS apps/*.c)
add_executable(balcut_mpi ${app_sources})
target_link_libraries(balcut_mpi PRIVATE balcut PkgConfig::SLEPC PkgConfig::PETSC MPI::MPI_C)
if(BALCUT_SANITIZE)
  target_sources(balcut_core INTERFACE ${PROJECT_SOURCE_DIR}/cmake/sanitizer_defaults.c)
  target_sources(balcut_mpi PRIVATE cmake/sanitizer_defaults.c)
endif()

add_subdirectory(packaging)
add_subdirectory(examples)

add_executable(bench_kernel bench/kernel.c)
target_link_libraries(bench_kernel PRIVATE balcut_core)
add_library(bench_traffic MODULE bench/traffic.c)
target_link_libraries(bench_traffic PRIVATE MPI::MPI_C)

if(BALCUT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
