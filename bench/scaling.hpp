// The rings on which cost is compared across N: four 50-bit primes at every degree.
#pragma once

#include <zinc/ckks.hpp>

namespace zinc::bench {

inline constexpr std::size_t scaling_primes = 4;

inline ckks::Encryptor scaling_encryptor(std::size_t degree) {
  // These primes are too many for the smallest ring to be secure, and nothing here needs that.
  const ckks::Context context(
      ckks::Parameters({.degree = degree,
                        .primes = find_primes(degree, std::vector(scaling_primes, 50)),
                        .security = Security::none}));
  return ckks::Encryptor(context.generate_secret_key());
}

}  // namespace zinc::bench
