#!/usr/bin/env python3
"""Rewrites the tables and plots of the manual from what measure.py took.

Usage: figures.py BUILD/figures
A table stands between <!-- NAME --> and <!-- end --> in a page.
"""
import json
import pathlib
import re
import sys

import plots
from ratios import Run, duration, table, times

ROOT = pathlib.Path(__file__).resolve().parent.parent
PAPER = "ckks-paper"

# Jonathan Ly's results on SEAL, on an EPYC 7302P (arXiv 2408.07304).
TABLE_1 = {4: 0.14, 8: 0.27, 16: 0.53, 32: 1.01, 64: 1.91}
TABLE_2 = {"CKKS": (19.2, 62.2, 1983.6), "Rache, 32 pivots": (18.4, 61.2, 1789.4),
           "Rache, 9 pivots": ("", "", 493.2), "Zinc": (8.2, 24.8, 812.6)}
DATA_SETS = ("covid19", "bitcoin", "hg38")

HEADLINE = [("`public` encryption", "encrypt_public"), ("`secret` encryption", "encrypt_secret"),
            ("decrypt and decode", "decrypt"), ("multiply, relinearize, rescale", "multiply")]


def cells(run, operation, case, peer):
    return [duration(run.time(operation, case)), duration(run.time(operation, case, peer)), times(run.ratio(operation, case, peer))]


def versus(runs, rows, peer="seal"):
    header = [title for run in runs for title in (f"`{run.context['backend']}`", peer.upper(), f"over {peer.upper()}")]
    return table(["", *header], [[label, *(cell for run in runs for cell in cells(run, operation, case, peer))]
                                 for label, operation, case in rows])


def benchmark_tables(runs):
    best = runs[0]
    ours = best.ours()
    machine = "- `{backend}`: {cpu}; {compiler}; SEAL {seal}; HEXL {hexl}; {repetitions} repetitions."
    yield "machine", "\n".join(machine.format(repetitions=run.repetitions, **{"hexl": "absent", **run.context}) for run in runs)
    yield "headline", table(["time, and speed over SEAL", *(f"`{run.context['backend']}`" for run in runs)], [
        [label, *(f"{duration(run.time(operation, PAPER))}, {times(run.ratio(operation, PAPER))}" for run in runs)]
        for label, operation in HEADLINE])
    ntts = [(f"`{operation}`, {case[-2:]} bits", operation, case) for operation, case in ours if operation.startswith("ntt")]
    yield "ntt", versus(runs, ntts) + "\n\n" + versus(runs, ntts, "hexl")
    for case in dict.fromkeys(case for _, case in ours if re.fullmatch(r"\w+-(paper|n8192)", case)):
        yield case, versus(runs, [(f"`{operation}`", operation, case) for operation, other in ours
                                  if other == case and not re.search("rache|threads|scalar", operation)])
    yield "threads", table(["", "1 thread", "2 threads", "gain"], [
        [label, duration(one), duration(two), times(one / two)]
        for label, name in (("one encryption", "encrypt_public"), ("a batch of 16", "encrypt_batch"))
        for one, two in [[best.time(f"{name}_threads_{n}", PAPER) for n in (1, 2)]]])

    def share(pivots, library):
        rache, whole = (best.time(name, PAPER, library) for name in ("rache" if pivots == 32 else f"rache_{pivots}", "encrypt_scalar"))
        return f"{rache / whole:.2f} ({duration(rache)})" if rache else ""
    yield "table-1", table(["pivots", *TABLE_1], [
        ["the paper, on SEAL", *TABLE_1.values()], ["here, on SEAL", *(share(n, "seal") for n in TABLE_1)],
        ["here, on Zinc", *(share(n, "zinc") for n in TABLE_1)]])


def data_set_tables(read):
    reports = [read(f"{name}.json") for name in DATA_SETS]

    def method(report, name):
        return next(m for m in report["methods"] if m["name"] == name)

    def seconds(name, key="encrypt_seconds"):
        return [f"{method(report, name)[key]:.3g}" for report in reports]

    sample = read("hg38-32.json")
    extrapolated = method(sample, "rache")["encrypt_seconds"] * reports[2]["values"] / sample["values"]
    rache = [f"{time} ({method(report, 'rache')['pivots']} pivots)" for time, report in zip(seconds("rache"), reports)]
    yield "table-2", table(["seconds", *(f"{name} ({report['values']} values)" for name, report in zip(DATA_SETS, reports))], [
        *([f"the paper: {name}", *row] for name, row in TABLE_2.items()),
        ["`public`", *seconds("public")], ["`secret`", *seconds("secret")],
        ["`zinc-once`, online", *seconds("zinc-once")], ["`zinc-once`, refilling", *seconds("zinc-once", "refill_seconds")],
        ["`packed`", *seconds("packed")], ["`zinc` (not secure)", *seconds("zinc")],
        ["`zinc-ntt` (not secure)", *seconds("zinc-ntt")], ["`rache` (not secure), fewest pivots", *rache],
        ["`rache` (not secure), 32 pivots", f"{method(read('covid19-32.json'), 'rache')['encrypt_seconds']:.3g}",
         "too few", f"{extrapolated:.3g}, extrapolated from {sample['values']} values"]])

    names = ("public", "secret", "zinc-once", "zinc-ntt", "zinc", "rache")
    yield "flat", table(["values", *(f"`{name}`" for name in names), "peak memory"], [
        [report["values"], *(duration(method(report, name)["encrypt_seconds"] * 1e6 / report["values"]) for name in names),
         f"{report['peak_kib'] / 1024:.0f} MiB"] for report in (read("hg38-before.json"), reports[2], read("hg38-after.json"))])


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = pathlib.Path(sys.argv[1])

    def read(name):
        return json.loads((folder / name).read_text())

    runs = [Run(folder / name) for name in ("best.json", "avx2.json") if (folder / name).exists()]
    if runs[0].context["seal"] == "absent":
        sys.exit(f"SEAL was absent; name it in CMAKE_PREFIX_PATH, and remove {folder}")
    tables = dict(benchmark_tables(runs))
    if (folder / "hexl.json").exists():
        run = Run(folder / "hexl.json")
        tables["seal-with-hexl"] = versus([run], [(f"`{operation}`", operation, case) for operation, case in run.ours()])
    if (folder / "hg38.json").exists():
        tables.update(data_set_tables(read))
    counts = read("instructions.json")
    tables["instructions"] = table(["N", *counts["degrees"]], [["`zinc`", *counts["zinc"]], ["`zinc-ntt`", *counts["zinc_ntt"]]])

    for page in (ROOT / "README.md", ROOT / "docs/performance.md"):
        page.write_text(re.sub(r"<!-- (?!end )([\w-]+) -->\n.*?<!-- end -->",
                               lambda m: f"<!-- {m[1]} -->\n{tables.get(m[1], 'Not measured.')}\n<!-- end -->",
                               page.read_text(), flags=re.DOTALL))
    plots.draw_all(runs, counts, (folder / "noise.txt").read_text(), ROOT / "docs/plots")


if __name__ == "__main__":
    main()
