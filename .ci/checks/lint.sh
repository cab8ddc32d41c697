# Formatting, clang-tidy with Clang's warnings, the scripts, the layers and the API reference.
# shellcheck shell=bash disable=SC2154
need_clang
need clang-format-14 clang-tidy-22 shellcheck doxygen valgrind golang-go
cd "$root" || exit
mapfile -t sources < <(find ntt src schemes include tests bench docs -name '*.[ch]pp')
clang-format-14 --dry-run --Werror "${sources[@]}"
# gofmt succeeds even if it has changes to show.
for peer in bench/*.go; do diff -u "$peer" <(gofmt "$peer"); done
find . -name '*.sh' -not -path './build*' -exec shellcheck -x dev .ci/run {} +
need_python
"$out/python/bin/ruff" check --no-cache .ci bench docs src tests
"$out/python/bin/ruff" format --no-cache --check --quiet src/python tests/python bench/python_speed.py
mypy=("$out/python/bin/mypy" --strict --cache-dir="$out/python/cache")
"${mypy[@]}" --ignore-missing-imports --follow-imports=skip \
  .ci/checks/layers.py bench/tenseal_peer.py bench/openfhe_peer.py bench/limits.py
"${mypy[@]}" src/python/zinc_fhe bench/python_speed.py docs/examples/*.py
# A unit hides some warnings, and which file a symbol comes from. So here each file is by itself.
configure "$out/separate" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0 -DZINC_STRICT=ON \
  -DZINC_SEPARATE_SOURCES=ON -DZINC_BUILD_{TESTS,BENCH}=OFF "${with_python[@]}"
build "$out/separate" zinc_cli zinc_native
python3 .ci/checks/layers.py "$out/separate"
# Each public header stands alone.
find include -name '*.hpp' -exec g++ -std=c++20 -Iinclude -fsyntax-only -x c++ -w {} +
./dev docs

# Nothing is built here, so there is no precompiled header to read. Most of clang-tidy's time goes to
# the headers, so it takes the files in large units, and is of a version that skips the system's.
configure "$out/lint" -DCMAKE_CXX_COMPILER=clang++-14 -DZINC_STRICT=ON -DZINC_BUILD_FUZZERS=ON \
  -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON -DZINC_UNITY_BUILD=ON "${with_python[@]}"
# The few files that need an installed peer are in the database only where that is. The examples are
# in it twice: by themselves, and as one unit. GCC 12's std::stable_sort calls a deprecated function.
run-clang-tidy-22 -p "$out/lint" -j "$jobs" -quiet -extra-arg=-Wno-deprecated-declarations '^(?!.*/(docs/examples|nanobind)/)' \
  > "$out/lint/tidy.log" 2>&1 || { grep -A3 -E 'error:|warning:|Error' "$out/lint/tidy.log"; exit 1; }
