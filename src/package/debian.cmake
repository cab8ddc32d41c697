# `cpack` makes a Debian package of all that is installed.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/before_packing.cmake)
set(CPACK_PACKAGE_CONTACT "Zinc maintainers <maintainers@zinc.invalid>" CACHE STRING
  "The Maintainer field of the Debian package")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "A static C++20 library with its headers, a CMake package and pkg-config files.")

# The libraries are static, so whoever links them needs these too, and their .pc files.
set(CPACK_DEBIAN_PACKAGE_DEPENDS libgmp-dev)
if(ZINC_BUILD_SEAL_IO)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libzstd-dev, zlib1g-dev")
endif()
if(ZINC_BUILD_CLI)
  string(APPEND CPACK_DEBIAN_PACKAGE_DESCRIPTION "\nThe package also has the zinc command.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
endif()

# The package_source target would otherwise pack the build folders.
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git(/|$)" "^${PROJECT_SOURCE_DIR}/build[^/]*/" "^${PROJECT_BINARY_DIR}/")
include(CPack)
