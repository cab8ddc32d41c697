// The canonical embedding: between N/2 complex slots and N real coefficients.
#pragma once

#include <complex>
#include <cstdint>
#include <vector>

#include "ntt/kernels.hpp"
#include "ntt/secret.hpp"

namespace zinc::schemes {

/// Slot j is the polynomial's value at zeta^(3^j), with zeta = exp(pi*i/N).
///
/// X^N + 1 = (X^(N/2) - i)(X^(N/2) + i), and a real polynomial is known from the first factor
/// alone: there it has the N/2 complex coefficients a_k + i*a_(k + N/2). So the embedding is the
/// first half of the NTT's tree, over the complex numbers. That half has the exponents that are 1
/// modulo 4; the odd slots have the others, and are read from their conjugates.
///
/// A Row here holds the bits of N doubles.
class Embedding {
 public:
  explicit Embedding(size_t degree);

  /// The slots past the given ones are zero, up to the period. From there on they repeat.
  template <class Value>
  void to_coefficients(std::span<const Value> slots, Row coefficients, size_t period) const;

  /// Writes the first slots.size() slots, and overwrites the coefficients.
  template <class Value>
  void to_slots(Row coefficients, std::span<Value> slots) const;

 private:
  size_t half_;
  const ntt::Backend& backend_;
  std::vector<std::uint32_t> positions_;
  Buffer forward_table_;
  Buffer inverse_table_;
};

/// zeta^k for each k below 2N, with the same bits on every machine. Needs rounding to nearest.
std::vector<std::complex<double>> unit_circle(size_t degree);

}  // namespace zinc::schemes
