// Multiplication modulo q = 2^k - c with a small c, for a CPU that multiplies only 32-bit halves.
// The first primes that find_primes() or SEAL picks have that form. 2^k is then c modulo q, so the
// top of a product folds into its bottom with no quotient: 12 instructions where Shoup needs 18.
#pragma once

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

/// For k from 51 to 56. Lazy values are bounded as if k were 56: in multiples of unit(q), not of q.
template <class L>
class FoldingMultiplier {
  static constexpr int cut = 25;
  static constexpr Word piece = (Word{1} << 28) - 1;
  static constexpr Word largest_c = 5 << 23;

 public:
  using Words = typename L::Words;

  /// A constant w, and w' = w * 2^32 mod q. Each is cut at bit 25, into two pieces that lie in the
  /// low halves of their lanes.
  struct Constant {
    Words low;
    Words high;
    Words shifted_low;
    Words shifted_high;

    template <size_t count>
    ZINC_INLINE static Constant at(const Word* w, const Word* shifted) {
      return {L::template repeat<count>(w), L::template repeat_high_halves<count>(w),
              L::template repeat<count>(shifted), L::template repeat_high_halves<count>(shifted)};
    }
  };

  static constexpr int word_bits = 64;
  static constexpr int max_modulus_bits = 56;
  static constexpr Word slack = 12;  ///< A lazy product is below slack * unit(q).

  static bool suits(const Modulus& q) { return q.bits() > narrow_bits && c(q) <= largest_c; }
  /// The multiple of q just below 2^56.
  static Word unit(const Modulus& q) { return q.value() << (56 - q.bits()); }

  explicit FoldingMultiplier(const Modulus& q)
      : k_(splat<L>(static_cast<Word>(q.bits()))),
        low_k_bits_(splat<L>((Word{1} << q.bits()) - 1)),
        two_to_k_(splat<L>(c(q))),
        two_to_56_(splat<L>(c(q) << (56 - q.bits()))),
        two_to_57_(splat<L>(c(q) << (57 - q.bits()))) {}

  /// The two pieces of each go into the halves of a word. The top half of Shoup's quotient is
  /// floor(w * 2^32 / q).
  static Factor prepare(Factor w, Word q) {
    const auto pieces = [](Word x) { return (x & ((Word{1} << cut) - 1)) | (x >> cut << 32); };
    return {pieces(w.value), pieces((w.value << 32) - (w.quotient >> 32) * q)};
  }

  /// With x cut into halves, x*w is x0*w + x1*w' = low + high * 2^25. `low` is below 2^58, and the
  /// low half of `high` adds less than 2^57. Its top half is below 2^(k-24), and worth 2^57 apiece,
  /// so it adds less than c * 2^33. That is 11 * 2^56 in all.
  ZINC_INLINE Words by_constant(Words x, const Constant& w) const {
    const Words x1 = x >> 32;
    const Words low = L::multiply_halves(x, w.low) + L::multiply_halves(x1, w.shifted_low);
    const Words high = L::multiply_halves(x, w.high) + L::multiply_halves(x1, w.shifted_high);
    return low + L::multiply_halves(high, splat<L>(Word{1} << cut)) +
           L::multiply_halves(high >> 32, two_to_57_);
  }

  /// a*b = low + middle * 2^28 + high * 2^56. `high` folds into the other two, and then the top of
  /// `middle` into `low`. The largest term is below 2^28 * c * 2^(56-k), or 5 * 2^56; the other
  /// three are each below 2^56.
  ZINC_INLINE Words by_residue(Words a, Words b) const {
    return from_pieces(
        L::multiply_halves(a & piece, b & piece),
        L::multiply_halves(a & piece, b >> 28) + L::multiply_halves(a >> 28, b & piece),
        L::multiply_halves(a >> 28, b >> 28));
  }
  ZINC_INLINE Words from_pieces(Words low, Words middle, Words high) const {
    middle += L::multiply_halves(high >> 28, two_to_56_);
    expect_below<L>(middle, splat<L>(Word{1} << 60));
    return low + L::multiply_halves(high & piece, two_to_56_) + ((middle & piece) << 28) +
           L::multiply_halves(middle >> 28, two_to_56_);
  }

  /// From any word to [0, 2q).
  ZINC_INLINE Words fold(Words x) const {
    return (x & low_k_bits_) + L::multiply_halves(x >> k_, two_to_k_);
  }

 private:
  static Word c(const Modulus& q) { return (Word{1} << q.bits()) - q.value(); }

  Words k_;
  Words low_k_bits_;
  // Modulo q. Each is below 2^32.
  Words two_to_k_;
  Words two_to_56_;
  Words two_to_57_;
};

/// The same for a HalvesAccumulator. Each product adds less than 2^(k+1) + 5 * 2^(k-5) to `middle`,
/// whose top must fit 32 bits. The result of from_pieces() is then below 2^63.
template <class L>
class FoldingReduction {
  using Words = typename L::Words;

 public:
  static constexpr int cut = 28;
  static size_t capacity(const Modulus& /*q*/) { return 7; }

  explicit FoldingReduction(const Modulus& q) : multiplier_(q), q_(splat<L>(q.value())) {}

  ZINC_INLINE Words residue(Words low, Words middle, Words high) const {
    return L::subtract_if_above(multiplier_.fold(multiplier_.from_pieces(low, middle, high)), q_);
  }

 private:
  FoldingMultiplier<L> multiplier_;
  Words q_;
};

}  // namespace zinc::ntt::vector
