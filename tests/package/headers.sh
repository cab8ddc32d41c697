#!/bin/sh
# The installed headers are all that there are, and none shows a dependency or an intrinsic.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

install_zinc
diff -r "$ZINC_SOURCE/include" prefix/include
! grep -rE '#include <(gmp|zstd|zlib|omp|.*intrin)' prefix/include
