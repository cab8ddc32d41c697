// Modular arithmetic on vectors of integers, with Shoup's multiplication.
#pragma once

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

/// Multiplies with 64-bit words: any modulus, any operand.
template <class L>
class Multiplier64 {
 public:
  using Words = typename L::Words;
  static constexpr int word_bits = 64;
  static constexpr int max_modulus_bits = Modulus::max_bits;
  static constexpr Word slack = 4;  ///< A lazy product is below slack * q.

  explicit Multiplier64(const Modulus& q)
      : q_(splat<L>(q.value())),
        reciprocal_(splat<L>(WordArithmetic::reciprocal(q, 62 + q.bits()))),
        spare_bits_(splat<L>(static_cast<Word>(64 - q.bits()))) {}

  static Factor prepare(Factor w) { return w; }

  /// The quotient is short by less than 1 from its own rounding and 3 from high_word.
  ZINC_INLINE Words by_constant(Words x, Words w, Words quotient) const {
    return L::low_words(x, w, L::high_word(x, quotient), q_);
  }

  /// Barrett's reduction of a*b, below 2 * slack * q. With k = q's bits, `top` is a*b / 2^(k-2)
  /// less 3 at most, which costs the quotient 1.5; the reciprocal costs 0.25 and high_word 3.
  ZINC_INLINE Words by_residue(Words a, Words b) const {
    const Words top = L::high_word(a << spare_bits_, b << 2);
    return L::low_words(a, b, L::high_word(top, reciprocal_), q_);
  }

 private:
  Words q_;
  Words reciprocal_;
  Words spare_bits_;
};

/// A transform has at most 17 layers, and each adds slack * q to the range. Where that fits the
/// multiplier's word, the forward transform reduces only once, at its end.
enum class Headroom { tight, ample };

template <class L, class Multiplier, Headroom headroom>
class IntegerArithmetic {
  static constexpr Word slack = Multiplier::slack;
  static constexpr Word ample_range = 1 + 17 * slack;  // 35 < 2^6, or 69 < 2^7

 public:
  using Lanes = L;
  using Words = typename L::Words;
  using Value = Words;
  struct Constant {
    Words value;
    Words quotient;
  };

  static constexpr int max_term_bits = Multiplier::word_bits;
  static constexpr int max_modulus_bits = headroom == Headroom::tight
                                              ? Multiplier::max_modulus_bits
                                              : max_term_bits - (ample_range < 64 ? 6 : 7);

  explicit IntegerArithmetic(const Modulus& q)
      : multiplier_(q),
        q_(splat<L>(q.value())),
        range_(splat<L>(slack * q.value())),
        shift_(splat<L>(static_cast<Word>(shift(q)))),
        reciprocal_(splat<L>(WordArithmetic::reciprocal(q, shift(q) + 32))) {}

  static Factor prepare(Factor w, Word /*q*/) { return Multiplier::prepare(w); }
  template <size_t count>
  ZINC_INLINE static Constant constant(const Word* values, const Word* quotients) {
    return {L::template repeat<count>(values), L::template repeat<count>(quotients)};
  }

  ZINC_INLINE static Value enter(Words x) { return x; }
  ZINC_INLINE static Value read(const Word* from) { return load<L>(from); }
  ZINC_INLINE static void write(Word* to, Value x) { store<L>(to, x); }
  ZINC_INLINE static Value read_input(const Word* from) { return load<L>(from); }
  template <size_t blocks>
  ZINC_INLINE static void zip(Value& a, Value& b) {
    L::template zip<blocks>(a, b);
  }
  template <size_t blocks>
  ZINC_INLINE static void unzip(Value& a, Value& b) {
    L::template unzip<blocks>(a, b);
  }

  /// In [0, slack * q), for any x that fits the multiplier's word.
  ZINC_INLINE Value multiply(Value x, const Constant& w) const {
    const Value product = multiplier_.by_constant(x, w.value, w.quotient);
    expect_below<L>(product, range_);
    return product;
  }
  /// Takes and returns values in [0, slack * q).
  ZINC_INLINE Value add(Value a, Value b) const { return L::subtract_if_above(a + b, range_); }
  /// From [0, slack * q) to a residue.
  ZINC_INLINE Words settle(Value x) const {
    if constexpr (slack == 4) x = L::subtract_if_above(x, q_ + q_);
    x = L::subtract_if_above(x, q_);
    expect_below<L>(x, q_);
    return x;
  }
  /// The product of two residues, as a residue.
  ZINC_INLINE Words product(Words a, Words b) const {
    return settle(L::subtract_if_above(multiplier_.by_residue(a, b), range_));
  }

  /// (x + w*y, x - w*y). With tight headroom, on values in [0, 2 * slack * q).
  ZINC_INLINE void forward(Value& x, Value& y, const Constant& w, Reduce /*reduction*/) const {
    if constexpr (headroom == Headroom::tight) {
      expect_below<L>(x, range_ + range_);
      x = L::subtract_if_above(x, range_);
    }
    const Value wy = multiply(y, w);
    y = x + range_ - wy;
    x += wy;
  }
  ZINC_INLINE void write_forward_output(Word* to, Value x) const {
    if constexpr (headroom == Headroom::tight) {
      store<L>(to, settle(L::subtract_if_above(x, range_)));
    } else {
      // x / q < 2^7, so the top 23 bits of x give the quotient, at most 1 too small.
      expect_below<L>(x, q_ * ample_range);
      const Words quotient = L::multiply_halves(x >> shift_, reciprocal_) >> 32;
      store<L>(to, L::subtract_if_above(x - L::multiply_by_half(q_, quotient), q_));
    }
  }

  /// (x + y, (x - y)*w), on values in [0, slack * q).
  ZINC_INLINE void inverse(Value& x, Value& y, const Constant& w, Reduce /*reduction*/) const {
    expect_below<L>(x, range_);
    expect_below<L>(y, range_);
    const Value difference = x + range_ - y;
    x = add(x, y);
    y = multiply(difference, w);
  }
  /// ((x + y)*scale, (x - y)*w)
  ZINC_INLINE void last_inverse(Value& x, Value& y, const Constant& scale,
                                const Constant& w) const {
    const Value difference = x + range_ - y;
    x = multiply(x + y, scale);
    y = multiply(difference, w);
  }
  ZINC_INLINE void write_inverse_output(Word* to, Value x) const { store<L>(to, settle(x)); }

 private:
  static int shift(const Modulus& q) { return q.bits() > 16 ? q.bits() - 16 : 0; }

  Multiplier multiplier_;
  Words q_;
  Words range_;
  Words shift_;
  Words reciprocal_;
};

}  // namespace zinc::ntt::vector
