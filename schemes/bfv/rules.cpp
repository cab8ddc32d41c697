#include "schemes/bfv/rules.hpp"

#include "src/rlwe/arithmetic.hpp"

namespace zinc::schemes {

/// Q*m/t, rounded, is (Q*m - r) / t for a small r = Q*m mod t. Modulo a prime of Q that is -r/t.
rlwe::Payload BfvRules::scaled(const Message<Bfv>& message, size_t primes,
                               std::optional<Dither> dither) const {
  const ring::Basis basis = ring::basis(ring()).first(primes);
  rlwe::Payload payload = small_payload(message, primes, ring::product(basis, t()), dither);
  rlwe::Residues& weight = payload.weight.emplace();
  for (size_t i = 0; i < primes; ++i) {
    const Modulus& q = basis[i].modulus();
    weight[i] = q.negate(q.inverse(t().value()));
    payload.constant[i] = q.multiply(payload.constant[i], weight[i]);
  }
  return payload;
}

/// round(t*x/Q) = (t*x - r) / Q, with r = t*x mod Q, centred. Modulo t that is -r/Q.
bool BfvRules::decode(const Poly<Coeff>& phase, rlwe::Scaling /*scaling*/, double fraction,
                      std::span<std::int64_t> out) const {
  const Word q = ring::product(ring::basis(phase.ring()), t());
  return decode_phase(phase, t().value(), t().negate(t().inverse(q)), fraction, out);
}

void BfvRules::align(Operand<Coeff>& a, Operand<Coeff>& b) {
  if (a.primes() > b.primes()) a.divide(b.primes(), {});
  if (b.primes() > a.primes()) b.divide(a.primes(), {});
}

void BfvRules::shrink(Operand<Coeff>& a) const {
  size_t keep = a.primes();
  while (keep > 1 && levels_spent(keep - 1) <= a->spent()) --keep;
  if (keep < a.primes()) a.divide(keep, {});
}

}  // namespace zinc::schemes
