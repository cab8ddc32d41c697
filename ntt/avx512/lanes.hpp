// Eight lanes of AVX-512 F and DQ. ntt/vector/lanes.hpp says what each function does.
#pragma once

// The tests compile this back end over a model of the intrinsics, which they include first.
#ifndef ZINC_AVX512_MODEL
#include <immintrin.h>
#endif

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::avx512 {

using Words512 [[gnu::vector_size(64)]] = Word;
using Signed512 [[gnu::vector_size(64)]] = std::int64_t;
using Halves512 [[gnu::vector_size(64)]] = std::uint32_t;
using Reals512 [[gnu::vector_size(64)]] = double;

/// `Unit` is a type local to the source file, which keeps these functions local too.
template <class Unit>
struct Lanes {
  static constexpr size_t width = 8;
  using Words = Words512;
  using Signed = Signed512;
  using Halves = Halves512;
  using Reals = Reals512;

  template <class Vector>
  ZINC_INLINE static __m512i raw(Vector x) {
    return reinterpret_cast<__m512i>(x);
  }
  template <class Vector>
  ZINC_INLINE static Words words(Vector x) {
    return reinterpret_cast<Words>(x);
  }

  template <size_t count>
  ZINC_INLINE static Words repeat(const Word* from) {
    if constexpr (count == 1) return vector::splat<Lanes>(*from);
    if constexpr (count == 2) {
      return words(_mm512_broadcast_i32x4(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from))));
    }
    if constexpr (count == 4) return words(_mm512_broadcast_i64x4(load_256(from)));
    return vector::load<Lanes>(from);
  }

  /// The perfect shuffle serves for any number of blocks.
  template <size_t, class Vector>
  ZINC_INLINE static void zip(Vector& a, Vector& b) {
    constexpr Words low{0, 8, 1, 9, 2, 10, 3, 11};
    shuffle(a, b, low, low + 4);
  }
  template <size_t, class Vector>
  ZINC_INLINE static void unzip(Vector& a, Vector& b) {
    constexpr Words even{0, 2, 4, 6, 8, 10, 12, 14};
    shuffle(a, b, even, even + 1);
  }
  ZINC_INLINE static void zip_halves(Halves& a, Halves& b) {
    constexpr Halves low{0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};
    const __m512i first = _mm512_permutex2var_epi32(raw(a), raw(low), raw(b));
    b = reinterpret_cast<Halves>(_mm512_permutex2var_epi32(raw(a), raw(low + 8), raw(b)));
    a = reinterpret_cast<Halves>(first);
  }

  ZINC_INLINE static Words lane_order(const std::uint32_t* source) {
    return words(_mm512_cvtepu32_epi64(load_256(source)));
  }
  ZINC_INLINE static Words reordered(Words x, Words order) {
    return words(_mm512_permutexvar_epi64(raw(order), raw(x)));
  }

  // The wrong candidate wraps around, so the right one is the smaller.
  ZINC_INLINE static Words subtract_if_above(Words x, Words m) {
    return words(_mm512_min_epu64(raw(x), raw(x - m)));
  }
  ZINC_INLINE static Words add_if_negative(Words x, Words m) {
    return words(_mm512_min_epu64(raw(x), raw(x + m)));
  }
  ZINC_INLINE static Signed decrement_if_less(Signed count, Signed a, Signed b) {
    const auto less = _mm512_cmpgt_epi64_mask(raw(b), raw(a));
    return reinterpret_cast<Signed>(
        _mm512_mask_sub_epi64(raw(count), less, raw(count), _mm512_set1_epi64(1)));
  }

  ZINC_INLINE static Words multiply_halves(Words a, Words b) {
    return words(_mm512_mul_epu32(raw(a), raw(b)));
  }
  ZINC_INLINE static Words multiply_by_half(Words a, Words b) { return a * b; }
  ZINC_INLINE static Words high_word(Words a, Words b) {
    return vector::high_word_from_halves<Lanes>(a, b);
  }
  ZINC_INLINE static Words low_words(Words a, Words b, Words c, Words d) { return a * b - c * d; }
  ZINC_INLINE static Reals fused(Reals a, Reals b, Reals c) { return _mm512_fmadd_pd(a, b, c); }
  ZINC_INLINE static Reals computed(Reals x) { return x; }

  template <int bits>
  ZINC_INLINE static Halves rotate(Halves x) {
    return reinterpret_cast<Halves>(_mm512_rol_epi32(raw(x), bits));
  }

 private:
  template <class T>
  ZINC_INLINE static __m256i load_256(const T* from) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
  }

  template <class Vector>
  ZINC_INLINE static void shuffle(Vector& a, Vector& b, Words for_a, Words for_b) {
    const __m512i first = _mm512_permutex2var_epi64(raw(a), raw(for_a), raw(b));
    b = reinterpret_cast<Vector>(_mm512_permutex2var_epi64(raw(a), raw(for_b), raw(b)));
    a = reinterpret_cast<Vector>(first);
  }
};

}  // namespace zinc::ntt::avx512
