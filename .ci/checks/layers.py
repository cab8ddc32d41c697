#!/usr/bin/env python3
"""Each layer includes only itself and those before it, and public headers only public ones."""
import pathlib
import re
import sys

ROOT = pathlib.Path(__file__).resolve().parents[2]

# A layer's folders and files, lowest layer first.
LAYERS = [
    ["ntt", "include/zinc/ntt", "include/zinc/error.hpp"],
    ["src/random", "include/zinc/random"],
    ["src/ring", "include/zinc/ring"],
    ["src/rlwe", "include/zinc/rlwe"],
    ["src/io", "include/zinc/io"],
    ["schemes", "include/zinc/schemes", "include/zinc/insecure.hpp", "include/zinc/study.hpp"],
    ["src/algebra", "include/zinc/algebra", *(f"include/zinc/{n}.hpp" for n in ("schemes/all", "ckks", "bfv", "bgv"))],
    ["src/bootstrap"],
    ["src/seal_io", "include/zinc/seal_io.hpp"],
    ["src/cli"],
]

# Headers from outside, and the only places that may include them.
CONFINED = {
    r"immintrin\.h": ("ntt/avx2", "ntt/avx512"),
    r"gmp\.h": ("src/random/natural.cpp",),
    r"(zstd|zlib)\.h": ("src/seal_io",),
    # These would end the program, hang its children, clash with SEAL, or need a static zstd.
    r"(gmpxx|omp|blake2|zstd_errors)\.h": (),
    r"(CLI/.*|fmt/.*|nlohmann/.*|csv\.h|iconv\.h)": ("src/cli",),
    r"(seal|hexl|deb)/.*": (),
    r"zinc/insecure\.hpp": ("schemes/zinc", "schemes/rache", "src/cli/compare"),
}


def within(path, places):
    return any(path == place or path.startswith(place + "/") for place in places)


def layer(path):
    return max((index for index, places in enumerate(LAYERS) if within(path, places)), default=None)


def faults(path, text):
    if layer(path) is None:
        yield "belongs to no layer"
        return
    for bracket, name in re.findall(r'^#include ([<"])(.+?)[>"]', text, re.MULTILINE):
        for pattern, places in CONFINED.items():
            if re.fullmatch(pattern, name) and not within(path, places):
                yield f"may not include {name}"
        target = name if bracket == '"' else "include/" + name if name.startswith("zinc/") else None
        if target and (layer(target) is None or layer(target) > layer(path)):
            yield f"includes {name}, from a later layer"
        if bracket == '"' and path.startswith("include/"):
            yield f"is public, and includes the internal {name}"


def main():
    for path, text in [("src/ring/a.cpp", '#include "src/rlwe/b.hpp"'), ("src/io/a.cpp", "#include <zinc/ckks.hpp>"),
                       ("include/zinc/ring/a.hpp", '#include "ntt/word.hpp"'), ("include/zinc/ring/a.hpp", "#include <gmp.h>")]:
        assert list(faults(path, text)), f"the control {text} was not caught"
    files = [path for top in ("ntt", "src", "schemes", "include") for path in (ROOT / top).rglob("*.[ch]pp")]
    found = [f"{path.relative_to(ROOT)} {fault}" for path in files
             for fault in faults(path.relative_to(ROOT).as_posix(), path.read_text())]
    print("\n".join(found) or f"{len(files)} files keep to their layers")
    sys.exit(1 if found or not files else 0)


if __name__ == "__main__":
    main()
