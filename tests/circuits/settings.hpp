// The parameters that random circuits run on.
#pragma once

#include "tests/support/schemes.hpp"

namespace zinc::test {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  std::uint64_t word() { return random_(); }
  size_t below(size_t end) { return random_() % end; }
  int between(int least, int most) {
    return least + static_cast<int>(below(static_cast<size_t>(most - least) + 1));
  }
  bool one_in(size_t n) { return below(n) == 0; }
  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

 private:
  std::mt19937_64 random_;
};

enum class Source { written, chosen, preset };

/// Small rings, so that many circuits fit a run. P may be too small, and the depth too large.
template <Scheme S>
ParameterSpec written_spec(Dice& dice) {
  const size_t degree = dice.one_of<size_t>({64, 128, 128, 256, 256, 512, 1024});
  const int size = dice.between(IntegerScheme<S> ? 30 : 34, 55);
  std::vector<int> bits(IntegerScheme<S> ? 0 : 2, 50);
  for (int i = dice.between(1, 7); i > 0; --i) bits.push_back(size + dice.between(-1, 1));
  const auto count = std::ssize(bits);
  for (int i = dice.between(1, 2); i > 0; --i)
    bits.push_back(IntegerScheme<S> ? std::min(60, size + dice.between(-8, 8)) : 60);
  const std::vector<std::uint64_t> primes = find_primes(degree, bits);
  ParameterSpec spec{.degree = degree,
                     .primes = {primes.begin(), primes.begin() + count},
                     .special_primes = {primes.begin() + count, primes.end()},
                     .security = Security::none};
  if constexpr (IntegerScheme<S>) {
    spec.plain_modulus = dice.one_of<std::uint64_t>({12289, 65537, 786433, 1099510054913});
    if (degree <= 128 && dice.one_in(3))
      spec.plain_modulus = dice.one_of<std::uint64_t>({2, 256, 1000003});
    if (dice.one_in(2)) spec.depth = spec.primes.size() - 1;
    if (spec.depth && std::same_as<S, Bgv>) spec.primes_per_level = 1;
  } else {
    spec.scale = std::ldexp(0.9, size + dice.between(-3, 0));
    spec.check_overflow = true;
  }
  return spec;
}

template <Scheme S>
Parameters<S> random_parameters(Source source, Dice& dice) {
  if constexpr (IntegerScheme<S>) {
    if (source == Source::preset)
      return Parameters<S>::preset(dice.one_in(8) ? "n16384" : dice.one_of({"n4096", "n8192"}));
    if (source == Source::chosen) {
      return Parameters<S>::choose(
          {.depth = dice.below(3),
           .plain_modulus = dice.one_of<std::uint64_t>({65537, 786433, 1099510054913}),
           .terms = dice.one_of<size_t>({1, 100, 1000000})});
    }
  } else if (source != Source::written) {
    // No preset has the guard.
    return Parameters<S>::choose({.depth = dice.below(3),
                                  .max_magnitude = dice.one_of({4.0, 1e3, 1e6}),
                                  .check_overflow = true});
  }
  return Parameters<S>(written_spec<S>(dice));
}

}  // namespace zinc::test
