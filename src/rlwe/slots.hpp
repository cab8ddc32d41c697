// Where the slots are. Slot j of a row is the value at the root psi^(3^j), so X -> X^(3^r) rotates
// left by r. The second row, or the conjugates in CKKS, are at psi^(-3^j).
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "ntt/word.hpp"

namespace zinc::rlwe {

/// The g of a rotation to the left; 1 for a whole number of turns.
inline Word rotation_element(size_t degree, std::int64_t steps) {
  return Modulus(2 * degree).power(3, static_cast<Word>(steps) % (degree / 2));
}

/// The g that conjugates, or swaps the rows.
inline Word conjugation_element(size_t degree) { return 2 * degree - 1; }

/// The NTT position of each of the N slots, row after row.
inline std::vector<std::uint32_t> slot_positions(size_t degree) {
  const int bits = std::countr_zero(degree);
  std::vector<std::uint32_t> positions(degree);
  size_t exponent = 1;
  for (size_t j = 0; j < degree / 2; ++j, exponent = exponent * 3 % (2 * degree)) {
    positions[j] = static_cast<std::uint32_t>(reverse_bits(exponent / 2, bits));
    positions[degree / 2 + j] =
        static_cast<std::uint32_t>(reverse_bits((2 * degree - exponent) / 2, bits));
  }
  return positions;
}

}  // namespace zinc::rlwe
