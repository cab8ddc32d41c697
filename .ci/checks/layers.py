#!/usr/bin/env python3
"""layers.py BUILD: the rules of docs/architecture.md, checked on the sources and on their objects."""
import json
import pathlib
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

ROOT = pathlib.Path(__file__).resolve().parents[2]

# A layer's folders and files, lowest layer first. A later entry wins over an earlier one.
LAYERS = [
    ["ntt", "include/zinc/ntt", "include/zinc/error.hpp"],
    ["src/random", "include/zinc/random"],
    ["src/ring", "include/zinc/ring"],
    ["src/rlwe", "include/zinc/rlwe"],
    ["src/io", "include/zinc/io"],
    ["schemes", "include/zinc/schemes", "include/zinc/insecure.hpp", "include/zinc/study.hpp"],
    ["src/circuits", "include/zinc/algebra/interval.hpp"],
    ["src/bootstrap"],
    ["src/api", *(f"include/zinc/algebra/{n}.hpp" for n in ("vector", "matrix", "polynomial", "functions")),
     *(f"include/zinc/{n}.hpp" for n in ("schemes/evaluator", "schemes/rekeyer", "schemes/all", "ckks", "bfv", "bgv"))],
    ["src/program", "include/zinc/program", "include/zinc/program.hpp"],
    ["src/threshold", "include/zinc/threshold", "include/zinc/threshold.hpp"],
    ["src/seal_io", "include/zinc/seal_io.hpp"],
    ["src/cli"],
    ["src/python"],
]

# Headers from outside, and the only places that may include them.
CONFINED = {
    r"immintrin\.h": ("ntt/avx2", "ntt/avx512"),
    r"gmp\.h": ("src/random/natural.cpp",),
    r"(zstd|zlib)\.h": ("src/seal_io",),
    # It ends the program when memory runs out, which a library must not.
    r"gmpxx\.h": ("src/cli",),
    # These would hang a child, clash with SEAL, or need a static zstd.
    r"(omp|blake2|zstd_errors)\.h": (),
    r"(CLI/.*|fmt/.*|nlohmann/.*|csv\.h|iconv\.h)": ("src/cli",),
    r"(nanobind/.*|Python\.h)": ("src/python",),
    r"(seal|hexl|deb)/.*": (),
    r"zinc/insecure\.hpp": ("schemes/zinc", "schemes/rache", "src/cli/compare"),
}

# The code that computes on ciphertexts, and what only some of it may do.
COMPUTING = ("schemes", "src/circuits", "src/bootstrap", "src/api", "src/program/run")
RESERVED = {
    "makes or changes a header outside the rulebook": (
        r"\bHeader( \w+)?\{|header\.[\w.>-]+ [-+*/|&]?= |header\.\w+\.(reset|emplace)\(",
        ("schemes/rulebook.cpp",)),
    "branches on the scheme outside its rules": (
        r"(?<!requires )(std::same_as<S, \w+>|IntegerScheme<S>)|SchemeId::|S::id [!=]=|scheme\(\) [!=]=",
        ("schemes/rules.hpp", "schemes/ckks", "schemes/bfv", "schemes/bgv", "schemes/integer")),
}


class Symbols(NamedTuple):
    """Of one source's object file."""

    defined: set[str]
    needed: set[str]


def within(path: str, places: Sequence[str]) -> bool:
    return any(path == place or path.startswith(place + "/") for place in places)


def layer(path: str) -> int:
    """-1 if it is in none."""
    return max((index for index, places in enumerate(LAYERS) if within(path, places)), default=-1)


