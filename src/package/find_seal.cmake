# Sets ZINC_WITH_SEAL if an installed SEAL can run beside the tests and the benchmarks. Both compare
# stored ciphertexts, which SEAL compresses with zstd unless it was built without.
macro(zinc_find_seal)
  find_package(SEAL QUIET)
  set(ZINC_WITH_SEAL OFF)
  if(TARGET SEAL::seal AND SEAL_VERSION VERSION_GREATER_EQUAL 4.1 AND SEAL_USE_ZSTD)
    set(ZINC_WITH_SEAL ON)
  elseif(TARGET SEAL::seal)
    message(STATUS "SEAL ${SEAL_VERSION} is left out: it must be 4.1 or later, and built with zstd")
  endif()
endmacro()
