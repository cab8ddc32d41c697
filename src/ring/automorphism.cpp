#include "src/ring/automorphism.hpp"

#include <array>
#include <bit>
#include <cstring>

#include "ntt/fail.hpp"
#include "src/ring/rows.hpp"

namespace zinc {
namespace {

/// X^i -> X^(i*g), which is -X^(i*g - N) past the degree.
void permute_coefficients(Row out, ConstRow in, Word g, Word q) {
  const size_t n = in.size();
  for (size_t i = 0; i < n; ++i) {
    const size_t exponent = i * g;
    const Word negated = subtract_if_above(q - in[i], q);
    const Word wraps = 0 - static_cast<Word>((exponent & n) != 0);
    out[exponent & (n - 1)] = in[i] ^ ((in[i] ^ negated) & wraps);
  }
}

}  // namespace

ring::Permutation::Permutation(size_t degree, Word g) : source_(degree / 2) {
  // Within a block of 8, lane l adds bitrev(l) * N/4 to x, so the lanes of a source block follow
  // from the first one alone.
  constexpr size_t block = 8;
  std::array<std::array<std::uint32_t, block>, block> lanes{};
  for (size_t first = 0; first < block; ++first) {
    for (size_t lane = 0; lane < block; ++lane) {
      const size_t top_bits = reverse_bits(first, 3) + reverse_bits(lane, 3) * g;
      lanes[first][lane] = static_cast<std::uint32_t>(reverse_bits(top_bits, 3));
    }
  }
  const int bits = std::countr_zero(degree);
  for (size_t i = 0; i < degree; i += block) {
    const size_t first = reverse_bits((2 * reverse_bits(i, bits) + 1) * g / 2, bits);
    std::array<std::uint32_t, block> sources = lanes[first % block];
    for (auto& source : sources) source += static_cast<std::uint32_t>(first / block * block);
    std::memcpy(&source_.words()[i / 2], sources.data(), sizeof sources);
  }
}

template <Form F>
Poly<F> automorphism(const Poly<F>& a, Word g) {
  if (g % 2 == 0) reject("X -> X^", g, " is no automorphism: the exponent must be odd");
  const size_t n = a.ring().degree();
  Poly<F> result = ring::uninitialized<F>(a.ring(), ring::secrecy(a));
  if constexpr (std::same_as<F, Ntt>) {
    const ring::Permutation permutation(n, g);
    ring::for_each_prime(a.ring(), [&](size_t i, const ring::PrimeRing& prime) {
      prime.backend().permute(result.row(i).data(), a.row(i).data(), permutation.source(), n);
    });
  } else {
    ring::for_each_prime(a.ring(), [&](size_t i, const ring::PrimeRing& prime) {
      permute_coefficients(result.row(i), a.row(i), g, prime.modulus().value());
    });
  }
  return result;
}

template Poly<Coeff> automorphism(const Poly<Coeff>&, Word);
template Poly<Ntt> automorphism(const Poly<Ntt>&, Word);

}  // namespace zinc
