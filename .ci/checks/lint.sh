# Formatting, clang-tidy with Clang's warnings, the scripts, the layers and the API reference.
# shellcheck shell=bash disable=SC2154
need_clang
need clang-format-14 clang-tidy-14 shellcheck pyflakes3 doxygen valgrind golang-go
cd "$root" || exit
mapfile -t sources < <(find ntt src schemes include tests bench docs -name '*.[ch]pp')
clang-format-14 --dry-run --Werror "${sources[@]}"
# gofmt succeeds even if it has changes to show.
diff -u bench/lattigo_peer.go <(gofmt bench/lattigo_peer.go)
find . -name '*.sh' -not -path './build*' -exec shellcheck -x dev .ci/run {} +
pyflakes3 .ci bench docs tests
python3 .ci/checks/layers.py
./dev docs

# Nothing is built here, so there is no precompiled header to read. Most of clang-tidy's time goes to
# the headers, so it takes the library in large units. The check of constant time compiles each of
# those files by itself, for the warnings that a unit would hide.
configure "$out/lint" -DCMAKE_CXX_COMPILER=clang++-14 -DZINC_STRICT=ON -DZINC_BUILD_FUZZERS=ON \
  -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON -DZINC_UNITY_BUILD=ON
# The few files that need an installed peer are in the database only where that is.
run-clang-tidy-14 -p "$out/lint" -j "$jobs" -quiet > "$out/lint/tidy.log" 2>&1 ||
  { grep -A3 -E 'error|warning:' "$out/lint/tidy.log"; exit 1; }
