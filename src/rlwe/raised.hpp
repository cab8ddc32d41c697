// A ciphertext modulo Q*P: the middle of a key switch.
#pragma once

#include "src/rlwe/objects.hpp"

namespace zinc::rlwe {

/// The rows of a polynomial modulo P and some first primes of Q. Those of Q come first.
class RaisedRows {
 public:
  RaisedRows(const Setting& setting, size_t primes) : setting_(&setting), primes_(primes) {}

  [[nodiscard]] size_t size() const { return primes_ + setting_->special_primes().size(); }
  [[nodiscard]] bool is_special(size_t r) const { return r >= primes_; }
  /// Which row that is in a key, which has all primes.
  [[nodiscard]] size_t in_key(size_t r) const {
    return is_special(r) ? setting_->ring().size() + r - primes_ : r;
  }
  [[nodiscard]] const ring::PrimeRing& prime(size_t r) const {
    return ring::basis(setting_->key_ring())[in_key(r)];
  }
  /// P modulo that prime.
  [[nodiscard]] Word p(size_t r) const {
    return ring::product(setting_->special_primes(), prime(r).modulus());
  }

 private:
  const Setting* setting_;
  size_t primes_;
};

/// Two parts, in NTT form, whose phase is P times a ciphertext's. Sums of them, and products with
/// plaintexts, need only one division at their end. That gives polynomials in form F.
template <Form F>
class Raised {
 public:
  /// Its rows are yet to be written. The division will leave the first `keep` primes, so it can
  /// rescale too. That rounds exactly as two divisions in a row would.
  Raised(const Setting& setting, size_t primes, size_t keep);

  [[nodiscard]] Row row(size_t part, size_t r);

  /// (the part + P * addend) / (P and the primes past `keep`). The addend may be null. It uses the
  /// part up.
  [[nodiscard]] Poly<F> divide(size_t part, const Poly<F>* addend = nullptr);

 private:
  const Setting* setting_;
  size_t primes_;
  size_t keep_;
  Parts<F> kept_;
  Buffer others_;
};

}  // namespace zinc::rlwe
