// AVX-512 in plain C++, so that its kernels are tested on every CPU. SIMDe supplies most of the
// intrinsics. The rest follow Intel's definitions, lane by lane.
#pragma once

#define ZINC_AVX512_MODEL
#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#include <cmath>

#include "ntt/word.hpp"

namespace zinc::ntt::model {

/// sum + 52 bits, from `shift` up, of the product of the low 52 bits of a and b.
inline simde__m512i madd52(simde__m512i sum, simde__m512i a, simde__m512i b, int shift) {
  constexpr Word mask = (Word{1} << 52) - 1;
  for (int lane = 0; lane < 8; ++lane) {
    const DoubleWord product =
        DoubleWord{static_cast<Word>(a[lane]) & mask} * (static_cast<Word>(b[lane]) & mask);
    sum[lane] = static_cast<std::int64_t>(static_cast<Word>(sum[lane]) +
                                          (static_cast<Word>(product >> shift) & mask));
  }
  return sum;
}

/// SIMDe's rounds twice.
inline simde__m512d fmadd(simde__m512d a, simde__m512d b, simde__m512d c) {
  for (int lane = 0; lane < 8; ++lane) c[lane] = std::fma(a[lane], b[lane], c[lane]);
  return c;
}

inline simde__m512i widen(simde__m256i halves) {
  simde__m512i words{};
  for (int lane = 0; lane < 8; ++lane) {
    words[lane] =
        static_cast<std::uint32_t>(static_cast<Word>(halves[lane / 2]) >> (lane % 2 * 32));
  }
  return words;
}

}  // namespace zinc::ntt::model

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
#undef _mm512_fmadd_pd
#define _mm512_fmadd_pd zinc::ntt::model::fmadd
#define _mm512_cvtepu32_epi64 zinc::ntt::model::widen
#define _mm512_madd52lo_epu64(sum, a, b) zinc::ntt::model::madd52(sum, a, b, 0)
#define _mm512_madd52hi_epu64(sum, a, b) zinc::ntt::model::madd52(sum, a, b, 52)
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
