// The inside of a ring, and the ways in which the library walks a polynomial's rows.
#pragma once

#include <vector>

#include <zinc/ring/poly.hpp>

#include "ntt/access.hpp"
#include "ntt/prime_ring.hpp"
#include "src/ring/parallel.hpp"

namespace zinc::ring {

using ntt::PrimeRing;
using ntt::RowSum;

/// Some consecutive primes of a ring.
using Basis = std::span<const PrimeRing>;

struct Tables {
  std::vector<PrimeRing> primes;
  size_t threads;
};

inline Basis basis(const Ring& ring) {
  return Basis(Access::state(ring)->primes).first(ring.size());
}

inline size_t threads(const Ring& ring) { return Access::state(ring)->threads; }

/// The ring without its primes from `begin` to `end`.
Ring without_primes(const Ring& ring, size_t begin, size_t end);

/// The product of a basis, modulo m.
Word product(Basis primes, const Modulus& m);

/// The product of a basis, roughly. A long double has the range for the largest.
long double product(Basis primes);

/// A polynomial whose rows are yet to be written.
template <Form F>
Poly<F> uninitialized(const Ring& ring, Secrecy secrecy = Secrecy::open) {
  return Access::make<Poly<F>>(ring, Buffer(ring.size() * ring.degree(), secrecy));
}

template <Form F>
Secrecy secrecy(const Poly<F>& a) {
  return Access::state(a).secrecy();
}

/// The rows for the first `size` primes.
template <Form F>
Poly<F> truncated(const Poly<F>& a, size_t size);

/// Where the next prime's row starts, or null: a hint for ntt::Upcoming.
template <Form F>
const Word* row_after(const Poly<F>& a, size_t i) {
  return i + 1 < a.ring().size() ? a.row(i + 1).data() : nullptr;
}

/// The NTT values of a row in form F. They are computed in `room` if need be.
template <Form F>
ConstRow values(const PrimeRing& prime, ConstRow row, Row room) {
  if constexpr (std::same_as<F, Ntt>) return row;
  prime.forward(room, row);
  return room;
}

/// Calls body(index, prime) for each prime, on the ring's threads.
template <class Body>
void for_each_prime(const Ring& ring, const Body& body) {
  const Basis primes = basis(ring);
  parallel_for(threads(ring), primes.size(), [&](size_t i, size_t) { body(i, primes[i]); });
}

/// Working rows, for one thread.
class Scratch {
 public:
  Scratch(Row words, size_t degree) : words_(words), degree_(degree) {}
  Row operator[](size_t index) const { return words_.subspan(index * degree_, degree_); }
  /// That row and all after it.
  [[nodiscard]] Row from(size_t index) const { return words_.subspan(index * degree_); }

 private:
  Row words_;
  size_t degree_;
};

/// Calls body(index, scratch) for each index below count, on the ring's threads. All memory is
/// taken before the first call, so running out of it leaves nothing half written.
template <class Body>
void for_each_with_scratch(const Ring& ring, size_t count, size_t rows, Secrecy secrecy,
                           const Body& body) {
  const size_t workers = usable_threads(threads(ring));
  const size_t share = rows * ring.degree();
  Buffer buffer(workers * share, secrecy);
  parallel_for(workers, count, [&](size_t i, size_t worker) {
    body(i, Scratch(buffer.words().subspan(worker * share, share), ring.degree()));
  });
}

}  // namespace zinc::ring
