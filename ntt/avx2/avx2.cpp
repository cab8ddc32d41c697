// The AVX2 back end: doubles for narrow primes, and products of 32-bit halves for wide ones.
#include <immintrin.h>

#include "ntt/vector/backend.hpp"
#include "ntt/vector/folding_multiplier.hpp"

namespace zinc::ntt {
namespace {

/// Four lanes. ntt/vector/lanes.hpp says what each function does.
struct Avx2 {
  static constexpr size_t width = 4;
  using Words [[gnu::vector_size(32)]] = Word;
  using Signed [[gnu::vector_size(32)]] = std::int64_t;
  using Halves [[gnu::vector_size(32)]] = std::uint32_t;
  using Reals [[gnu::vector_size(32)]] = double;

  template <class Vector>
  ZINC_INLINE static __m256i raw(Vector x) {
    return reinterpret_cast<__m256i>(x);
  }
  template <class Vector>
  ZINC_INLINE static Words words(Vector x) {
    return reinterpret_cast<Words>(x);
  }

  template <size_t count>
  ZINC_INLINE static Words repeat(const Word* from) {
    if constexpr (count == 1) return vector::splat<Avx2>(*from);
    if constexpr (count == 2) {
      const Words twice = words(_mm256_broadcastsi128_si256(load_128(from)));
      return words(_mm256_permute_pd(vector::as_reals<Avx2>(twice), 0b1100));
    }
    return vector::load<Avx2>(from);
  }

  template <size_t count>
  ZINC_INLINE static Words repeat_high_halves(const Word* from) {
    if constexpr (count > 1) return repeat<count>(from) >> 32;
    // A broadcast from memory takes no arithmetic unit.
    std::int32_t high = 0;
    std::memcpy(&high, reinterpret_cast<const char*>(from) + sizeof high, sizeof high);
    return words(_mm256_set1_epi32(high));
  }

  /// Each of two blocks stays in its own 128 bits, since crossing them is the slow shuffle.
  template <size_t blocks, class Vector>
  ZINC_INLINE static void zip(Vector& a, Vector& b) {
    if constexpr (blocks != 1) interleave(a, b);
    if constexpr (blocks != 2) join_halves(a, b, raw(a), raw(b));
  }
  template <size_t blocks, class Vector>
  ZINC_INLINE static void unzip(Vector& a, Vector& b) {
    if constexpr (blocks != 2) join_halves(a, b, raw(a), raw(b));
    if constexpr (blocks != 1) interleave(a, b);
  }
  ZINC_INLINE static void zip_halves(Halves& a, Halves& b) {
    join_halves(a, b, _mm256_unpacklo_epi32(raw(a), raw(b)), _mm256_unpackhi_epi32(raw(a), raw(b)));
  }

  ZINC_INLINE static Words lane_order(const std::uint32_t* source) {
    // Lane k of 64 bits is lanes 2k and 2k + 1 of 32 bits.
    const Words lane = words(_mm256_cvtepu32_epi64(load_128(source)));
    return (lane << 1) | (lane << 33) | (Word{1} << 32);
  }
  ZINC_INLINE static Words reordered(Words x, Words order) {
    return words(_mm256_permutevar8x32_epi32(raw(x), raw(order)));
  }

  ZINC_INLINE static Words subtract_if_above(Words x, Words m) {
    return where_negative(x - m, x, x - m);
  }
  ZINC_INLINE static Words add_if_negative(Words x, Words m) { return where_negative(x, x + m, x); }
  ZINC_INLINE static Signed decrement_if_less(Signed count, Signed a, Signed b) {
    return count + (a < b);
  }

