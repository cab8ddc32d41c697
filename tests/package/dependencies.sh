#!/bin/sh
# What find_package(zinc) does where a library or a header of GMP, zstd or zlib is missing.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

install_zinc
mkdir finder root
cat > finder/CMakeLists.txt << 'TEXT'
cmake_minimum_required(VERSION 3.22)
project(finder CXX)
find_package(zinc ${HOW})
message(STATUS "found: ${zinc_FOUND}; ${zinc_NOT_FOUND_MESSAGE}")
foreach(name zinc seal_io gmp zstd z)
  if(TARGET zinc::${name})
    get_target_property(headers zinc::${name} INTERFACE_INCLUDE_DIRECTORIES)
    message(STATUS "target ${name}: ${headers}")
  endif()
endforeach()
TEXT

# find_zinc HOW LIBRARIES HEADERS: the last two are NEVER, for the system's, or ONLY, for root's.
find_zinc() {
  cmake -S finder -B out -U 'ZINC_*' -DHOW="$1" -DCMAKE_FIND_ROOT_PATH="$work/root" \
    -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY="$2" -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE="$3" > log 2>&1
}
says() { grep -q "$1" log || fail "expected '$1' in: $(cat log)"; }
lacks() { if grep -q "$1" log; then fail "did not expect '$1' in: $(cat log)"; fi; }
trap '[ $? -eq 0 ] || cat log; rm -rf "$work"' EXIT

# With everything, the targets name their headers.
find_zinc QUIET NEVER NEVER
says 'found: 1'
says 'target gmp: /'
if [ "$ZINC_SEAL_IO" = ON ]; then
  says 'target zstd: /'
  says 'target z: /'
fi
gmp=$(sed -n 's/^ZINC_gmp_LIBRARY:FILEPATH=//p' out/CMakeCache.txt)

# Without the headers, nothing else is lost.
find_zinc QUIET NEVER ONLY
says 'found: 1'
says 'target gmp: headers-NOTFOUND'
[ "$ZINC_SEAL_IO" = OFF ] || says 'target seal_io'

# Without libgmp there is no Zinc, which is fatal only if it is required.
find_zinc QUIET ONLY NEVER
says 'found: 0; Zinc needs libgmp'
lacks 'target \|Warning'
find_zinc '' ONLY NEVER
says 'found: 0; Zinc needs libgmp'
if find_zinc REQUIRED ONLY NEVER; then fail "REQUIRED went on without libgmp"; fi
says 'Zinc needs libgmp'

# With libgmp alone, only zinc::seal_io is lost.
mkdir -p root/usr/lib
cp "$gmp" root/usr/lib
find_zinc REQUIRED ONLY ONLY
says 'target zinc'
lacks 'target seal_io'
find_zinc 'QUIET;COMPONENTS;seal_io' ONLY ONLY
says 'found: 0; .*libzstd'