def source_faults(path: str, text: str) -> Iterator[str]:
    if layer(path) < 0:
        yield f"{path} belongs to no layer"
    for bracket, name in re.findall(r'^#include ([<"])(.+?)[>"]', text, re.MULTILINE):
        for pattern, places in CONFINED.items():
            if re.fullmatch(pattern, name) and not within(path, places):
                yield f"{path} may not include {name}"
        target = name if bracket == '"' else "include/" + name if name.startswith("zinc/") else None
        if target and not 0 <= layer(target) <= layer(path):
            yield f"{path} includes {name}, from a later layer"
        if bracket == '"' and path.startswith("include/"):
            yield f"{path} is public, and includes the internal {name}"
    code = " ".join(re.sub(r"//.*", "", text).split())
    for fault, (pattern, allowed) in RESERVED.items():
        if within(path, COMPUTING) and not within(path, allowed) and (found := re.search(pattern, code)):
            yield f"{path} {fault}: {found[0]}"


def symbols_of(build: pathlib.Path) -> dict[str, Symbols]:
    """By source. A template is in each object that instantiates it, so a call shows in the caller's."""
    result = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = pathlib.Path(entry["file"])
        output = re.search(r" -o (\S*/zinc(_planner|_seal_io|_commands|_cli|_native)?\.dir/\S+)", entry["command"])
        if not output or source.is_relative_to(build):
            continue
        listing = subprocess.run(["nm", "--extern-only", "--portability", output[1]], cwd=entry["directory"],
                                 capture_output=True, text=True, check=True).stdout
        kinds = [line.split()[:2] for line in listing.splitlines()]
        result[source.relative_to(ROOT).as_posix()] = Symbols({name for name, kind in kinds if kind != "U"},
                                                              {name for name, kind in kinds if kind == "U"})
    return result


def symbol_faults(objects: dict[str, Symbols]) -> Iterator[str]:
    lowest = {name: path for path in sorted(objects, key=layer, reverse=True) for name in objects[path].defined}
    for path, symbols in objects.items():
        for name in sorted(symbols.needed):
            if "zinc" in name and layer(lowest.get(name, path)) > layer(path):
                yield f"{path} calls {name}, which is in {lowest[name]}, a later layer"
            if name == "__cxa_guard_acquire" and not within(path, ["src/cli"]):
                yield f"{path} has a static with a guard, which a forked child could find locked; use a Lazy"


def check_controls() -> None:
    for path, text in [("src/ring/a.cpp", '#include "src/rlwe/b.hpp"'), ("src/io/a.cpp", "#include <zinc/ckks.hpp>"),
                       ("src/bootstrap/a.cpp", "#include <zinc/schemes/evaluator.hpp>"),
                       ("include/zinc/ring/a.hpp", '#include "ntt/word.hpp"'),
                       ("include/zinc/ring/a.hpp", "#include <gmp.h>"),
                       ("src/api/a.cpp", "x.header.scaling.scale *= 2;"), ("schemes/a.cpp", "rlwe::Header h{origin};"),
                       ("src/circuits/a.cpp", "if constexpr (IntegerScheme<S>) {}")]:
        assert list(source_faults(path, text)), f"the control {text} was not caught"
    for needed in ("zinc_f", "__cxa_guard_acquire"):
        objects = {"src/api/a.cpp": Symbols({"zinc_f"}, set()), "src/bootstrap/b.cpp": Symbols(set(), {needed})}
        assert list(symbol_faults(objects)), f"the control {needed} was not caught"


def main() -> None:
    check_controls()
    files = [path for top in ("ntt", "src", "schemes", "include") for path in (ROOT / top).rglob("*.[ch]pp")]
    found = [fault for path in files for fault in source_faults(path.relative_to(ROOT).as_posix(), path.read_text())]
    objects = symbols_of(pathlib.Path(sys.argv[1]).resolve())
    found += symbol_faults(objects)
    if {layer(path) for path in objects} != set(range(len(LAYERS))):
        found.append("some layer has no object of its own; it needs a whole build, and no unity build")
    print("\n".join(found) or f"{len(files)} files and {len(objects)} objects keep to their layers")
    sys.exit(1 if found else 0)


if __name__ == "__main__":
    main()
