// The search for NTT primes.
#pragma once

#include <optional>
#include <vector>

#include "ntt/word.hpp"

namespace zinc::ring {

/// Hands out primes that are 1 modulo 2N, each once.
class PrimeSource {
 public:
  explicit PrimeSource(size_t degree, std::vector<Word> taken = {});

  /// The largest free prime in (limit / 2, limit], if there is one.
  std::optional<Word> at_most(Word limit);
  /// The smallest free prime from `least` on. Throws if none is left below 2^60.
  Word at_least(Word least);
  /// The largest free prime of this bit length. Throws if none is left.
  Word with_bits(int bits);
  /// The same, or the largest of the next length that has one.
  Word with_bits_or_more(int bits);

 private:
  Word step_;
  std::vector<Word> taken_;
};

/// The bit length of the product, exactly.
size_t product_bits(ConstRow primes);

/// Throws unless these are 1 to max_primes distinct NTT primes for the degree.
void check_primes(size_t degree, ConstRow primes);

}  // namespace zinc::ring
