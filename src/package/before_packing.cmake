# CPack runs this once it has staged the files.

# CPack makes the folders with the umask of whoever packs.
execute_process(COMMAND find "${CPACK_TEMPORARY_DIRECTORY}" -type d -exec chmod u=rwx,go=rx,a-st {} +
  COMMAND_ERROR_IS_FATAL ANY)

# Without dpkg-shlibdeps, CPack would go on and leave the command's libraries out of Depends.
if(CPACK_GENERATOR STREQUAL "DEB" AND CPACK_DEBIAN_PACKAGE_SHLIBDEPS)
  find_program(shlibdeps dpkg-shlibdeps)
  if(NOT shlibdeps)
    message(FATAL_ERROR "A Debian package needs dpkg-shlibdeps for its dependencies; install dpkg-dev")
  endif()
endif()
