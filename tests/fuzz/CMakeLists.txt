# With Clang only. The whole build needs the flags that .ci/checks/fuzz.sh sets.
foreach(name storage seal table)
  add_executable(zinc-fuzz-${name} ${name}_fuzzer.cpp)
  zinc_target(zinc-fuzz-${name})
  target_link_libraries(zinc-fuzz-${name} PRIVATE zinc_commands)
  target_link_options(zinc-fuzz-${name} PRIVATE -fsanitize=fuzzer)
endforeach()

add_executable(zinc-fuzz-seeds seeds.cpp)
zinc_target(zinc-fuzz-seeds)
target_link_libraries(zinc-fuzz-seeds PRIVATE zinc_commands)
