// The procedure that reads the ciphertexts of the paper's method. It uses no key.
#pragma once

#include <zinc/rlwe/ciphertext.hpp>

#include "tests/support/reference.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {

inline Poly<Ntt> as_ntt(const Poly<Ntt>& a) { return a; }
inline Poly<Ntt> as_ntt(const Poly<Coeff>& a) { return to_ntt(a); }

/// The number that c0 - c0', of ciphertexts like x, encodes if nothing but small errors mask it.
template <Scheme S>
double read_without_key([[maybe_unused]] const Ciphertext<S>& x, const Poly<Coeff>& difference) {
  const mpz_class constant(coefficient(difference, 0));
  if constexpr (std::same_as<S, Bfv>) {
    return std::round(constant.get_d() / modulus_of(difference.ring()).get_d() * plain_modulus);
  } else if constexpr (std::same_as<S, Bgv>) {
    return centre(constant, plain_modulus).get_d();
  } else {
    return std::round(constant.get_d() / x.scale());
  }
}

}  // namespace zinc::test
