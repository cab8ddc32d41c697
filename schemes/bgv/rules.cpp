#include "schemes/bgv/rules.hpp"

#include <numeric>

namespace zinc::schemes {
namespace {

/// The smallest a and b with a * ratio = b (mod t) and a invertible. Euclid's algorithm passes such
/// pairs on its way, and about halfway both are near sqrt(t).
std::pair<std::int64_t, std::int64_t> small_fraction(Word ratio, const Modulus& t) {
  const auto modulus = static_cast<std::int64_t>(t.value());
  std::pair<std::int64_t, std::int64_t> previous{0, modulus};
  std::pair<std::int64_t, std::int64_t> current{1, static_cast<std::int64_t>(ratio)};
  const auto size = [](const auto& pair) { return std::abs(pair.first) + pair.second; };
  auto best = current;
  while (current.second != 0) {
    if (size(current) < size(best) && std::gcd(current.first, modulus) == 1) best = current;
    const std::int64_t quotient = previous.second / current.second;
    previous = std::exchange(current, {previous.first - quotient * current.first,
                                       previous.second - quotient * current.second});
  }
  return best;
}

}  // namespace

rlwe::Payload BgvRules::addend(const Message<Bgv>& message, size_t primes,
                               rlwe::Scaling scaling) const {
  const rlwe::Plaintext* plaintext = as_plaintext(message, *this);
  if (plaintext != nullptr && plaintext->transformed && scaling.factor == 1) {
    return {.primes = primes, .transformed = &*plaintext->transformed};
  }
  rlwe::Payload payload = centred_payload(message, primes, scaling.factor);
  payload.scaling = scaling;
  return payload;
}

Word BgvRules::dropped(const rlwe::Parts<Ntt>& a, size_t keep) const {
  return ring::product(ring::basis(a.ring()).subspan(keep), t());
}

/// Switching the modulus divides the noise by the dropped primes, and the message modulo t too.
rlwe::Ciphertext<Ntt> BgvRules::rescale(const rlwe::Ciphertext<Ntt>& a) const {
  const size_t keep = a.parts.primes() - spec().primes_per_level;
  const Word factor = t().multiply(a.header.scaling.factor, t().inverse(dropped(a.parts, keep)));
  return {{a.header.origin, {.factor = factor}, a.header.spent},
          rlwe::divide(a.parts, keep, t().value())};
}

void BgvRules::multiply(Operand<Ntt>& x, std::int64_t by) const {
  rlwe::Parts<Ntt> parts(x->parts.ring(), x->parts.size());
  rlwe::multiply(parts, x->parts, rlwe::residues_of(by, ring()));
  x.replace(std::move(parts), {.factor = t().multiply(x.scaling().factor, t().reduce_signed(by))});
}

void BgvRules::align(Operand<Ntt>& a, Operand<Ntt>& b) const {
  if (a.primes() < b.primes()) return align(b, a);
  const Word ratio = t().multiply(b.scaling().factor, t().inverse(a.scaling().factor));
  if (a.primes() > b.primes()) {
    // Fixing the factor multiplies the noise by up to t/2, and the division takes that away again.
    multiply(a, t().centre(t().multiply(ratio, dropped(a->parts, b.primes()))));
    a.replace(rlwe::divide(a->parts, b.primes(), t().value()), b.scaling());
  } else if (ratio != 1) {
    const auto [for_b, for_a] = small_fraction(ratio, t());
    multiply(a, for_a);
    multiply(b, for_b);
  }
}

}  // namespace zinc::schemes
