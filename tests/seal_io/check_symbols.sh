#!/bin/sh
# Usage: check_symbols.sh LIBZINC_SEAL_IO.A LIBZINC.A
# Whatever the order of linking, Zinc and SEAL cannot get each other's BLAKE2 if Zinc has no global
# name for it. And a shared zstd promises only its stable functions, of which these are some.
set -eu
names=$(nm --extern-only "$@" | awk 'NF > 1 { print $NF }')
echo "$names" | grep -q '^ZSTD_'
stable='(create|free)[CD]Ctx|DCtx_setParameter|compressStream2|decompress(DCtx|Stream)|isError|getErrorName'
! echo "$names" | grep -E '^(blake2|ZSTD_)' | grep -vxE "ZSTD_($stable)"
