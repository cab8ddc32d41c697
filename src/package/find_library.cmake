# Finds a library that has no CMake package of its own, as the imported target zinc::<library>.
# It stops if the library is missing, unless a last argument says OPTIONAL.
function(zinc_find_library library header debian_package)
  if(TARGET zinc::${library})
    return()
  endif()
  find_library(ZINC_${library}_LIBRARY ${library})
  find_path(ZINC_${library}_INCLUDE_DIR ${header})
  if(NOT ZINC_${library}_LIBRARY OR NOT ZINC_${library}_INCLUDE_DIR)
    if(ARGN STREQUAL "OPTIONAL")
      return()
    endif()
    message(FATAL_ERROR "Zinc needs lib${library} and ${header}; on Debian, install ${debian_package}")
  endif()
  add_library(zinc::${library} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(zinc::${library} PROPERTIES
    IMPORTED_LOCATION ${ZINC_${library}_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${ZINC_${library}_INCLUDE_DIR})
endfunction()
