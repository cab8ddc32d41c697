// Residues of 2 to 60 bits, packed without gaps, lowest bit first.
#pragma once

#include <cstddef>

#include "ntt/word.hpp"

namespace zinc::io {

/// Both functions move whole words, and so touch up to this many bytes past the packed ones.
inline constexpr size_t packing_slack = 16;

/// For a count that is a multiple of 8.
constexpr size_t packed_size(size_t count, int bits) {
  return count / 8 * static_cast<size_t>(bits);
}

void pack(ConstRow values, int bits, std::byte* out);

/// Returns whether all values are below the limit.
bool unpack(const std::byte* in, int bits, Word limit, Row values);

}  // namespace zinc::io
