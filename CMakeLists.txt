cmake_minimum_required(VERSION 3.18)
project(balcut VERSION 0.1.0 LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(BALCUT_WERROR "Treat compiler warnings as errors" OFF)
option(BALCUT_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(BALCUT_FUZZ "Build only the fuzzer of the readers; needs clang" OFF)
option(BALCUT_TESTS "Build the tests, if cmocka is found" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/Dependencies.cmake)

add_compile_definitions(_DEFAULT_SOURCE BALCUT_VERSION="${PROJECT_VERSION}")
# Routing certificates are replayed bit for bit, so no product may be fused into a sum.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wvla
                    -fno-math-errno -ffp-contract=off)
if(BALCUT_WERROR)
  add_compile_options(-Werror)
endif()
if(BALCUT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g)
  add_link_options(-fsanitize=address,undefined)
endif()

if(BALCUT_FUZZ)
  add_subdirectory(tests/fuzz)
  return()
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.c)
add_library(balcut_core STATIC ${core_sources})
target_include_directories(balcut_core PUBLIC include src)
target_link_libraries(balcut_core PUBLIC balcut_dependencies)
if(BALCUT_SANITIZE)
  target_sources(balcut_core INTERFACE ${PROJECT_SOURCE_DIR}/cmake/sanitizer_defaults.c)
endif()

file(GLOB app_sources CONFIGURE_DEPENDS apps/*.c)
if(app_sources)
  add_executable(balcut_mpi ${app_sources})
  target_link_libraries(balcut_mpi PRIVATE balcut_core)
endif()

add_executable(bench_kernel bench/kernel.c)
target_link_libraries(bench_kernel PRIVATE balcut_core)

if(BALCUT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
