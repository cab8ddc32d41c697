find_package(benchmark REQUIRED)

add_executable(zinc-bench main.cpp zinc_cases.cpp bundle_cases.cpp algebra_work.cpp
  algebra_cases.cpp instruments.cpp)
# It runs for minutes and takes many GB, so it is built only when it is named.
add_executable(zinc-bench-bootstrap EXCLUDE_FROM_ALL bootstrap_main.cpp bootstrap_zinc.cpp child.cpp
  instruments.cpp)
set(programs zinc-bench zinc-bench-bootstrap)
foreach(program IN LISTS programs)
  zinc_target(${program})
  zinc_unity(${program} 10)
  target_link_libraries(${program} PRIVATE zinc::zinc benchmark::benchmark)
  target_compile_definitions(${program} PRIVATE
    ZINC_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
endforeach()

add_executable(zinc-bench-programs EXCLUDE_FROM_ALL programs_main.cpp)
zinc_target(zinc-bench-programs)
target_link_libraries(zinc-bench-programs PRIVATE zinc::zinc)

add_executable(zinc-bench-parties EXCLUDE_FROM_ALL parties_main.cpp child.cpp instruments.cpp)
zinc_target(zinc-bench-parties)
target_link_libraries(zinc-bench-parties PRIVATE zinc::zinc benchmark::benchmark)
find_program(ZINC_LATTIGO_PARTIES_PEER zinc-lattigo-parties-peer
  DOC "An installed build of bench/lattigo_parties_peer.go")
if(ZINC_LATTIGO_PARTIES_PEER)
  target_compile_definitions(zinc-bench-parties PRIVATE
    ZINC_LATTIGO_PARTIES_PEER="${ZINC_LATTIGO_PARTIES_PEER}")
endif()

find_package(ZLIB QUIET)
if(ZLIB_FOUND)
  add_executable(zinc-bench-networks EXCLUDE_FROM_ALL networks_main.cpp networks_images.cpp
    networks_products.cpp python_twin.cpp child.cpp instruments.cpp)
  zinc_target(zinc-bench-networks)
  zinc_unity(zinc-bench-networks 10)
  target_link_libraries(zinc-bench-networks PRIVATE zinc::zinc benchmark::benchmark ZLIB::ZLIB)
  target_compile_definitions(zinc-bench-networks PRIVATE
    ZINC_TENSEAL_PEER="${CMAKE_CURRENT_SOURCE_DIR}/tenseal_peer.py")
endif()

find_package(HEXL QUIET)
if(TARGET HEXL::hexl)
  target_sources(zinc-bench PRIVATE hexl_cases.cpp)
  target_link_libraries(zinc-bench PRIVATE HEXL::hexl)
  target_compile_definitions(zinc-bench PRIVATE ZINC_HAVE_HEXL ZINC_HEXL_VERSION="${HEXL_VERSION}")
endif()

find_package(deb 0.3 QUIET)
if(TARGET deb::deb)
  target_sources(zinc-bench PRIVATE deb_cases.cpp)
  target_link_libraries(zinc-bench PRIVATE deb::deb)
  # deb's headers include each other from two directories that its package does not name.
  get_target_property(deb_include deb::deb INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(zinc-bench SYSTEM PRIVATE ${deb_include}/deb ${deb_include}/generated)
  target_compile_definitions(zinc-bench PRIVATE ZINC_HAVE_DEB ZINC_DEB_VERSION="${deb_VERSION}")
endif()

find_program(ZINC_LATTIGO_PEER zinc-lattigo-peer DOC "An installed build of bench/lattigo_peer.go")
if(ZINC_LATTIGO_PEER)
  target_sources(zinc-bench PRIVATE lattigo_cases.cpp child.cpp)
  set_property(TARGET ${programs} APPEND PROPERTY COMPILE_DEFINITIONS
    ZINC_LATTIGO_PEER="${ZINC_LATTIGO_PEER}")
endif()

find_program(ZINC_POULPY_PEER zinc-poulpy-peer DOC "An installed build of bench/poulpy_peer.rs")
find_program(ZINC_OPENFHE_PEER zinc-openfhe-peer DOC "A program that runs bench/openfhe_peer.py")
foreach(peer ZINC_POULPY_PEER ZINC_OPENFHE_PEER)
  if(${peer})
    target_compile_definitions(zinc-bench-bootstrap PRIVATE ${peer}="${${peer}}")
  endif()
endforeach()

find_package(OpenFHE 1.5 QUIET)
if(OpenFHE_OPENMP)
  message(STATUS "zinc-bench compares single threads, and leaves out an OpenFHE with OpenMP")
elseif(TARGET OPENFHEpke)
  target_sources(zinc-bench PRIVATE openfhe_cases.cpp)
  # OpenFHE's targets name neither its headers nor its flags. Much of its arithmetic is in those
  # headers, and the linker prefers this file's copies to the library's, so they must be as fast.
  set_source_files_properties(openfhe_cases.cpp PROPERTIES
    COMPILE_OPTIONS "-march=native;-ffp-contract=fast")
  target_include_directories(zinc-bench SYSTEM PRIVATE
    ${OpenFHE_INCLUDE} ${OpenFHE_INCLUDE}/core ${OpenFHE_INCLUDE}/pke ${OpenFHE_INCLUDE}/binfhe)
  target_link_libraries(zinc-bench PRIVATE OPENFHEpke)
  # Its libraries have no path to each other, and inherit ours only if it is an RPATH.
  target_link_options(zinc-bench PRIVATE LINKER:--disable-new-dtags)
  target_compile_definitions(zinc-bench PRIVATE
    ZINC_HAVE_OPENFHE ZINC_OPENFHE_VERSION="${BASE_OPENFHE_VERSION}")
endif()

zinc_find_seal()
if(ZINC_WITH_SEAL)
  message(STATUS "zinc-bench runs SEAL ${SEAL_VERSION} too")
  target_sources(zinc-bench PRIVATE seal_cases.cpp)
  # SEAL's CKKS encoder is in its headers, and must be tuned for this CPU like the rest of SEAL.
  set_source_files_properties(seal_cases.cpp PROPERTIES COMPILE_OPTIONS "-march=native;-ffp-contract=fast")
  target_link_libraries(zinc-bench PRIVATE SEAL::seal)
  target_compile_definitions(zinc-bench PRIVATE ZINC_HAVE_SEAL)
else()
  message(STATUS "SEAL is absent: zinc-bench runs only Zinc's side")
endif()

add_executable(zinc-count-instructions count_instructions.cpp)
zinc_target(zinc-count-instructions)
target_link_libraries(zinc-count-instructions PRIVATE zinc::zinc)
