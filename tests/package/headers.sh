#!/bin/sh
# Each installed header stands alone, and none shows a dependency or an intrinsic.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

install_zinc
find prefix/include -name '*.hpp' -exec "$CXX" -std=c++20 -Iprefix/include -fsyntax-only -x c++ -w {} +
[ -f prefix/include/zinc/ckks.hpp ]
! grep -rE '#include <(gmp|zstd|zlib|omp|.*intrin)' prefix/include
