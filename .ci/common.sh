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

need_clang() {
  need clang-14 libclang-rt-14-dev libomp-14-dev
}

# configure_library FOLDER [CMAKE OPTIONS]: only libzinc.a, and the programs of tests/evidence.
configure_library() {
  configure "$@" -DZINC_BUILD_{CLI,SEAL_IO,TESTS,BENCH}=OFF
}

# Clang 14's sanitizers crash at start-up where the kernel randomizes 32 bits of each address.
without_aslr() {
  if setarch -R true 2> /dev/null; then setarch -R "$@"; else "$@"; fi
}
