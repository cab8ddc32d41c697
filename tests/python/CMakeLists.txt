add_executable(zinc-python-peer peer.cpp)
zinc_target(zinc-python-peer)
target_compile_options(zinc-python-peer PRIVATE -O0)
target_link_libraries(zinc-python-peer PRIVATE zinc::zinc)

file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME Python.${name} COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider ${script})
  set_tests_properties(Python.${name} PROPERTIES TIMEOUT 900 COST 20 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/site;PYTHONDONTWRITEBYTECODE=1;ZINC_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
