// Division by some of the primes, with rounding: rescaling, modulus switching and the end of a key
// switch are all this.
#pragma once

#include "src/ring/lift.hpp"

namespace zinc::ring {

/// For a polynomial x and a product D of primes, (x - t*r) / D, where r = x/t mod D, centred.
/// The division is exact. For t = 1 it is round(x/D); otherwise it changes x/D by a multiple of
/// t/D, which is what BGV needs.
template <Form F>
class Division {
 public:
  /// rows(i) is x's row for divisor[i].
  template <class Rows>
  Division(Primes divisor, const Rows& rows, Word t, size_t threads)
      : remainder_(Lift::of<F>(divisor, rows, {.denominator = t}, threads)), t_(t) {}

  /// out = the quotient, modulo a prime that is not in D. `room` is a working row. It may be `out`,
  /// or else `out` may be x.
  void write(const PrimeRing& prime, Row out, ConstRow x, Row room) const {
    const Modulus& q = prime.modulus();
    const Word inverse = q.inverse(remainder_.from().product(q));
    RowSum sum(prime);
    if constexpr (std::same_as<F, Ntt>) {
      remainder_.add_to(sum, q, q.reduce(t_));
      prime.forward_difference(out, room, x, sum, inverse);
    } else {
      remainder_.add_to(sum, q, q.negate(q.multiply(q.reduce(t_), inverse)));
      sum.add(x, inverse).write(out);
    }
  }

 private:
  Lift remainder_;
  Word t_;
};

/// x, divided by all its primes but the first `keep`.
template <Form F>
Poly<F> divide(const Poly<F>& x, size_t keep, Word t) {
  const Division<F> division(
      basis(x.ring()).subspan(keep), [&](size_t i) { return x.row(keep + i); }, t,
      threads(x.ring()));
  Poly<F> result = uninitialized<F>(x.ring().prefix(keep));
  for_each_prime(result.ring(), [&](size_t i, const PrimeRing& prime) {
    division.write(prime, result.row(i), x.row(i), result.row(i));
  });
  return result;
}

}  // namespace zinc::ring
