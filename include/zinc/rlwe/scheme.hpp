/// \file
/// The three schemes, as types. Everything else is a template over one of them.
#pragma once

#include <concepts>
#include <cstdint>

#include <zinc/ring/poly.hpp>

namespace zinc {

/// Later releases may add schemes.
enum class SchemeId { ckks, bfv, bgv };

/// Approximate arithmetic on real and complex numbers. The message, times a scale, is in the low
/// bits of the phase, and the noise blurs its last digits.
struct Ckks {
  static constexpr SchemeId id = SchemeId::ckks;
  using Value = double;
  using Form = Ntt;
};

/// Exact arithmetic modulo t. The message is in the high bits of the phase, the noise below it.
struct Bfv {
  static constexpr SchemeId id = SchemeId::bfv;
  using Value = std::int64_t;
  using Form = Coeff;
};

/// Exact arithmetic modulo t. The message is the phase modulo t, and the noise a multiple of t.
struct Bgv {
  static constexpr SchemeId id = SchemeId::bgv;
  using Value = std::int64_t;
  using Form = Ntt;
};

template <class S>
concept IntegerScheme = std::same_as<S, Bfv> || std::same_as<S, Bgv>;

template <class S>
concept Scheme = std::same_as<S, Ckks> || IntegerScheme<S>;

}  // namespace zinc
