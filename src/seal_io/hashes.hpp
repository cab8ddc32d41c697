// The hash functions that SEAL's format depends on: BLAKE2b, and this one.
#pragma once

#include "src/io/bytes.hpp"
#include "src/random/blake2b.hpp"

namespace zinc::seal_io {

/// SHAKE256 (FIPS 202) of fewer than 17 words, which is one block.
void shake256(ConstRow message, Row out);

}  // namespace zinc::seal_io
