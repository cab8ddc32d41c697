// Modular arithmetic on integers held exactly in doubles, for q < 2^50.
//
// Values are signed. For a product x*w, h = fl(x*w) and the fused l = x*w - h are exact together.
// With c = round(h * fl(1/q)), the result (h - c*q) + l is exact too. Two roundings of 2^-53 enter
// c, so with |w| <= q/2 and |x| <= B*q the result is at most (1/2 + B/8) * q in magnitude.
// The rounding of c needs |x*w/q| < 2^51, which holds for B <= 4.
#pragma once

#include <bit>

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

template <class L, Headroom headroom = Headroom::tight>
class RealArithmetic {
  using Reals = typename L::Reals;

  /// The doubles near 1.5 * 2^52 are the integers, so adding this rounds anything below 2^51 and
  /// leaves it in the low bits.
  static constexpr double magic = 0x1.8p52;
  static constexpr Word magic_bits = std::bit_cast<Word>(magic);

 public:
  using Lanes = L;
  using Words = typename L::Words;
  using Value = Reals;
  struct Constant {
    Reals value;
  };

  static constexpr int max_modulus_bits = headroom == Headroom::tight ? narrow_bits : 48;

  explicit RealArithmetic(const Modulus& q)
      : word_q_(splat<L>(q.value())), q_(enter(word_q_)), reciprocal_(1.0 / q_) {}

  static Factor prepare(Factor w, Word q) {
    const auto value = static_cast<double>(static_cast<std::int64_t>(centred(w.value, q)));
    return {std::bit_cast<Word>(value), 0};
  }
  template <size_t count>
  ZINC_INLINE static Constant constant(const Word* values, const Word* /*quotients*/) {
    return {as_reals<L>(L::template repeat<count>(values))};
  }

  ZINC_INLINE static Value enter(Words x) { return as_reals<L>(x + magic_bits) - magic; }
  ZINC_INLINE static Value read(const Word* from) { return as_reals<L>(load<L>(from)); }
  ZINC_INLINE static void write(Word* to, Value x) { store<L>(to, as_words<L>(x)); }
  ZINC_INLINE static Value read_input(const Word* from) { return enter(load<L>(from)); }
  ZINC_INLINE static Value read_signed_input(const Word* from) { return read_input(from); }
  template <size_t blocks>
  ZINC_INLINE static void zip(Value& a, Value& b) {
    L::template zip<blocks>(a, b);
  }
  template <size_t blocks>
  ZINC_INLINE static void unzip(Value& a, Value& b) {
    L::template unzip<blocks>(a, b);
  }

  ZINC_INLINE Value multiply(Value x, const Constant& w) const {
    const Reals high = x * w.value;
    const Reals low = L::fused(x, w.value, -high);
    return reduce(high) + low;
  }
  ZINC_INLINE Value add(Value a, Value b) const { return reduce(a + b); }
  /// From |x| < q to a residue. Products of terms qualify: below 2^51, they give at most 3q/4.
  ZINC_INLINE Words settle(Value x) const {
    expect_within(x, q_);
    return L::add_if_negative(as_words<L>(x + magic) - magic_bits, word_q_);
  }
  ZINC_INLINE Value lazy_product(Words a, Words b) const { return multiply(enter(a), {enter(b)}); }
  ZINC_INLINE Words product(Words a, Words b) const { return settle(lazy_product(a, b)); }

  /// (x + w*y, x - w*y). A pass reduces in its first layer and has at most four, so from B <= 4
  /// the bounds are 1.5, 2.2, 3 and 3.9. For q < 2^48 a product takes B <= 16 and gives
  /// 1/2 + B/32, so from B < 3 the 17 layers need no reduction, and end below 16.2.
  ZINC_INLINE void forward(Value& x, Value& y, const Constant& w, Reduce reduction) const {
    expect_within(y, (headroom == Headroom::tight ? 3.0 : 16.0) * q_);
    if (headroom == Headroom::tight && reduction == Reduce::yes) x = reduce(x);
    const Value wy = multiply(y, w);
    y = x - wy;
    x += wy;
  }
  /// The sum is below 2^53, so a double holds it exactly.
  ZINC_INLINE static Value add_to_output(Value x, Value product) { return x + product; }
  ZINC_INLINE void write_forward_output(Word* to, Value x) const {
    store<L>(to, settle(reduce(x)));
  }
  ZINC_INLINE Words scaled_output(Value x, const Constant& w) const {
    return settle(multiply(reduce(x), w));
  }

  /// (x + y, (x - y)*w). From B < 4, a product has B < 1 and a reduced sum B < 1/2. The layers keep
  /// each difference to B < 4, and end each pass with B < 1.
  ZINC_INLINE void inverse(Value& x, Value& y, const Constant& w, Reduce reduction) const {
    const Value difference = x - y;
    expect_within(difference, 4.0 * q_);
    x = L::computed(reduction == Reduce::yes ? reduce(x + y) : x + y);
    y = L::computed(multiply(difference, w));
  }
  ZINC_INLINE void last_inverse(Value& x, Value& y, const Constant& scale,
                                const Constant& w) const {
    const Value difference = x - y;
    x = multiply(x + y, scale);
    y = multiply(difference, w);
  }
  ZINC_INLINE void write_inverse_output(Word* to, Value x) const { store<L>(to, settle(x)); }

 private:
  /// x less the multiple of q that is nearest, as far as the rounded 1/q can tell.
  ZINC_INLINE Value reduce(Value x) const {
    const Reals quotient = L::fused(x, reciprocal_, Reals{} + magic) - magic;
    expect_within(quotient, Reals{} + 0x1p51);
    return L::fused(-quotient, q_, x);
  }

  ZINC_INLINE static void expect_within(Value x, Value bound) {
    expect_below<L>(x, bound);
    expect_below<L>(-x, bound);
  }

  Words word_q_;
  Reals q_;
  Reals reciprocal_;
};

}  // namespace zinc::ntt::vector
