cmake_minimum_required(VERSION 3.22)
project(zinc VERSION 1.2.0 LANGUAGES CXX
  DESCRIPTION "RLWE homomorphic encryption: CKKS, BFV and BGV")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()

option(ZINC_BUILD_CLI "Build the zinc command" ${PROJECT_IS_TOP_LEVEL})
option(ZINC_BUILD_SEAL_IO "Build zinc::seal_io, for SEAL's wire format" ${PROJECT_IS_TOP_LEVEL})
option(ZINC_BUILD_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(ZINC_BUILD_BENCH "Build zinc-bench" ${PROJECT_IS_TOP_LEVEL})
option(ZINC_BUILD_PYTHON "Build the Python package" OFF)
option(ZINC_INSTALL "Add Zinc to the install target" ${PROJECT_IS_TOP_LEVEL})
option(ZINC_USE_THREADS "Let a context use several threads" ON)
option(ZINC_VECTOR_BACKENDS "Build the AVX2 and AVX-512 back ends on x86-64" ON)
option(ZINC_BUILD_FUZZERS "Build the fuzzers" OFF)
option(ZINC_UNITY_BUILD "Compile in a few large units, which is quicker" OFF)
option(ZINC_SEPARATE_SOURCES "Compile the planner and the command file by file too" OFF)
option(ZINC_STRICT "Treat warnings as errors" OFF)
option(ZINC_TRACK_SECRETS "Mark secrets for Valgrind's constant-time check" OFF)
set(ZINC_AVX512_FLAGS "" CACHE STRING "More flags for the AVX-512 back ends")
mark_as_advanced(ZINC_AVX512_FLAGS)

# ZINC_USE_OPENMP is another name for ZINC_USE_THREADS. Either turns threads off.
if(DEFINED ZINC_USE_OPENMP AND NOT ZINC_USE_OPENMP)
  set(ZINC_USE_THREADS OFF)
endif()

include(GNUInstallDirs)
include(src/package/targets.cmake)
include(src/package/find_library.cmake)
include(src/package/find_seal.cmake)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

zinc_find_library(gmp gmp.h libgmp-dev)
find_package(Threads REQUIRED)

file(GLOB library_sources CONFIGURE_DEPENDS
  ntt/*.cpp ntt/portable/*.cpp src/random/*.cpp src/ring/*.cpp src/rlwe/*/*.cpp src/io/*.cpp
  schemes/*.cpp schemes/*/*.cpp src/circuits/*/*.cpp src/bootstrap/*.cpp src/api/*.cpp src/api/*/*.cpp
  src/threshold/*.cpp)
# The planner is long and does little work, so it is compiled for a quick build.
file(GLOB planner_sources CONFIGURE_DEPENDS src/program/*.cpp src/program/*/*.cpp)
add_library(zinc_planner OBJECT ${planner_sources})
zinc_library(zinc_planner)
zinc_precompile(zinc_planner)
zinc_quick_units(zinc_planner 14)
target_compile_options(zinc_planner PRIVATE "$<$<NOT:$<CONFIG:Debug>>:-O1>")

add_library(zinc STATIC ${library_sources} $<TARGET_OBJECTS:zinc_planner>)
add_library(zinc::zinc ALIAS zinc)
zinc_library(zinc)
target_link_libraries(zinc PRIVATE zinc::gmp Threads::Threads)
zinc_precompile(zinc)
zinc_unity(zinc 60)
# Only the first depends on ZINC_USE_THREADS, so only it is compiled again when that changes. A
# program may bring its own build of the other two.
set_source_files_properties(src/ring/parallel.cpp ntt/secret.cpp src/io/envelope.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(ZINC_VECTOR_BACKENDS AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # A short loop can take twice as long where the linker happens to put it across two cache lines.
  target_compile_options(zinc PRIVATE -falign-loops=32)
  # Only these files may use more than the baseline instructions; ntt/dispatch.cpp guards them.
  # They are always optimized, so that no inline function of theirs is emitted (see ntt/kernels.hpp).
  set(avx2 -mavx2 -mfma)
  if(CMAKE_CXX_FLAGS MATCHES "sanitize")
    list(APPEND avx2 -O2 -DZINC_CHECKED_KERNELS)
  else()
    list(APPEND avx2 -O3 -falign-loops=64)
  endif()
  set(avx512 ${avx2} -mavx512f -mavx512dq ${ZINC_AVX512_FLAGS})
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 warns about the undefined operand inside its own AVX-512 intrinsics.
    list(APPEND avx512 -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
  set_source_files_properties(ntt/avx2/avx2.cpp PROPERTIES COMPILE_OPTIONS "${avx2}")
  set_source_files_properties(ntt/avx512/dq.cpp PROPERTIES COMPILE_OPTIONS "${avx512}")
  set_source_files_properties(ntt/avx512/ifma.cpp PROPERTIES COMPILE_OPTIONS "${avx512};-mavx512ifma")
  set(backends ntt/avx2/avx2.cpp ntt/avx512/dq.cpp ntt/avx512/ifma.cpp)
  set_source_files_properties(${backends} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  target_sources(zinc PRIVATE ${backends})
  target_compile_definitions(zinc PRIVATE ZINC_X86_BACKENDS)
endif()

if(ZINC_USE_THREADS)
  set_source_files_properties(src/ring/parallel.cpp PROPERTIES COMPILE_DEFINITIONS ZINC_USE_THREADS
    SKIP_PRECOMPILE_HEADERS ON)
  # Workers outlive a call, so dlclose() must not unmap a shared library that has their code.
  set(stay_loaded -Wl,-z,nodelete)
  target_link_options(zinc INTERFACE LINKER:-z,nodelete)
endif()

if(ZINC_BUILD_SEAL_IO)
  add_subdirectory(src/seal_io)
endif()
if(ZINC_BUILD_CLI)
  add_subdirectory(src/cli)
endif()
if(ZINC_BUILD_PYTHON)
  add_subdirectory(src/python)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  add_subdirectory(tests/evidence)
endif()
if(ZINC_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
if(ZINC_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ZINC_BUILD_BENCH)
  add_subdirectory(bench)
endif()
if(ZINC_INSTALL)
  include(src/package/install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(src/package/debian.cmake)
  endif()
endif()
