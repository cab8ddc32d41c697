// What the vector algorithms share, over a small vector type L.
//
// L names three vectors of L::width 64-bit lanes: Words, Signed and Reals; and Halves, the same
// bits as 32-bit lanes. They have the compiler's element-wise operators. L adds what has no
// operator:
//
//   zip<k>(a, b)             from the low and the high halves of k blocks to those of 2k blocks;
//                            for k = width, to the order of memory. unzip<k> undoes it.
//   repeat<k>(p)             k words from memory, each in the lanes that zip gives its block
//   repeat_high_halves<k>(p)  the same, high halves moved down; only for FoldingMultiplier
//   zip_halves(a, b)         the perfect shuffle of two vectors of 32-bit lanes
//   reordered(x, lane_order(idx))  x[idx[lane] % width]
//   subtract_if_above(x, m)  x - m where x >= m, for |x - m| < 2^63
//   add_if_negative(x, m)    x + m where x is negative, for |x| <= m < 2^63
//   decrement_if_less(c, a, b)  c - 1 where a < b, signed
//   multiply_halves(a, b)    the product of the low 32 bits
//   multiply_by_half(a, b)   a*b mod 2^64, for b < 2^32
//   high_word(a, b)          the real number a*b / 2^64, less something in [0, 3)
//   low_words(a, b, c, d)    a*b - c*d mod 2^64
//   fused(a, b, c)           a*b + c, rounded once
//   computed(x)              x; where registers are few, it makes the compiler finish x here
//   rotate<bits>(x)          each 32-bit lane turned left
//
// Each back end's L is local to its source file, and so is every template instantiated with it.
#pragma once

#include <cassert>
#include <cstring>
#include <utility>

#include "ntt/kernels.hpp"

// A build that only checks the kernels compiles far sooner if it leaves inlining to the compiler.
#ifdef ZINC_CHECKED_KERNELS
#define ZINC_INLINE inline
#define ZINC_KERNEL [[gnu::noinline]]
#else
#define ZINC_INLINE [[gnu::always_inline]] inline
#define ZINC_KERNEL [[gnu::noinline, gnu::flatten]]
#endif

namespace zinc::ntt::vector {

inline constexpr size_t words_per_line = 8;
/// For __builtin_prefetch: into the second-level cache, and not the first.
inline constexpr int second_level = 2;

template <class L>
ZINC_INLINE typename L::Words load(const Word* from) {
  typename L::Words x;
  std::memcpy(&x, from, sizeof x);
  return x;
}

template <class L>
ZINC_INLINE void store(Word* to, typename L::Words x) {
  std::memcpy(to, &x, sizeof x);
}

template <class L>
ZINC_INLINE typename L::Words splat(Word x) {
  return typename L::Words{} + x;
}

/// row[source[lane]], for indices within one aligned block.
template <class L>
ZINC_INLINE typename L::Words gather_block(const Word* row, const std::uint32_t* source) {
  return L::reordered(load<L>(row + (*source & ~(L::width - 1))), L::lane_order(source));
}

template <class L>
ZINC_INLINE typename L::Reals as_reals(typename L::Words x) {
  return reinterpret_cast<typename L::Reals>(x);
}

template <class L, class Vector>
ZINC_INLINE typename L::Words as_words(Vector x) {
  return reinterpret_cast<typename L::Words>(x);
}

/// Asserts a lazy range in debug builds.
template <class L, class Vector>
inline void expect_below([[maybe_unused]] Vector x, [[maybe_unused]] Vector bound) {
#ifndef NDEBUG
  const auto below = x < bound;
  auto all = below[0];
  for (size_t lane = 1; lane < L::width; ++lane) all &= below[lane];
  assert(all != 0 && "a lazy range is exceeded");
#endif
}

/// high_word from the three largest of the four 32-bit products. Each of the two shifts loses less
/// than 1, and so does leaving out the fourth product.
template <class L>
ZINC_INLINE typename L::Words high_word_from_halves(typename L::Words a, typename L::Words b) {
  const auto a_high = a >> 32;
  const auto b_high = b >> 32;
  return L::multiply_halves(a_high, b_high) + (L::multiply_halves(a_high, b) >> 32) +
         (L::multiply_halves(a, b_high) >> 32);
}

/// Whether a butterfly must bring its running value back into range. The transform says yes often
/// enough for the arithmetic with doubles; an integer arithmetic follows its own rule.
enum class Reduce { no, yes };

/// With ample headroom, a forward transform reduces only once, at its end.
enum class Headroom { tight, ample };

}  // namespace zinc::ntt::vector
