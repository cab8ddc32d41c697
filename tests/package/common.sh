# What the package tests share. Each works as a user would, in a folder outside the checkout.
# The environment gives CXX, ZINC_SOURCE, ZINC_BUILD and ZINC_SEAL_IO (ON or OFF).
# shellcheck shell=sh
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir user
cp "$ZINC_SOURCE/tests/package/CMakeLists.txt" "$ZINC_SOURCE/tests/package/probe.cpp" user
cp "$ZINC_SOURCE/docs/examples/06_evaluator.cpp" user/user.cpp
cp "$ZINC_SOURCE/docs/examples/12_for_a_seal_server.cpp" user/exchange.cpp

fail() {
  echo "$*" >&2
  exit 1
}

skip() {
  echo "skipped: $*"
  exit 77
}

# use_prefix FOLDER: CMake and pkg-config look there first.
use_prefix() {
  CMAKE_PREFIX_PATH=$1
  PKG_CONFIG_PATH=$(dirname "$(find "$1" -name zinc.pc)")
  export CMAKE_PREFIX_PATH PKG_CONFIG_PATH
}

# The prefix is moved: nothing may remember where it was.
install_zinc() {
  cmake --install "$ZINC_BUILD" --prefix first > /dev/null
  mv first prefix
  use_prefix "$work/prefix"
}

# build_and_run [CMAKE OPTIONS]: the user's project.
build_and_run() {
  cmake -S user -B out "$@"
  cmake --build out --parallel "$(nproc)"
  out/user
}
