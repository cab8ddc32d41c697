# A user's project. It sets no standard and finds no dependency: zinc::zinc must bring them.
cmake_minimum_required(VERSION 3.22)
project(user CXX)

if(ZINC_URL)
  include(FetchContent)
  FetchContent_Declare(zinc GIT_REPOSITORY ${ZINC_URL} GIT_TAG main)
  FetchContent_MakeAvailable(zinc)
  if(TARGET zinc_cli OR TARGET zinc-tests OR TARGET zinc-bench)
    message(FATAL_ERROR "A subproject must build only the library")
  endif()
else()
  find_package(zinc 1.0 REQUIRED)
endif()

add_executable(user user.cpp)
target_link_libraries(user PRIVATE zinc::zinc)
