#include <zinc/ring/poly.hpp>

#include <algorithm>

#include "ntt/fail.hpp"
#include "src/ring/rows.hpp"

namespace zinc {
namespace {

using ring::for_each_prime;
using ring::PrimeRing;

size_t row_start(const Ring& ring, const Buffer& residues, size_t prime) {
  if (residues.size() == 0) reject("the polynomial is empty: it was moved from");
  if (prime >= ring.size()) reject("there is no row ", prime, ": the ring has ", ring.size());
  return prime * ring.degree();
}

/// a = operation(a, b), row by row. What a secret enters is secret.
template <Form F, class Operation>
Poly<F>& update(Poly<F>& a, const Poly<F>& b, Operation operation) {
  if (a.ring() != b.ring()) {
    fail(Error::Kind::other_parameters,
         "the polynomials are in different rings: N = ", a.ring().degree(), " with ",
         a.ring().size(), " primes, and N = ", b.ring().degree(), " with ", b.ring().size(),
         " primes; prefix() or convert_base() give a common one");
  }
  if (ring::secrecy(b) == Secrecy::secret) Access::state(a).set_secrecy(Secrecy::secret);
  for_each_prime(a.ring(), [&](size_t i, const PrimeRing& prime) {
    (prime.*operation)(a.row(i), a.row(i), b.row(i));
  });
  return a;
}

}  // namespace

template <Form F>
Poly<F>::Poly(const Ring& ring, Buffer residues) : ring_(ring), state_(std::move(residues)) {}

template <Form F>
Poly<F>::Poly(const Ring& ring) : Poly(ring, Buffer(ring.size() * ring.degree())) {
  std::ranges::fill(state_.words(), 0);
}

template <Form F>
Poly<F>::Poly(const Ring& ring,
              std::span<const std::int64_t> coefficients) requires std::same_as<F, Coeff>
    : Poly(ring) {
  if (coefficients.size() > ring.degree()) {
    reject(coefficients.size(), " coefficients do not fit a ring of degree ", ring.degree());
  }
  for_each_prime(ring, [&](size_t i, const PrimeRing& prime) {
    std::ranges::transform(coefficients, row(i).begin(),
                           [&](std::int64_t c) { return prime.modulus().reduce_signed(c); });
  });
}

template <Form F>
Row Poly<F>::row(size_t prime) {
  return state_.words().subspan(row_start(ring_, state_, prime), ring_.degree());
}

template <Form F>
ConstRow Poly<F>::row(size_t prime) const {
  return state_.words().subspan(row_start(ring_, state_, prime), ring_.degree());
}

template <Form F>
Poly<F>& Poly<F>::operator+=(const Poly& other) {
  return update(*this, other, &PrimeRing::add);
}

template <Form F>
Poly<F>& Poly<F>::operator-=(const Poly& other) {
  return update(*this, other, &PrimeRing::subtract);
}

template <Form F>
Poly<F>& Poly<F>::operator*=(const Poly& other) requires std::same_as<F, Ntt> {
  return update(*this, other, &PrimeRing::multiply);
}

template <Form F>
Poly<F>& Poly<F>::operator*=(std::int64_t factor) {
  for_each_prime(ring_, [&](size_t i, const PrimeRing& prime) {
    prime.scale(row(i), row(i), prime.modulus().reduce_signed(factor));
  });
  return *this;
}

template <Form F>
bool Poly<F>::operator==(const Poly& other) const {
  return ring_ == other.ring_ && std::ranges::equal(state_.words(), other.state_.words());
}

template class Poly<Coeff>;
template class Poly<Ntt>;

Poly<Ntt> operator*(Poly<Ntt> a, const Poly<Ntt>& b) {
  a *= b;
  return a;
}

Poly<Ntt> to_ntt(Poly<Coeff> a) {
  for_each_prime(a.ring(), [&](size_t i, const PrimeRing& q) { q.forward(a.row(i), a.row(i)); });
  return Access::make<Poly<Ntt>>(a.ring(), std::move(Access::state(a)));
}

Poly<Coeff> to_coeff(Poly<Ntt> a) {
  for_each_prime(a.ring(), [&](size_t i, const PrimeRing& q) { q.inverse(a.row(i), a.row(i)); });
  return Access::make<Poly<Coeff>>(a.ring(), std::move(Access::state(a)));
}

template <Form F>
Poly<F> ring::truncated(const Poly<F>& a, size_t size) {
  Poly<F> result = uninitialized<F>(a.ring().prefix(size), secrecy(a));
  for (size_t i = 0; i < size; ++i) std::ranges::copy(a.row(i), result.row(i).begin());
  return result;
}

template Poly<Coeff> ring::truncated(const Poly<Coeff>&, size_t);
template Poly<Ntt> ring::truncated(const Poly<Ntt>&, size_t);

}  // namespace zinc
