// Polynomials of encrypted values. The caller has checked the keys and the levels.
#pragma once

#include <vector>

#include <zinc/algebra/interval.hpp>

#include "src/circuits/series/splitting.hpp"
#include "src/rlwe/encryption/ciphertext.hpp"
#include "src/rlwe/keys/keys.hpp"
#include "src/rlwe/parameters/scales.hpp"

namespace zinc::circuits {

/// The action, as errors name it.
inline constexpr std::string_view evaluating = "evaluate the polynomial";

/// sum(c[k] * x^k)
template <Scheme S>
Ciphertext<S> powers_at(const rlwe::EvaluationKeys& keys, const Ciphertext<S>& x,
                        const std::vector<typename S::Value>& c, rlwe::Steering steering);

/// sum(c[k] * T_k(u)), where u goes from -1 to 1 over the interval.
Ciphertext<Ckks> chebyshev_at(const rlwe::EvaluationKeys& keys, const Ciphertext<Ckks>& x,
                              const std::vector<double>& c, Interval interval,
                              rlwe::Steering steering);

/// sum(c[k] * B_k(x)) at this scale, for a degree of at least 1. x is no unfinished product, and
/// has the levels. Needs rounding to nearest.
rlwe::Ciphertext<Ntt> series_at(const rlwe::EvaluationKeys& keys, const rlwe::Ciphertext<Ntt>& x,
                                Basis basis, const std::vector<double>& c, double scale);

}  // namespace zinc::circuits
