// From residues to real numbers, without big integers.
#pragma once

#include <array>
#include <cstdint>

#include "src/ring/rows.hpp"

namespace zinc::ring {

/// Garner's form of a polynomial's centred coefficients:
///
///     x = d_0 + d_1 * q_0 + d_2 * q_0*q_1 + ...,   |d_i| < q_i / 2
///
/// Digit i follows from residue i and the digits before it. A value that needs k primes has only
/// zero digits after the first k, and those drop out of all later sums. So the work is k terms for
/// each prime, and every prime still has its say: a wrong guess of k is impossible.
class MixedRadix {
 public:
  explicit MixedRadix(Poly<Coeff> x);

  /// Writes each x / divisor, as the bits of a double. Returns false if they are out of its range.
  [[nodiscard]] bool to_doubles(double divisor, Row out) const;

  /// The largest |x|.
  [[nodiscard]] long double largest() const;

 private:
  /// Digit i is row i, less floor(q_i / 2).
  [[nodiscard]] std::int64_t offset(size_t i) const;

  Poly<Coeff> digits_;
  std::array<bool, max_primes> used_{};
};

}  // namespace zinc::ring
