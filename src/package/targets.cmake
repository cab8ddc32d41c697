# What every target of the project is compiled with.
function(zinc_target target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # Exact arithmetic in doubles, and the same bits on every machine, need each operation rounded as
  # it is written, whatever flags a parent project sets.
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Wimplicit-fallthrough $<$<BOOL:${ZINC_STRICT}>:-Werror>)
  if(ZINC_TRACK_SECRETS)
    target_compile_definitions(${target} PRIVATE ZINC_TRACK_SECRETS)
  endif()
endfunction()

# Reading these headers takes half of a file's time.
function(zinc_precompile target)
  target_precompile_headers(${target} PRIVATE <algorithm> <cmath> <complex> <functional> <map>
    <memory> <optional> <ranges> <span> <sstream> <variant> <vector>)
endfunction()

# This many files make one unit, and read their headers once.
function(zinc_units_of target files)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${files}
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)"
    UNITY_BUILD_CODE_AFTER_INCLUDE "#undef ZINC_INSTANTIATE")
  # In a unit one file sees another's local names, and GCC takes each file for a header.
  target_compile_options(${target} PRIVATE -Wno-shadow
    "$<$<CXX_COMPILER_ID:GNU>:-Wshadow=local;-Wno-subobject-linkage>")
endfunction()

# The same, but only with ZINC_UNITY_BUILD.
function(zinc_unity target files)
  if(ZINC_UNITY_BUILD)
    zinc_units_of(${target} ${files})
  endif()
endfunction()

# The same, unless ZINC_SEPARATE_SOURCES says otherwise.
function(zinc_quick_units target files)
  if(NOT ZINC_SEPARATE_SOURCES)
    zinc_units_of(${target} ${files})
  endif()
endfunction()

# A static library that users link, into a shared one too.
function(zinc_library target)
  zinc_target(${target})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  # A parent project that names no build type still gets a fast library.
  target_compile_options(${target} PRIVATE "$<$<CONFIG:>:-O2;-DNDEBUG>")
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endfunction()
