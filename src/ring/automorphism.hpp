// The map a(X) -> a(X^g) in NTT form, where it only reorders the values.
#pragma once

#include <cstdint>

#include "ntt/secret.hpp"
#include "ntt/word.hpp"

namespace zinc::ring {

/// Position i has the exponent x = 2*bitrev(i) + 1, and takes the value whose exponent is x*g.
/// The low bits of x*g depend only on the low bits of x, which are the high bits of i. So each
/// aligned block of positions comes from one aligned block, as the kernels require.
class Permutation {
 public:
  Permutation(size_t degree, Word g);

  /// For each position, the one that it reads.
  [[nodiscard]] const std::uint32_t* source() const {
    return reinterpret_cast<const std::uint32_t*>(source_.words().data());
  }

 private:
  Buffer source_;
};

}  // namespace zinc::ring
