# One binary on older x86 CPUs, and a cross-compiled one on aarch64, all give the same integers.
# shellcheck shell=bash disable=SC2154
need qemu-user g++-aarch64-linux-gnu
configure "$out"
build "$out" zinc-fingerprint zinc_cli zinc-tests
read -r _ hash < <("$out/zinc-fingerprint")

# expect BACKEND COMMAND...
expect() {
  local result
  result=$("${@:2}" 2> >(grep -v 'TCG doesn' >&2))
  say "$result: ${*:2}"
  [ "$result" = "$1 $hash" ] || { say "expected $1 $hash"; exit 1; }
}

expect portable qemu-x86_64 -cpu Nehalem "$out/zinc-fingerprint"
expect avx2 qemu-x86_64 -cpu Haswell "$out/zinc-fingerprint"
for cpu in Nehalem Haswell; do
  qemu-x86_64 -cpu "$cpu" "$out/zinc" compare --params n4096 --limit 2 > /dev/null 2>&1
  qemu-x86_64 -cpu "$cpu" "$out/zinc-tests" --gtest_brief=1 --gtest_filter='ChaCha20.*:Versions*:Evaluation*' 2> /dev/null
  refusal=$(ZINC_BACKEND=avx512ifma qemu-x86_64 -cpu "$cpu" "$out/zinc" compare 2>&1) && exit 1
  [[ $refusal == *"this CPU lacks"* ]]
done

# GMP for aarch64 is unpacked here, so that the system need not take on a second architecture.
gmp=$out/aarch64-gmp
if [ ! -d "$gmp/usr" ]; then
  mkdir -p "$gmp/lists/partial" "$gmp/cache"
  apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
    -o Dir::State::Lists="$gmp/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$gmp/cache")
  (cd "$gmp" && "${apt[@]}" update && "${apt[@]}" download libgmp-dev && dpkg -x libgmp-dev_*_arm64.deb .)
fi
configure_library "$out/aarch64" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DZINC_STRICT=ON -DZINC_UNITY_BUILD=ON \
  -DCMAKE_CXX_FLAGS="-isystem $gmp/usr/include/aarch64-linux-gnu" -DZINC_gmp_INCLUDE_DIR="$gmp/usr/include" \
  -DZINC_gmp_LIBRARY="$gmp/usr/lib/aarch64-linux-gnu/libgmp.a"
build "$out/aarch64" zinc-fingerprint
expect portable qemu-aarch64 -L /usr/aarch64-linux-gnu "$out/aarch64/zinc-fingerprint"
