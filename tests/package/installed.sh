#!/bin/sh
# An installed Zinc, by CMake and by pkg-config, in dynamic and in static programs.
# shellcheck disable=SC2046
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

install_zinc
prefix/bin/zinc --version

# CMake looks for headers only in an empty folder, as if GMP, zstd and zlib had none.
mkdir empty
build_and_run -DWITH_SEAL_IO="$ZINC_SEAL_IO" \
  -DCMAKE_FIND_ROOT_PATH="$work/empty" -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY
[ "$ZINC_SEAL_IO" = OFF ] || out/exchange

# link_each_way PROGRAM PACKAGE
link_each_way() {
  "$CXX" -c "user/$1.cpp" $(pkg-config --cflags "$2") -o program.o
  "$CXX" program.o $(pkg-config --libs "$2") -o program
  ./program
  for libs in "--static --libs" --libs; do
    # shellcheck disable=SC2086
    "$CXX" -static program.o $(pkg-config $libs "$2") -o program
    if readelf -d program | grep NEEDED; then fail "$2 with $libs is not static"; fi
    ./program
  done
}

link_each_way probe zinc
[ "$ZINC_SEAL_IO" = OFF ] || link_each_way exchange zinc-seal-io
