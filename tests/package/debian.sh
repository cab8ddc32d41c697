#!/bin/sh
# The package that cpack makes: its fields, its files, and what a user does with them.
# shellcheck disable=SC2046
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

command -v dpkg-deb > /dev/null || skip "there is no dpkg"

# The umask of whoever packs must not reach the files.
(umask 077 && cd "$ZINC_BUILD" && cpack -B "$work/default")
(cd "$ZINC_BUILD" && cpack -G DEB -B "$work/named")
package=$(ls default/zinc_*_"$(dpkg --print-architecture)".deb)
describe() {
  dpkg-deb --field "$1"
  dpkg-deb --contents "$1" | awk '{ print $1, $2, $6 }'
}
describe "$package" > default.txt
describe named/*.deb | diff default.txt -

dpkg-deb --field "$package" Maintainer | grep -E '^.+ <.+@.+>$'
dpkg-deb --extract "$package" unpacked
use_prefix "$work/unpacked/usr"

dpkg-deb --field "$package" Depends | tr ',' '\n' | awk '{ print $1 }' > depends.txt
depends_on() { grep -qxF "$1" depends.txt || fail "Depends lacks $1: $(cat depends.txt)"; }
depends_on libgmp-dev
if [ "$ZINC_SEAL_IO" = ON ]; then
  depends_on libzstd-dev
  depends_on zlib1g-dev
fi
# Each library that the command names comes from a package in Depends.
needed=$(readelf -d unpacked/usr/bin/zinc | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p')
[ -n "$needed" ]
for library in $needed; do
  dpkg-query --search "*/$library" | cut -d: -f1 | grep -qxFf depends.txt ||
    fail "no package in Depends has $library: $(cat depends.txt)"
done

# All is root's and under /usr, and only folders and the command are executable.
dpkg-deb --contents "$package" | awk '
  { mode = $6 ~ /\/$/ ? "drwxr-xr-x" : $6 == "./usr/bin/zinc" ? "-rwxr-xr-x" : "-rw-r--r--" }
  $1 != mode || $2 != "root/root" || $6 !~ /^\.\/($|usr\/)/ || $6 ~ /^\.\/usr\/local/ { print; wrong = 1 }
  END { exit wrong }' || fail "these have a wrong mode, owner or place"
if dpkg-deb --ctrl-tarfile "$package" | tar -tv | grep -v '^-rw-r--r-- root/root'; then
  fail "these control files have a wrong mode or owner"
fi

unpacked/usr/bin/zinc compare --params n4096 --limit 2

build_and_run -DWITH_SEAL_IO="$ZINC_SEAL_IO"
grep "^zinc_DIR:PATH=$work/unpacked/" out/CMakeCache.txt
pkg-config --variable=libdir zinc | grep "^$work/unpacked/"
"$CXX" user/probe.cpp $(pkg-config --cflags --libs zinc) -o program
./program
if [ "$ZINC_SEAL_IO" = ON ]; then
  out/exchange
  "$CXX" "$(find out -name exchange.cpp.o)" $(pkg-config --libs zinc-seal-io) -o program
  ./program
fi
