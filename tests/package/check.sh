#!/bin/sh
# Usage: check.sh Installed|Fetched SOURCE_DIR BUILD_DIR
# Builds and runs a program outside the checkout, in each of the ways that the README offers.
set -eu
source=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir user
cp "$source/tests/package/CMakeLists.txt" user
cp "$source/docs/examples/06_evaluator.cpp" user/user.cpp
cp "$source/docs/examples/12_for_a_seal_server.cpp" user/exchange.cpp

build_and_run() {
  cmake -S user -B out "$@"
  cmake --build out --parallel "$(nproc)"
  out/user
}

if [ "$1" = Fetched ]; then
  git init -q -b main repository
  (cd "$source" && cp -R CMakeLists.txt include ntt schemes src "$work/repository")
  git -C repository add .
  git -C repository -c user.name=test -c user.email=test@example.invalid commit -q -m "Snapshot"
  build_and_run -DZINC_URL="file://$work/repository" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0
  # The option's name in 1.0 still takes the threads out, of a build that had them too.
  nm out/user | grep -q pthread_create
  build_and_run -DZINC_USE_OPENMP=OFF
  if nm out/user | grep pthread_create; then exit 1; fi
  exit
fi

# The prefix is moved first: nothing may remember where it was.
cmake --install "$3" --prefix first
mv first prefix
prefix/bin/zinc --version
build_and_run -DCMAKE_PREFIX_PATH="$work/prefix" -DWITH_SEAL_IO="$ZINC_SEAL_IO"

PKG_CONFIG_PATH=$(dirname "$(find "$work/prefix" -name zinc.pc)")
export PKG_CONFIG_PATH
# shellcheck disable=SC2046
"$CXX" user/user.cpp $(pkg-config --cflags --libs zinc) -o by_pkg_config
./by_pkg_config

if [ "$ZINC_SEAL_IO" = ON ]; then
  out/exchange
  # shellcheck disable=SC2046
  "$CXX" user/exchange.cpp $(pkg-config --cflags --libs zinc-seal-io) -o by_pkg_config
  ./by_pkg_config
fi

# Each header stands alone, and none shows GMP, OpenMP or an intrinsic.
find prefix/include -name '*.hpp' | while read -r header; do
  "$CXX" -std=c++20 -Iprefix/include -fsyntax-only -x c++ -w "$header"
done
! grep -rE '#include <(gmp|omp|.*intrin)' prefix/include
