// Element-wise arithmetic on rows modulo one word: the library's way to call the kernels.
#pragma once

#include <array>

#include "ntt/kernels.hpp"

namespace zinc::ntt {

/// Rows of a fixed length. An output may be one of the inputs.
class RowArithmetic {
 public:
  RowArithmetic(size_t length, Modulus modulus);

  [[nodiscard]] size_t length() const { return length_; }
  [[nodiscard]] const Modulus& modulus() const { return modulus_; }
  [[nodiscard]] const Backend& backend() const { return *backend_; }

  /// The same for pieces of rows. Their length is a row's, or a multiple of min_vector_length.
  [[nodiscard]] RowArithmetic shortened(size_t length) const {
    RowArithmetic pieces = *this;
    pieces.length_ = length;
    return pieces;
  }

  /// The fastest kernels for this modulus.
  [[nodiscard]] const Kernels& kernels() const { return *kernels_; }

  void add(Row out, ConstRow a, ConstRow b) const;
  void subtract(Row out, ConstRow a, ConstRow b) const;
  void add_or_subtract(Row out, ConstRow a, ConstRow b, Sign sign) const {
    sign == Sign::plus ? add(out, a, b) : subtract(out, a, b);
  }
  void multiply(Row out, ConstRow a, ConstRow b) const;
  /// out = c + a * b
  void multiply_add(Row out, ConstRow a, ConstRow b, ConstRow c) const;
  /// out = c - a * b
  void multiply_subtract(Row out, ConstRow a, ConstRow b, ConstRow c) const;
  void sum_products(const ProductSum& sum) const;
  /// out = a * weight
  void scale(Row out, ConstRow a, Word weight) const;
  void twist(Row out, const Twist& twist) const;

 private:
  size_t length_;
  Modulus modulus_;
  const Backend* backend_;
  const Kernels* kernels_;
};

/// A weighted sum of rows, built term by term and computed in one pass. Lifting integers to
/// residues, scaling and base conversion are all such sums. Weights are residues.
class RowSum {
 public:
  static constexpr size_t max_terms = LinearSum::max_terms;

  explicit RowSum(const RowArithmetic& arithmetic);

  /// A row of residues modulo this modulus.
  RowSum& add(ConstRow row, Word weight = 1);
  /// A row of values in [0, 2^bits).
  RowSum& add_unsigned(ConstRow row, int bits, Word weight);
  /// A row of values below 2^bits in magnitude, with bits <= 63.
  RowSum& add_signed(ConstRow row, int bits, Word weight = 1);
  /// The same residue at every position.
  RowSum& add_constant(Word constant);
  /// A residue at position 0 alone: a constant polynomial.
  RowSum& add_to_first(Word residue);

  void write(Row out) const;

  /// For a caller that runs a kernel on it.
  [[nodiscard]] LinearSum linear_sum() const;

 private:
  RowSum& add_term(ConstRow row, int bits, Word bias, Word weight);

  const RowArithmetic& arithmetic_;
  std::array<Term, max_terms> terms_;
  LinearSum sum_{};
  Word small_bound_ = 0;
};

}  // namespace zinc::ntt
