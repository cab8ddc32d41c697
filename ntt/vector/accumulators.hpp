// Sums of products that are reduced once, and not term by term.
//
// An accumulator is made for a modulus q, and for products of a residue and a value below
// 2^other_bits. It has:
//
//   capacity()       how many products a State takes
//   operand(x)       a factor, in the form that add() takes
//   start(v)         a State that holds v, which is enter() of a residue or what fold() gave
//   add(state, a, b)
//   fold(state)      its total modulo q, as a Value that settle() turns into a residue
//   max_other_bits   0 if the other factor must be a residue too
#pragma once

#include "ntt/vector/real_arithmetic.hpp"
#include "ntt/vector/row_kernels.hpp"

namespace zinc::ntt::vector {

/// In doubles. `high` starts at 2^(52+s) and stays below twice that, so it keeps multiples of 2^s.
/// What each addition rounds away is at most 2^(s-1), and a fused product gives it exactly.
///
/// 2^k products below 2^b need s = b + k - 52. The remainders then add up to 2^(b + 2k - 53) at
/// most, and k is the largest that keeps this within 2^52.
template <class L>
class RealAccumulator {
  using A = RealArithmetic<L>;
  using Reals = typename L::Reals;

 public:
  using Lanes = L;
  using Words = typename L::Words;
  using Value = Reals;
  using Operand = Reals;
  struct State {
    Reals high;
    Reals low;
  };
  static constexpr int max_other_bits = 51;

  RealAccumulator(const Modulus& q, int other_bits) : a_(q) {
    const int b = q.bits() + other_bits;
    k_ = b < 89 ? 8 : (105 - b) / 2;
    const Word unit = Word{1} << (b + k_ > 52 ? b + k_ - 52 : 0);
    offset_ = Reals{} + static_cast<double>(unit) * 0x1p52;
    over_unit_ = Reals{} + 1 / static_cast<double>(unit);
    unit_ = RowKernels<A>::constant(q.reduce(unit), q);
  }

  [[nodiscard]] size_t capacity() const { return size_t{1} << k_; }
  ZINC_INLINE static Operand operand(Words x) { return A::enter(x); }
  ZINC_INLINE static Value enter(Words x) { return A::enter(x); }
  ZINC_INLINE State start(Value x) const { return {offset_, x}; }
  ZINC_INLINE static void add(State& sum, Operand a, Operand b) {
    const Reals high = L::fused(a, b, sum.high);
    sum.low += L::fused(a, b, sum.high - high);
    sum.high = high;
  }
  /// The units number less than 2^52, so their product is below q. With `low` that is below 2^53.
  ZINC_INLINE Value fold(const State& sum) const {
    expect_below<L>(sum.high, offset_ + offset_);
    return a_.add(a_.multiply(L::fused(sum.high, over_unit_, Reals{} - 0x1p52), unit_), sum.low);
  }
  ZINC_INLINE Words settle(Value x) const { return a_.settle(x); }

 private:
  A a_;
  int k_;
  Reals offset_;
  Reals over_unit_;
  typename A::Constant unit_;
};

/// For q of k bits, from 51 to 60, on a CPU that multiplies only 32-bit halves. Each residue is cut
/// at bit c = ceil(k/2), and the total is low + middle * 2^c + high * 2^(2c). Karatsuba's three
/// products give the pieces; the sum of the third may wrap, since `middle` does not.
///
/// Up to 2^(62 - 2c) products leave each piece below 2^63, and top = floor(total / 2^(k-2)) below
/// 2^64. Barrett's quotient from that is short by less than 0.5 from rounding top, 1 from rounding
/// the reciprocal and 3 from high_word, so less than 5q remains.
template <class L>
class HalvesAccumulator {
 public:
  using Lanes = L;
  using Words = typename L::Words;
  using Value = Words;
  struct Operand {
    Words low;
    Words high;
  };
  struct State {
    Words low;
    Words high;
    Words both;
  };
  static constexpr int max_other_bits = 0;

  HalvesAccumulator(const Modulus& q, int /*other_bits*/)
      : capacity_(size_t{1} << (62 - (q.bits() + 1) / 2 * 2)),
        q_(splat<L>(q.value())),
        k_(splat<L>(static_cast<Word>(q.bits()))),
        cut_((k_ + 1) >> 1),
        mask_((splat<L>(1) << cut_) - 1),
        reciprocal_(splat<L>(WordArithmetic::reciprocal(q, 62 + q.bits()))) {}

  [[nodiscard]] size_t capacity() const { return capacity_; }
  ZINC_INLINE Operand operand(Words x) const { return {x & mask_, x >> cut_}; }
  ZINC_INLINE static Value enter(Words x) { return x; }
  ZINC_INLINE static State start(Value x) { return {x, Words{}, x}; }
  ZINC_INLINE static void add(State& sum, const Operand& a, const Operand& b) {
    sum.low += L::multiply_halves(a.low, b.low);
    sum.high += L::multiply_halves(a.high, b.high);
    sum.both += L::multiply_halves(a.low + a.high, b.low + b.high);
  }
  ZINC_INLINE Value fold(const State& sum) const {
    const Words middle = sum.both - sum.low - sum.high;
    const Words top =
        (sum.high << (2 * cut_ + 2 - k_)) + ((middle + (sum.low >> cut_)) >> (k_ - 2 - cut_));
    const Words total = sum.low + ((middle + (sum.high << cut_)) << cut_);
    Words x = total - L::high_word(top, reciprocal_) * q_;
    expect_below<L>(x, q_ * 5);
    x = L::subtract_if_above(L::subtract_if_above(x, q_ << 2), q_ << 1);
    return L::subtract_if_above(x, q_);
  }
  ZINC_INLINE static Words settle(Value x) { return x; }

 private:
  size_t capacity_;
  Words q_;
  Words k_;
  Words cut_;
  Words mask_;
  Words reciprocal_;
};

}  // namespace zinc::ntt::vector
