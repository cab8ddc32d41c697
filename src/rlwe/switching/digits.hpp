// The first half of a key switch: a polynomial's digits, and their products with keys.
#pragma once

#include "src/ring/conversion.hpp"
#include "src/rlwe/switching/extended.hpp"

namespace zinc::rlwe {

/// Where one row of sum(d_j * sample_j) goes, with what added. Digits fills in the terms.
struct KeyProduct {
  const SwitchingKey& key;
  ntt::ProductSum sum;
};

/// The digits d_j of a polynomial c, modulo any prime; key_switching.hpp says what they are.
///
/// X -> X^g moves coefficients and changes their signs, and so does the same to centred digits. In
/// NTT form that only reorders values. So one set of digits serves every rotation: hoisting.
template <Form F>
class Digits {
 public:
  /// The digits that are in use at a time, and so the rows that multiply() works in. More would
  /// share a reduction, but read more rows at once than the cache keeps up with.
  static constexpr size_t group = 4;

  Digits(const ExtendedBasis& rows, const Poly<F>& c)
      : c_(c),
        rows_(rows),
        size_(rows.context().spec().digit_size),
        count_(rows.context().digit_count(c.ring().size())) {
    const Context& context = rows.context();
    const size_t threads = ring::threads(context.ring());
    const ring::Basis primes = ring::basis(context.ring()).first(c.ring().size());
    // The threads take whichever there are more of: digits, or the primes of one.
    ring::parallel_for(count_ > size_ ? threads : 1, count_, [&](size_t j, size_t) {
      const size_t first = j * size_;
      ring::Lift lift = ring::Lift::of<F>(
          primes.subspan(first, std::min(size_, primes.size() - first)),
          [&](size_t i) { return c.row(first + i); }, {.primes_below = rows.unused()}, threads);
      auto& digit = digits_[j].emplace(std::move(lift), ring::Primes(primes, rows.special()));
      if (count_ <= most_ahead) digit.write_ahead(threads);
    });
  }

  [[nodiscard]] size_t size() const { return count_; }

  /// The NTT values of d_j in row r. They are computed in `room` if need be.
  [[nodiscard]] ConstRow values(size_t j, size_t r, Row room, ntt::Upcoming upcoming = {}) const {
    const ring::PrimeRing& prime = rows_.prime(r);
    if (!rows_.is_special(r) && r / size_ == j) {
      if (rows_.unused().empty()) return ring::values<F>(prime, c_.row(r), room);
      const Modulus& q = prime.modulus();
      prime.scale(room, c_.row(r), q.inverse(ring::product(rows_.unused(), q)));
      return ring::values<F>(prime, room, room);
    }
    ring::RowSum sum(prime);
    digits_[j].value().add_to(sum, r);
    prime.forward(room, sum, {}, upcoming);
    return room;
  }

  /// Writes row r of `count` products, of which product(k) gives the k-th KeyProduct.
  template <class Products>
  void multiply(size_t r, size_t count, const Products& product, ring::Scratch scratch) const {
    for (size_t first = 0; first < count_; first += group) {
      std::array<ntt::ProductTerm, group> terms{};
      const size_t term_count = std::min(group, count_ - first);
      for (size_t j = 0; j < term_count; ++j) {
        const SwitchingKey& key = product(0).key;
        const ntt::Upcoming upcoming{rows_.of_key(key, first + j, 0, r),
                                     rows_.of_key(key, first + j, 1, r)};
        terms[j].shared = values(first + j, r, scratch[j], upcoming).data();
      }
      for (size_t k = 0; k < count; ++k) {
        auto [key, sum] = product(k);
        for (size_t j = 0; j < term_count; ++j) {
          terms[j].first = rows_.of_key(key, first + j, 0, r);
          terms[j].second = rows_.of_key(key, first + j, 1, r);
        }
        sum.terms = terms.data();
        sum.term_count = term_count;
        if (first != 0) {
          sum.first_addend = sum.first;
          sum.second_addend = sum.second;
          sum.first_scaled = sum.second_scaled = nullptr;
        }
        rows_.prime(r).sum_products(sum);
      }
    }
  }

 private:
  /// Written ahead, each digit takes as much memory as a part modulo Q*P. Many digits are short
  /// too, and so would gain little.
  static constexpr size_t most_ahead = 6;

  const Poly<F>& c_;
  ExtendedBasis rows_;
  size_t size_;
  size_t count_;
  std::array<std::optional<ring::Conversion>, max_primes> digits_;
};

}  // namespace zinc::rlwe
