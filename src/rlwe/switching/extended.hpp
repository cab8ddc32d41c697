// A ciphertext modulo Q*P: the middle of a key switch.
#pragma once

#include "src/rlwe/encryption/ciphertext.hpp"
#include "src/rlwe/keys/keys.hpp"

namespace zinc::rlwe {

/// The rows of a polynomial modulo some first primes of Q, and then those of P.
///
/// P is only as many of the special primes as these digits need. A key that was made for P*R serves
/// P too, if the digits are those of c/R. So a key switch gets cheaper twice over as the levels go.
class ExtendedBasis {
 public:
  /// The division by P will leave the first `keep` primes, so it can rescale too.
  ExtendedBasis(const Context& context, size_t primes, size_t keep);
  ExtendedBasis(const Context& context, size_t primes) : ExtendedBasis(context, primes, primes) {}

  [[nodiscard]] const Context& context() const { return *context_; }
  [[nodiscard]] size_t size() const { return primes_ + specials_; }
  [[nodiscard]] size_t keep() const { return keep_; }
  [[nodiscard]] bool is_special(size_t r) const { return r >= primes_; }
  /// Which row that is in the context's key ring, or in one with this limit.
  [[nodiscard]] size_t in_key(size_t r, std::optional<size_t> limit = {}) const {
    return is_special(r) ? limit.value_or(context_->ring().size()) + r - primes_ : r;
  }
  /// That row of one part of a key's sample. The key serves these primes.
  [[nodiscard]] const Word* of_key(const SwitchingKey& key, size_t digit, size_t part,
                                   size_t r) const {
    return key[digit].parts[part].row(in_key(r, key.limit())).data();
  }
  [[nodiscard]] const ring::PrimeRing& prime(size_t r) const {
    return ring::basis(context_->key_ring())[in_key(r)];
  }

  [[nodiscard]] ring::Basis dropped() const {
    return ring::basis(context_->ring()).first(primes_).subspan(keep_);
  }
  [[nodiscard]] ring::Basis special() const { return context_->special_primes().first(specials_); }
  /// The primes of R.
  [[nodiscard]] ring::Basis unused() const { return context_->special_primes().subspan(specials_); }
  /// P modulo the prime of row r.
  [[nodiscard]] Word p(size_t r) const { return ring::product(special(), prime(r).modulus()); }

 private:
  const Context* context_;
  size_t primes_;
  size_t keep_;
  size_t specials_ = 0;
};

/// Two parts, in NTT form, whose phase is P times a ciphertext's. Sums of them, and products with
/// plaintexts, need only one division at their end. That gives polynomials in form F.
template <Form F>
class Extended {
 public:
  /// Its rows are yet to be written.
  explicit Extended(const ExtendedBasis& rows);

  [[nodiscard]] const ExtendedBasis& rows() const { return rows_; }
  [[nodiscard]] Row row(size_t part, size_t r);

  /// (the part + P * addend) / (P and the dropped primes), rounded as by two divisions in a row.
  /// The addend may be null. It uses the part up.
  [[nodiscard]] Poly<F> divide(size_t part, const Poly<F>* addend = nullptr);

 private:
  ExtendedBasis rows_;
  Parts<F> kept_;
  Buffer others_;
};

}  // namespace zinc::rlwe
