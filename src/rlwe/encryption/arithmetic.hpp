// Arithmetic on the parts of ciphertexts. It knows nothing of levels, scales or schemes.
#pragma once

#include "src/rlwe/encryption/encoded.hpp"

namespace zinc::rlwe {

/// out = a + b or a - b. A part that one of them lacks is zero. `out` may be either.
template <Form F>
void add(Parts<F>& out, const Parts<F>& a, const Parts<F>& b, Sign sign);

/// out = a * factor, on out's primes. `out` may be `a`.
template <Form F>
void multiply(Parts<F>& out, const Parts<F>& a, const Residues& factor);

template <Form F>
struct Weighted {
  const Parts<F>* parts;
  Residues weight;
};

/// The sum of 1 to RowSum::max_terms terms, on the ring's primes. It has the most parts of any.
template <Form F>
Parts<F> weighted_sum(const Ring& ring, std::span<const Weighted<F>> terms);

/// a * m, part by part.
template <Form F>
Parts<F> multiply(const Parts<F>& a, const Encoded& m);

/// One prime's share of the tensor product: (a0 + a1*s) * (b0 + b1*s), by powers of s.
void tensor(const ring::PrimeRing& prime, std::array<Row, 3> out, std::array<ConstRow, 2> a,
            std::array<ConstRow, 2> b);

/// The tensor product of two parts and two parts, on a's primes.
Parts<Ntt> tensor(const Parts<Ntt>& a, const Parts<Ntt>& b);

/// The sum of one or more such products, on the ring's primes. It reduces once for several of them.
using Factors = std::array<const Parts<Ntt>*, 2>;
Parts<Ntt> sum_of_tensors(const Ring& ring, std::span<const Factors> terms);

/// The same for products of plaintexts and ciphertexts. It has the most parts of any.
struct PlainProduct {
  const Poly<Ntt>* plaintext;
  const Parts<Ntt>* parts;
};
Parts<Ntt> sum_of_products(const Ring& ring, std::span<const PlainProduct> terms);

/// Each part divided by all its primes but the first `keep`; see ring::Division.
template <Form F>
Parts<F> divide(const Parts<F>& a, size_t keep, Word t);

/// A signed integer modulo each prime.
Residues residues_of(std::int64_t value, const Ring& ring);

}  // namespace zinc::rlwe
