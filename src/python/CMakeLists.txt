find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind 3.1 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
# nanobind has the stable ABI from Python 3.12 on. The domain keeps our types from other modules.
nanobind_add_module(zinc_native STABLE_ABI NOSTRIP NB_SUPPRESS_WARNINGS NB_DOMAIN zinc_fhe ${sources})
zinc_target(zinc_native)
zinc_quick_units(zinc_native 20)
target_compile_definitions(zinc_native PRIVATE ZINC_VERSION="${PROJECT_VERSION}")
target_link_libraries(zinc_native PRIVATE zinc::zinc)
# Another module may hold another release of Zinc, so ours shows none of its symbols.
target_link_options(zinc_native PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/native/exports.map)

set(package ${PROJECT_BINARY_DIR}/site/zinc_fhe)
set_target_properties(zinc_native PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})
if(SKBUILD)
  install(TARGETS zinc_native LIBRARY DESTINATION zinc_fhe)
  # nanobind and its hash map are compiled into the module, so their notices go with it.
  file(GLOB notice ${NB_DIR}-*.dist-info/licenses/LICENSE)
  install(FILES ${notice} DESTINATION ${SKBUILD_METADATA_DIR}/licenses/nanobind)
  file(READ ${NB_DIR}/ext/robin_map/include/tsl/robin_map.h header)
  string(REGEX MATCH "MIT License[^#]*SOFTWARE\\." notice "${header}")
  file(WRITE ${SKBUILD_METADATA_DIR}/licenses/robin_map/LICENSE "${notice}\n")
else()
  # With the build's site/ on PYTHONPATH, the package runs from these sources.
  file(MAKE_DIRECTORY ${package})
  file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/zinc_fhe zinc_fhe/*)
  foreach(part IN LISTS parts)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/zinc_fhe/${part} ${package}/${part} SYMBOLIC)
  endforeach()
  # The sources keep a copy, so that a wheel is built without running the module. A test compares them.
  nanobind_add_stub(zinc_native_stub MODULE _native OUTPUT ${PROJECT_BINARY_DIR}/_native.pyi INCLUDE_PRIVATE
    PYTHON_PATH ${package} PATTERN_FILE ${CMAKE_CURRENT_SOURCE_DIR}/stub.patterns DEPENDS zinc_native)
endif()
