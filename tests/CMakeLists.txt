find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

option(ZINC_TEST_MODELS "Test the AVX-512 kernels over a model of their intrinsics too" ON)

# A program of tests. Their own code does little work, so it is compiled for a quick build:
# with no optimization, and in units whose files share the templates that they instantiate.
function(zinc_tests name)
  add_executable(${name} ${ARGN})
  zinc_target(${name})
  if(ZINC_UNITY_BUILD)
    zinc_units_of(${name} 20)
  else()
    zinc_units_of(${name} 7)
  endif()
  target_compile_options(${name} PRIVATE -O0)
  target_compile_definitions(${name} PRIVATE ZINC_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}"
    ZINC_HAS_THREADS=$<IF:$<BOOL:${ZINC_USE_THREADS}>,true,false>)
  if(CMAKE_CXX_FLAGS MATCHES "sanitize")
    target_compile_definitions(${name} PRIVATE ZINC_SANITIZED)
  endif()
  target_link_libraries(${name} PRIVATE zinc::zinc GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
    PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1 max_success=3000" TIMEOUT 900)
endfunction()

file(GLOB library_tests CONFIGURE_DEPENDS
  ntt/*_test.cpp random/*_test.cpp ring/*_test.cpp rlwe/*_test.cpp io/*_test.cpp schemes/*_test.cpp
  api/*_test.cpp bootstrap/*_test.cpp program/*_test.cpp threshold/*_test.cpp)
list(FILTER library_tests EXCLUDE REGEX "(threads|fork|generator|parallel)_test.cpp$")
zinc_tests(zinc-tests ${library_tests} evidence/stack_test.cpp)
zinc_find_library(xxhash xxhash.h libxxhash-dev)
target_link_libraries(zinc-tests PRIVATE zinc::gmp zinc::xxhash rapidcheck)
# Zinc's own headers stay out: a precompiled header counts as the system's, and gives no warnings.
target_precompile_headers(zinc-tests PRIVATE <gmock/gmock.h> <gtest/gtest.h> <complex> <random> <span>)

zinc_tests(zinc-thread-tests schemes/threads_test.cpp schemes/fork_test.cpp random/generator_test.cpp ring/parallel_test.cpp)
zinc_tests(zinc-memory-tests evidence/memory_test.cpp)

zinc_tests(zinc-host-tests evidence/host_test.cpp)
find_package(OpenMP QUIET COMPONENTS CXX)
target_link_libraries(zinc-host-tests PRIVATE zinc::gmp $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)

add_executable(zinc-random-circuits circuits/main.cpp)
zinc_target(zinc-random-circuits)
target_compile_options(zinc-random-circuits PRIVATE -O1)
target_link_libraries(zinc-random-circuits PRIVATE zinc::zinc GTest::gtest)
# The first 100 circuits are on real rings, which take minutes under a sanitizer.
set(count_and_first 600 0)
if(CMAKE_CXX_FLAGS MATCHES "sanitize")
  set(count_and_first 400 100)
endif()
add_test(NAME RandomCircuits.AreRightOrRefused COMMAND zinc-random-circuits ${count_and_first})
set_tests_properties(RandomCircuits.AreRightOrRefused PROPERTIES COST 90)

add_executable(zinc-random-programs program/random_main.cpp)
zinc_target(zinc-random-programs)
target_compile_options(zinc-random-programs PRIVATE -O0)
target_link_libraries(zinc-random-programs PRIVATE zinc::zinc zinc::gmp)
set(count 250)
if(CMAKE_CXX_FLAGS MATCHES "sanitize")
  set(count 60)
endif()
add_test(NAME RandomPrograms.AreRight COMMAND zinc-random-programs ${count} 0)
set_tests_properties(RandomPrograms.AreRight PROPERTIES COST 30)
# A precision that serves one of its layouts leaves another with no bound.
add_test(NAME RandomPrograms.SurviveAnUnboundedGuess COMMAND zinc-random-programs 1 214326)

add_executable(zinc-random-parties threshold/random_main.cpp)
zinc_target(zinc-random-parties)
target_compile_options(zinc-random-parties PRIVATE -O0)
target_link_libraries(zinc-random-parties PRIVATE zinc::zinc zinc::gmp)
math(EXPR count "${count} / 2")
add_test(NAME RandomPrograms.AreRightUnderParties COMMAND zinc-random-parties ${count} 0)
set_tests_properties(RandomPrograms.AreRightUnderParties PROPERTIES COST 20)

foreach(folder programs compact parties)
  add_executable(zinc-write-${folder} EXCLUDE_FROM_ALL io/${folder}/write.cpp)
  zinc_target(zinc-write-${folder})
  target_link_libraries(zinc-write-${folder} PRIVATE zinc::zinc)
endforeach()

set_target_properties(zinc-fingerprint PROPERTIES EXCLUDE_FROM_ALL OFF)
add_test(NAME Fingerprint.IsTheSameInEveryRoundingMode COMMAND zinc-fingerprint)

if(ZINC_TEST_MODELS)
  # The models keep their assertions in every build, so each lazy range is checked on every run.
  find_path(ZINC_SIMDE_INCLUDE_DIR simde/x86/avx512.h)
  if(NOT ZINC_SIMDE_INCLUDE_DIR)
    message(FATAL_ERROR "The tests need SIMDe; on Debian, install libsimde-dev")
  endif()
  add_library(zinc_models OBJECT ntt/avx512dq_model.cpp ntt/avx512ifma_model.cpp)
  zinc_target(zinc_models)
  target_compile_options(zinc_models PRIVATE -Og -UNDEBUG -DZINC_CHECKED_KERNELS -Wno-psabi)
  target_include_directories(zinc_models SYSTEM PRIVATE ${ZINC_SIMDE_INCLUDE_DIR})
  target_link_libraries(zinc_models PRIVATE zinc::zinc)
  target_link_libraries(zinc-tests PRIVATE zinc_models)
  target_compile_definitions(zinc-tests PRIVATE ZINC_TEST_MODELS)
endif()

if(ZINC_VECTOR_BACKENDS AND NOT CMAKE_CXX_FLAGS MATCHES "sanitize" AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_test(NAME Kernels.ExportNoCode COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/ntt/check_symbols.sh $<TARGET_FILE:zinc>)
endif()

if(ZINC_BUILD_SEAL_IO)
  zinc_tests(zinc-seal-io-tests seal_io/exchange_test.cpp seal_io/format_test.cpp)
  target_link_libraries(zinc-seal-io-tests PRIVATE zinc::seal_io)
  target_compile_definitions(zinc-seal-io-tests PRIVATE ZINC_NODE_MODULES="${PROJECT_BINARY_DIR}/node/node_modules")
  add_test(NAME SealFormat.SharesNoSymbolWithSeal
    COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/seal_io/check_symbols.sh $<TARGET_FILE:zinc_seal_io> $<TARGET_FILE:zinc>)

  zinc_tests(zinc-zstd-tests seal_io/zstd_test.cpp)
  target_link_libraries(zinc-zstd-tests PRIVATE zinc::seal_io zinc::zstd)
  # A sanitizer has a free() of its own.
  if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
    target_compile_definitions(zinc-zstd-tests PRIVATE ZINC_WATCH_FREE)
  endif()
endif()

# These run only where SEAL is installed.
zinc_find_seal()
if(ZINC_WITH_SEAL)
  zinc_tests(zinc-seal-tests seal/beside_seal_test.cpp)
  target_link_libraries(zinc-seal-tests PRIVATE SEAL::seal)
  if(ZINC_BUILD_SEAL_IO AND SEAL_USE_ZLIB)
    add_executable(seal-peer seal/peer.cpp)
    zinc_target(seal-peer)
    target_link_libraries(seal-peer PRIVATE SEAL::seal)
    add_dependencies(zinc-seal-io-tests seal-peer)
    set_source_files_properties(seal_io/exchange_test.cpp PROPERTIES COMPILE_DEFINITIONS
      "ZINC_SEAL_PEER=\"$<TARGET_FILE:seal-peer>\";ZINC_SEAL_VERSION=\"${SEAL_VERSION}\"")
  endif()
  if(ZINC_BUILD_SEAL_IO)
    add_library(zinc_link_order OBJECT seal/link_order_test.cpp)
    zinc_target(zinc_link_order)
    target_compile_options(zinc_link_order PRIVATE -O0)
    target_link_libraries(zinc_link_order PRIVATE zinc::zinc SEAL::seal GTest::gtest)
    # CMake would put Zinc's own dependencies last. pkg-config puts them here, before SEAL.
    get_target_property(dependencies zinc_seal_io LINK_LIBRARIES)
    set(ZincFirst zinc::seal_io ${dependencies} SEAL::seal)
    set(SealFirst SEAL::seal zinc::seal_io)
    foreach(order ZincFirst SealFirst)
      add_executable(zinc-link-${order} $<TARGET_OBJECTS:zinc_link_order>)
      target_link_libraries(zinc-link-${order} PRIVATE ${${order}} GTest::gtest_main)
      add_test(NAME LinkOrder.${order} COMMAND zinc-link-${order})
    endforeach()
  endif()
endif()

include(examples.cmake)

find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME Docs.SamplesAndLinks COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/docs/docs_test.py)
set_tests_properties(Docs.SamplesAndLinks PROPERTIES ENVIRONMENT ZINC_EXAMPLES=${PROJECT_BINARY_DIR}/examples)
set(has_seal_io ZINC_SEAL_IO=$<IF:$<BOOL:${ZINC_BUILD_SEAL_IO}>,ON,OFF>)
if(ZINC_BUILD_CLI)
  file(GLOB scripts CONFIGURE_DEPENDS cli/*_test.py)
  foreach(script IN LISTS scripts)
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME Command.${name} COMMAND Python3::Interpreter -B ${script})
    set_tests_properties(Command.${name} PROPERTIES ENVIRONMENT "ZINC=$<TARGET_FILE:zinc_cli>;${has_seal_io}")
  endforeach()
endif()

if(ZINC_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(ZINC_INSTALL AND ZINC_BUILD_CLI)
  # package_test(NAME COST SCRIPT [ARGUMENTS]); the cost is about its seconds.
  function(package_test name cost script)
    add_test(NAME Package.${name} COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/package/${script}.sh ${ARGN})
    set_tests_properties(Package.${name} PROPERTIES COST ${cost} SKIP_RETURN_CODE 77 ENVIRONMENT
      "CXX=${CMAKE_CXX_COMPILER};ZINC_SOURCE=${PROJECT_SOURCE_DIR};ZINC_BUILD=${PROJECT_BINARY_DIR};${has_seal_io}")
  endfunction()
  package_test(Installed 10 installed)
  package_test(Headers 1 headers)
  package_test(NeedsOnlyLibraries 1 dependencies)
  package_test(StandardIsADefault.GCC 5 standard g++)
  package_test(StandardIsADefault.Clang 5 standard clang++-14)
  package_test(Debian 20 debian)
endif()
