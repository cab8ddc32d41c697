find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Iconv REQUIRED)
zinc_find_library(csv csv.h libcsv-dev)

# All but main(), so that the tests and the fuzzers can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(zinc_commands STATIC ${sources})
zinc_target(zinc_commands)
zinc_precompile(zinc_commands)
zinc_quick_units(zinc_commands 20)
target_link_libraries(zinc_commands
  PUBLIC zinc::zinc zinc::csv fmt::fmt Iconv::Iconv
  PRIVATE nlohmann_json::nlohmann_json zinc::gmp)

if(ZINC_BUILD_SEAL_IO)
  target_link_libraries(zinc_commands PUBLIC zinc::seal_io)
  target_compile_definitions(zinc_commands PRIVATE ZINC_HAVE_SEAL_IO)
endif()

add_executable(zinc_cli main.cpp)
zinc_target(zinc_cli)
# It only reads the options, and CLI11 is slow to optimize.
target_compile_options(zinc_cli PRIVATE $<IF:$<CONFIG:Debug>,-O0,-O1>)
set_target_properties(zinc_cli PROPERTIES OUTPUT_NAME zinc)
target_compile_definitions(zinc_cli PRIVATE ZINC_VERSION="${PROJECT_VERSION}")
target_link_libraries(zinc_cli PRIVATE zinc_commands CLI11::CLI11)
