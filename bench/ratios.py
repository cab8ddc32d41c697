#!/usr/bin/env python3
"""Prints the times and ratios of one zinc-bench run as a Markdown table.

Usage: ratios.py RUN.json
"""
import json
import re
import sys

# Operations that SEAL lacks, and the one of SEAL's that each is held against.
COUNTERPART = {"zinc_ntt": "zinc", "zinc_once": "encrypt_scalar", "zinc_once_refill": "encrypt_scalar",
               "encrypt_shared_scalar_16": "encrypt_scalar", "rekey_16": "rotate",
               **{f"encrypt_shared_{lanes}": "encrypt_public" for lanes in (4, 16, 32)}}

# The libraries that a run may have, apart from SEAL.
PEERS = {"hexl": "HEXL", "deb": "deb", "lattigo": "Lattigo", "openfhe": "OpenFHE"}


class Run:
    """Wall-clock microseconds by (operation, library, case): medians, if the run has repetitions.

    The time of a bundle is that for each of its lanes. `counters` has the rows as they came, and
    `errors` the message of each case that failed.
    """

    def __init__(self, path):
        with open(path, encoding="utf-8") as file:
            data = json.load(file)
        self.context = data["context"]
        self.repetitions = data["benchmarks"][0]["repetitions"]
        self.times = {}
        self.counters = {}
        self.errors = {}
        for row in sorted(data["benchmarks"], key=lambda row: row["family_index"]):
            key = tuple(row["run_name"].split("/")[:3])
            if row.get("error_occurred"):
                self.errors[key] = row["error_message"]
            if row.get("aggregate_name", "median") != "median" or key in self.errors:
                continue
            self.counters[key] = row
            lanes = re.fullmatch(r"(?:encrypt_shared|rekey)\D+(\d+)", key[0])
            if not key[0].startswith("bytes"):
                self.times[key] = row["real_time"] / (int(lanes[1]) if lanes else 1)

    def ours(self):
        return [(operation, case) for operation, library, case in self.times if library == "zinc"]

    def time(self, operation, case, library="zinc"):
        if library == "seal":
            operation = COUNTERPART.get(operation, operation)
        return self.times.get((operation, library, case))

    def counter(self, name, operation, case, library="zinc"):
        return self.counters.get((operation, library, case), {}).get(name)

    def failures(self):
        return "\n".join(f"{'/'.join(key)} failed: {message}" for key, message in self.errors.items())

    def ratio(self, operation, case, library="seal"):
        theirs, ours = self.time(operation, case, library), self.time(operation, case)
        return theirs / ours if theirs and ours else None


def duration(microseconds):
    if microseconds is None:
        return ""
    value, unit = (microseconds / 1000, "ms") if microseconds >= 1000 else (microseconds, "µs")
    return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f} {unit}"


def times(ratio):
    return "" if ratio is None else f"{ratio:.{0 if ratio >= 100 else 1 if ratio >= 3 else 2}f}x"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    run = Run(sys.argv[1])
    print("{cpu}; {compiler}; back end {backend}; SEAL {seal}\n".format(**run.context))
    print(table(
        ["case", "operation", "Zinc", "SEAL", "over SEAL", *(f"over {name}" for name in PEERS.values())],
        [[case, operation, duration(run.time(operation, case)), duration(run.time(operation, case, "seal")),
          *(times(run.ratio(operation, case, peer)) for peer in ("seal", *PEERS))]
         for operation, case in run.ours()]))
    print("\nA bundle's time is for each lane. Where SEAL lacks an operation, it is held against another:")
    print(", ".join(f"{ours}: {theirs}" for ours, theirs in COUNTERPART.items()))
    if run.errors:
        print("\n" + run.failures())


if __name__ == "__main__":
    main()
