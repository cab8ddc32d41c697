// How SEAL names schemes and parameters.
#pragma once

#include <algorithm>

#include "src/rlwe/parameters/spec.hpp"
#include "src/seal_io/hashes.hpp"

namespace zinc::seal_io {

/// SEAL's number for a scheme is its place here, from 1.
inline constexpr std::array seal_schemes{SchemeId::bfv, SchemeId::ckks, SchemeId::bgv};

inline Word scheme_number(SchemeId scheme) {
  return static_cast<Word>(std::ranges::find(seal_schemes, scheme) - seal_schemes.begin()) + 1;
}

using ParmsId = std::array<Word, 4>;

/// The name of the level that has the first `primes` primes. Keys have the special prime too.
inline ParmsId parms_id(SchemeId scheme, const ParameterSpec& spec, size_t primes) {
  std::vector<Word> words = rlwe::all_primes(spec);
  words.resize(primes);
  words.insert(words.begin(), {scheme_number(scheme), spec.degree});
  words.push_back(spec.plain_modulus);
  return random::blake2b_256(std::as_bytes(std::span(words)));
}

/// Throws unless SEAL can have these parameters.
inline void check_representable(const ParameterSpec& spec) {
  const size_t special = spec.special_primes.size();
  if (special > 1 || spec.digit_size > 1) {
    fail(Error::Kind::unsupported,
         "SEAL has one special prime and one prime in each digit, and these parameters have ",
         special, " and ", spec.digit_size,
         "; use a preset up to n32768, or SEAL's own parameters");
  }
  if (special == 0 && spec.primes.size() > 1) {
    fail(Error::Kind::unsupported,
         "SEAL takes the last of several primes as the special prime, and these parameters have "
         "none; add one");
  }
}

}  // namespace zinc::seal_io
