# What ./dev and the checks share. Sourced, with $root set to the checkout.
# shellcheck shell=bash disable=SC2154

jobs=$(nproc)

say() { echo "dev: $*" >&2; }

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of these Debian packages that are missing.
need() {
  command -v dpkg-query > /dev/null || return 0
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}\n' "$package" 2> /dev/null) == *"ok installed"* ]] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" -ne 0 ] && ! command -v sudo > /dev/null; then
    say "these Debian packages are missing, and there is no sudo; install them as root: ${missing[*]}"
    exit 1
  fi
  say "installing missing Debian packages: ${missing[*]}"
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

need_basics() {
  need g++ cmake ninja-build make git pkg-config dpkg-dev file python3 libgmp-dev \
    libcli11-dev libfmt-dev nlohmann-json3-dev libcsv-dev libzstd-dev zlib1g-dev \
    libgtest-dev libgmock-dev librapidcheck-dev libsimde-dev libxxhash-dev libbenchmark-dev
}

# configure FOLDER [CMAKE OPTIONS]; it speaks only if it fails.
configure() {
  local folder=$1 log
  shift
  [ -f "$folder/CMakeCache.txt" ] || ! command -v ninja > /dev/null || set -- -G Ninja "$@"
  log=$(cmake -S "$root" -B "$folder" "$@" 2>&1) || { echo "$log" >&2; exit 1; }
}

# build FOLDER [TARGETS]
build() {
  local folder=$1
  shift
  cmake --build "$folder" --parallel "$jobs" --target "${@:-all}" >&2
}

# An environment in $out/python for the Python package and the checks. It fails if pip does.
need_python() {
  local wanted=$root/tests/python/requirements.txt python=/usr/bin/python3
  need python3-dev python3-venv
  ! cmp -s "$wanted" "$out/python/requirements.txt" || return 0
  say "installing the packages of tests/python/requirements.txt into $out/python"
  [ -x $python ] || python=python3
  $python -m venv --clear "$out/python" && "$out/python/bin/pip" install --quiet -r "$wanted" >&2 &&
    cp "$wanted" "$out/python"
}

# shellcheck disable=SC2034
with_python=(-DZINC_BUILD_PYTHON=ON "-DPython_EXECUTABLE=$root/build/python/bin/python")

need_clang() {
  need clang-14 libclang-rt-14-dev libomp-14-dev lld-14
}

# configure_library FOLDER [CMAKE OPTIONS]: only libzinc.a, and the programs of tests/evidence.
configure_library() {
  configure "$@" -DZINC_BUILD_{CLI,SEAL_IO,TESTS,BENCH}=OFF
}

# configure_sanitized FOLDER FLAGS [CMAKE OPTIONS]. The kernels' loops stay rolled, which halves their
# time to compile.
configure_sanitized() {
  configure "$1" -DCMAKE_CXX_COMPILER=clang++-14 -DCMAKE_BUILD_TYPE=Debug "-DCMAKE_CXX_FLAGS_DEBUG=-O1 -gline-tables-only" \
    "-DCMAKE_CXX_FLAGS=$2 -mllvm -pragma-unroll-threshold=0 -Wno-pass-failed -Wno-unused-command-line-argument" \
    -DZINC_UNITY_BUILD=ON -DZINC_BUILD_BENCH=OFF -DZINC_INSTALL=OFF -DZINC_TEST_MODELS=OFF \
    -DCMAKE_DISABLE_FIND_PACKAGE_SEAL=ON -DCMAKE_EXE_LINKER_FLAGS=-fuse-ld=lld "${@:3}"
}

asan_flags="-fsanitize=address,undefined,float-cast-overflow,fuzzer-no-link -fno-sanitize-recover=all"

# configure_asan FOLDER: one build for the tests and for a brief run of the fuzzers.
configure_asan() {
  # Kernels that cannot run here need no checks, which are most of their time to compile.
  local avx512=-fno-sanitize=all
  ! grep -qw avx512dq /proc/cpuinfo || avx512=
  configure_sanitized "$1" "$asan_flags -fsanitize-coverage-allowlist=$root/tests/fuzz/parsers.txt" \
    -DZINC_AVX512_FLAGS="$avx512" -DZINC_BUILD_FUZZERS=ON
}

# Clang 14's sanitizers crash at start-up where the kernel randomizes 32 bits of each address.
without_aslr() {
  if setarch -R true 2> /dev/null; then setarch -R "$@"; else "$@"; fi
}
