#include "src/ring/primes.hpp"

#include <algorithm>

#include <zinc/ring/ring.hpp>

#include "ntt/fail.hpp"
#include "ntt/prime_ring.hpp"
#include "src/random/natural.hpp"

namespace zinc {
namespace ring {

PrimeSource::PrimeSource(size_t degree, std::vector<Word> taken)
    : step_(2 * degree), taken_(std::move(taken)) {
  ntt::check_degree(degree);
}

std::optional<Word> PrimeSource::at_most(Word limit) {
  for (Word q = (limit - 1) / step_ * step_ + 1; q > step_ && q > limit / 2; q -= step_) {
    if (std::ranges::find(taken_, q) == taken_.end() && Modulus(q).is_prime()) {
      return taken_.emplace_back(q);
    }
  }
  return std::nullopt;
}

Word PrimeSource::at_least(Word least) {
  for (Word q = (least + step_ - 2) / step_ * step_ + 1; q >> Modulus::max_bits == 0; q += step_) {
    if (q > step_ && std::ranges::find(taken_, q) == taken_.end() && Modulus(q).is_prime())
      return taken_.emplace_back(q);
  }
  reject("no prime that is 1 modulo ", step_, " is left from ", least, " up to 2^",
         Modulus::max_bits);
}

Word PrimeSource::with_bits(int bits) {
  if (bits < 2 || bits > Modulus::max_bits) {
    reject("cannot find a prime of ", bits, " bits: the range is 2 to ", Modulus::max_bits);
  }
  if (const auto prime = at_most((Word{1} << bits) - 1)) return *prime;
  reject("no ", bits, "-bit prime that is 1 modulo ", step_, " is left; ask for longer primes");
}

Word PrimeSource::with_bits_or_more(int bits) {
  for (; bits < Modulus::max_bits; ++bits) {
    if (const auto prime = at_most((Word{1} << bits) - 1)) return *prime;
  }
  return with_bits(bits);
}

size_t product_bits(ConstRow primes) {
  Natural product = 1;
  for (const Word q : primes) product = product * q;
  return product.bits();
}

void check_primes(size_t degree, ConstRow primes) {
  ntt::check_degree(degree);
  if (primes.empty() || primes.size() > max_primes) {
    reject("a ring has 1 to ", max_primes, " primes, not ", primes.size());
  }
  for (const Word q : primes) {
    ntt::check_prime(degree, q);
    if (std::ranges::count(primes, q) > 1) reject("the prime ", q, " is listed more than once");
  }
}

}  // namespace ring

std::vector<Word> find_primes(size_t degree, std::span<const int> bits) {
  ring::PrimeSource source(degree);
  std::vector<Word> primes;
  for (const int length : bits) primes.push_back(source.with_bits(length));
  return primes;
}

}  // namespace zinc