  ZINC_INLINE static Words multiply_halves(Words a, Words b) {
#ifdef __clang__
    // Clang 14 moves the intrinsic's masking out of loops, and then multiplies whole words.
    asm("vpmuludq %2, %1, %0" : "=x"(a) : "x"(a), "x"(b));
    return a;
#else
    return words(_mm256_mul_epu32(raw(a), raw(b)));
#endif
  }
  ZINC_INLINE static Words multiply_by_half(Words a, Words b) {
    return multiply_halves(a, b) + (multiply_halves(a >> 32, b) << 32);
  }
  ZINC_INLINE static Words high_word(Words a, Words b) {
    return vector::high_word_from_halves<Avx2>(a, b);
  }
  ZINC_INLINE static Words low_words(Words a, Words b, Words c, Words d) {
    // Of the cross products only the low halves count, and one instruction gives both.
    const Words cross = words(cross_products(a, b) - cross_products(c, d));
    return multiply_halves(a, b) - multiply_halves(c, d) + (cross << 32) +
           (cross & 0xffffffff00000000);
  }
  ZINC_INLINE static Reals fused(Reals a, Reals b, Reals c) { return _mm256_fmadd_pd(a, b, c); }

  /// GCC would put off the last steps until x is used, and spill their operands meanwhile.
  ZINC_INLINE static Reals computed(Reals x) {
    asm("" : "+x"(x));
    return x;
  }

  template <int bits>
  ZINC_INLINE static Halves rotate(Halves x) {
    if constexpr (bits % 8 != 0) return (x << bits) | (x >> (32 - bits));
    // Whole bytes move with one shuffle.
    constexpr std::uint32_t order = bits == 8 ? 0x02010003 : 0x01000302;
    const Halves bytes = order + 0x04040404 * Halves{0, 1, 2, 3, 0, 1, 2, 3};
    return reinterpret_cast<Halves>(_mm256_shuffle_epi8(raw(x), raw(bytes)));
  }

 private:
  template <class T>
  ZINC_INLINE static __m128i load_128(const T* from) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
  }

  /// a gets the even lanes of both; b gets their odd lanes.
  template <class Vector>
  ZINC_INLINE static void interleave(Vector& a, Vector& b) {
    const __m256i even = _mm256_unpacklo_epi64(raw(a), raw(b));
    b = reinterpret_cast<Vector>(_mm256_unpackhi_epi64(raw(a), raw(b)));
    a = reinterpret_cast<Vector>(even);
  }

  /// a gets the low 128 bits of x and y; b gets their high 128 bits.
  template <class Vector>
  ZINC_INLINE static void join_halves(Vector& a, Vector& b, __m256i x, __m256i y) {
    a = reinterpret_cast<Vector>(_mm256_permute2x128_si256(x, y, 0x20));
    b = reinterpret_cast<Vector>(_mm256_permute2x128_si256(x, y, 0x31));
  }

  ZINC_INLINE static Words where_negative(Words sign, Words then, Words otherwise) {
    using vector::as_reals;
    return words(
        _mm256_blendv_pd(as_reals<Avx2>(otherwise), as_reals<Avx2>(then), as_reals<Avx2>(sign)));
  }

  ZINC_INLINE static Halves cross_products(Words a, Words b) {
    return reinterpret_cast<Halves>(_mm256_mullo_epi32(raw(a), _mm256_shuffle_epi32(raw(b), 0xb1)));
  }
};

constexpr auto kernels = [] {
  using Folding = vector::FoldingMultiplier<Avx2>;
  using Accumulator = vector::HalvesAccumulator<Avx2, vector::FoldingReduction<Avx2>>;
  Kernels folding = vector::integer_kernels<Avx2, Folding, vector::Headroom::ample, Accumulator>;
  folding.suits = Folding::suits;
  return vector::with_wide_kernels<Avx2>(vector::real_kernels<Avx2, vector::Headroom::ample>,
                                         vector::real_kernels<Avx2, vector::Headroom::tight>,
                                         folding);
}();

}  // namespace

constinit const Backend avx2_backend = vector::make_backend<Avx2>("avx2", kernels);

}  // namespace zinc::ntt
