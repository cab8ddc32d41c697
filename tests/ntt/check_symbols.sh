#!/bin/sh
# Usage: check_symbols.sh LIBZINC.A
# An object that is compiled for a wider instruction set may export no code. The linker could pick
# its copy of an inline function for every caller, and older CPUs would then crash.
set -eu
symbols=$(nm -A --defined-only --extern-only "$1" | grep -E ':(avx2|dq|ifma)\.cpp\.o:')
[ "$(echo "$symbols" | grep -c ' [DR] _ZN4zinc3ntt.*_backendE$')" -eq 3 ]
! echo "$symbols" | grep ' [TWi] '
