// Branch-free arithmetic on single words, inline for the loops that need it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include <zinc/ntt/modulus.hpp>

namespace zinc {

using std::size_t;
using Word = std::uint64_t;
__extension__ using DoubleWord = unsigned __int128;

/// The N words that a polynomial has for one prime. Signed values are in two's complement.
using Row = std::span<Word>;
using ConstRow = std::span<const Word>;

/// A constant w < q with its Shoup quotient floor(w * 2^64 / q).
struct Factor {
  Word value;
  Word quotient;
};

inline Word high_word(Word a, Word b) { return static_cast<Word>((DoubleWord{a} * b) >> 64); }

/// All ones if x is negative, else zero. The empty asm hides that it has only two values, which
/// would let a compiler turn its uses into a branch.
inline Word sign_mask(Word x) {
  auto mask = static_cast<Word>(static_cast<std::int64_t>(x) >> 63);
  asm("" : "+r"(mask));
  return mask;
}

/// x - m if x >= m, else x. Needs |x - m| < 2^63.
inline Word subtract_if_above(Word x, Word m) { return x - m + (m & sign_mask(x - m)); }

/// The representative in (-q/2, q/2] of a residue.
inline Word centred(Word a, Word q) { return a - (q & sign_mask((q >> 1) - a)); }

/// Shoup's multiplication: x * w mod q in [0, 2q), for any word x.
inline Word multiply_lazy(Word x, Factor w, Word q) {
  return x * w.value - high_word(x, w.quotient) * q;
}

/// x * w mod q, for any word x.
inline Word multiply(Word x, Factor w, Word q) {
  return subtract_if_above(multiply_lazy(x, w, q), q);
}

/// The low `bits` bits of x, in reverse order.
inline size_t reverse_bits(size_t x, int bits) {
  Word r = __builtin_bswap64(x);
  r = ((r & 0x0f0f0f0f0f0f0f0f) << 4) | ((r >> 4) & 0x0f0f0f0f0f0f0f0f);
  r = ((r & 0x3333333333333333) << 2) | ((r >> 2) & 0x3333333333333333);
  r = ((r & 0x5555555555555555) << 1) | ((r >> 1) & 0x5555555555555555);
  return (r >> 1) >> (63 - bits);
}

/// What needs a modulus's precomputed reciprocal.
struct WordArithmetic {
  /// floor(2^exponent / q), which must fit a word.
  static Word reciprocal(const Modulus& q, int exponent) {
    const DoubleWord ratio = (DoubleWord{q.reciprocal_high_} << 64) | q.reciprocal_low_;
    return static_cast<Word>(ratio >> (128 - exponent));
  }

  /// w < q with its quotient. The estimate from floor(2^128 / q) is at most 1 too small.
  static Factor factor(const Modulus& q, Word w) {
    const Word estimate = w * q.reciprocal_high_ + high_word(w, q.reciprocal_low_);
    const Word remainder = 0 - estimate * q.value_;
    return {w, estimate + 1 + sign_mask(remainder - q.value_)};
  }

  /// a * b mod q, for any word a and b < q.
  static Word product(const Modulus& q, Word a, Word b) {
    return multiply(a, factor(q, b), q.value_);
  }
};

}  // namespace zinc
