zinc_find_library(zstd zstd.h libzstd-dev)
zinc_find_library(z zlib.h zlib1g-dev)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(zinc_seal_io STATIC ${sources})
add_library(zinc::seal_io ALIAS zinc_seal_io)
zinc_library(zinc_seal_io)
set_target_properties(zinc_seal_io PROPERTIES EXPORT_NAME seal_io)
target_link_libraries(zinc_seal_io PUBLIC zinc::zinc PRIVATE zinc::zstd zinc::z)
