// CKKS parameters as users of SEAL write them.
#pragma once

#include <zinc/schemes/all.hpp>

namespace zinc::test {

/// The primes' bit sizes, with the special prime last.
inline Parameters<Ckks> chain(std::size_t degree, const std::vector<int>& bits, double scale) {
  const std::vector<std::uint64_t> primes = find_primes(degree, bits);
  return Parameters<Ckks>({.degree = degree,
                           .primes = {primes.begin(), primes.end() - 1},
                           .special_primes = {primes.back()},
                           .scale = scale,
                           .security = Security::none});
}

}  // namespace zinc::test
