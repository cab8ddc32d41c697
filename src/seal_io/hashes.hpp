// The hash functions that SEAL's format depends on.
#pragma once

#include <array>

#include "src/io/bytes.hpp"

namespace zinc::seal_io {

/// BLAKE2b with a 32-byte digest.
std::array<Word, 4> blake2b_256(ConstRow words);

/// BLAKE2Xb, with a key of at most 64 bytes. The output's length is a multiple of 64.
void blake2xb(io::ConstBytes key, io::ConstBytes message, io::Bytes out);

/// SHAKE256 (FIPS 202) of fewer than 17 words, which is one block.
void shake256(ConstRow message, Row out);

}  // namespace zinc::seal_io
