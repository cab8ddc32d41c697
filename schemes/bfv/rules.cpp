#include "schemes/bfv/rules.hpp"

#include "src/rlwe/arithmetic.hpp"

namespace zinc::schemes {

/// round(Q*m/t) = (Q*m - r) / t, with r = Q*m mod t, centred. Modulo a prime of Q that is -r/t.
rlwe::Payload BfvRules::addend(const Message<Bfv>& message, size_t primes,
                               rlwe::Scaling /*scaling*/) const {
  const ring::Basis basis = ring::basis(ring()).first(primes);
  rlwe::Payload payload = centred_payload(message, primes, ring::product(basis, t()));
  rlwe::Residues& weight = payload.weight.emplace();
  for (size_t i = 0; i < primes; ++i) {
    const Modulus& q = basis[i].modulus();
    weight[i] = q.negate(q.inverse(t().value()));
    payload.constant[i] = q.multiply(payload.constant[i], weight[i]);
  }
  return payload;
}

/// round(t*x/Q) = (t*x - r) / Q, with r = t*x mod Q, centred. Modulo t that is -r/Q.
void BfvRules::decode(const Poly<Coeff>& phase, rlwe::Scaling /*scaling*/,
                      std::span<std::int64_t> out) const {
  const Word q = ring::product(ring::basis(phase.ring()), t());
  decode_phase(phase, t().value(), t().negate(t().inverse(q)), out);
}

void BfvRules::align(Operand<Coeff>& a, Operand<Coeff>& b) {
  if (a.primes() > b.primes()) a.replace(rlwe::divide(a->parts, b.primes(), 1), {});
  if (b.primes() > a.primes()) b.replace(rlwe::divide(b->parts, a.primes(), 1), {});
}

rlwe::Ciphertext<Coeff> BfvRules::shrink(rlwe::Ciphertext<Coeff> a) const {
  size_t keep = a.parts.primes();
  while (keep > 1 && levels_spent(keep - 1) <= a.spent()) --keep;
  if (keep == a.parts.primes()) return a;
  return {{a.header.origin, {}, a.spent()}, rlwe::divide(a.parts, keep, 1)};
}

}  // namespace zinc::schemes
