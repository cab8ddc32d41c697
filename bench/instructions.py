#!/usr/bin/env python3
"""Counts the instructions of one Zinc encryption for each residue that it writes, across N.

Usage: instructions.py PATH/TO/zinc-count-instructions > instructions.json
Valgrind does the counting. It cannot run AVX-512, so this is the AVX2 back end.
"""
import json
import re
import subprocess
import sys


def count(program, method, degree):
    run = subprocess.run(
        ["valgrind", "--tool=callgrind", "--callgrind-out-file=/dev/null",
         "--toggle-collect=*counted_encryption*", program, method, str(degree)],
        capture_output=True, text=True, check=True)
    backend, residues = run.stdout.split()
    return backend, int(re.search(r"Collected : (\d+)", run.stderr)[1]) / int(residues)


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    result = {"degrees": [4096 << k for k in range(6)]}
    for method in ("zinc", "zinc_ntt"):
        counts = [count(sys.argv[1], method, degree) for degree in result["degrees"]]
        result["backend"] = counts[0][0]
        result[method] = [round(instructions, 2) for _, instructions in counts]
    print(json.dumps(result))


if __name__ == "__main__":
    main()
