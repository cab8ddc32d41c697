// A cryptographic hash.
#pragma once

#include <array>

#include "ntt/word.hpp"

namespace zinc::random {

/// BLAKE2b with a 32-byte digest.
std::array<Word, 4> blake2b_256(std::span<const std::byte> message);

/// BLAKE2Xb, with a key of at most 64 bytes. The output's length is a multiple of 64.
void blake2xb(std::span<const std::byte> key, std::span<const std::byte> message,
              std::span<std::byte> out);

}  // namespace zinc::random
