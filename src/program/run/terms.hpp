// The terms of one round of a sum, by the kernel that takes them.
#pragma once

#include <deque>

#include "schemes/rules.hpp"
#include "src/program/run/plaintexts.hpp"
#include "src/rlwe/encryption/arithmetic.hpp"

namespace zinc::planning {

template <Scheme S>
class Terms {
 public:
  using Rulebook = schemes::Rulebook;
  using F = typename S::Form;
  using Value = rlwe::Ciphertext<F>;

  Terms(const schemes::Rules<S>& rules, size_t primes)
      : rules_(rules), ring_(rules.ring().prefix(primes)) {}

  /// The operands must outlive it.
  void add(const Value& a, const Value* b, const std::shared_ptr<const Plain>& weight,
           bool is_one) {
    const auto lowered = [&](const Value& x) {
      return Rulebook::truncated(x.header, ring_.size());
    };
    const rlwe::Header x = b == nullptr ? lowered(a) : rulebook_.product(lowered(a), lowered(*b));
    const rlwe::Header term = is_one ? x : rulebook_.product(x, weight->multiplier);
    header_ = header_ ? rulebook_.sum(*header_, term) : term;
    if (!a.has_parts()) return;

    const rlwe::Parts<F>* parts = &a.parts;
    if constexpr (std::same_as<F, Ntt>) {
      if (b != nullptr && is_one) return tensors_.push_back({parts, &b->parts});
      if (b != nullptr) {
        const rlwe::Factors factors{parts, &b->parts};
        parts = &made_.emplace_back(rlwe::sum_of_tensors(ring_, std::span(&factors, 1)));
      }
      if (weight->transformed)
        return products_.push_back({&*weights_.emplace_back(weight)->transformed, parts});
    } else {
      if (b != nullptr) parts = &made_.emplace_back(rules_.tensor(a.parts, b->parts));
      if (weight->transformed) return add_made(rlwe::multiply(*parts, weight->encoded));
    }
    multiples_.push_back({parts, weight->encoded.constant});
  }

  /// With no term, it is a zero that has no mask.
  Value sum(const rlwe::Origin& origin, Run run) && {
    if (!header_)
      header_ = Rulebook::zero(rulebook_.public_encryption(origin, ring_.size(), {}, {}));
    if (run == Run::dry) return {std::move(*header_)};
    if constexpr (std::same_as<F, Ntt>) {
      if (!tensors_.empty()) add_made(rlwe::sum_of_tensors(ring_, tensors_));
      if (!products_.empty()) add_made(rlwe::sum_of_products(ring_, products_));
    }
    while (multiples_.size() > ring::RowSum::max_terms) {
      const size_t rest = multiples_.size() - ring::RowSum::max_terms;
      rlwe::Parts<F> some = rlwe::weighted_sum<F>(ring_, std::span(multiples_).subspan(rest));
      multiples_.resize(rest);
      add_made(std::move(some));
    }
    if (multiples_.size() == 1 && is_last_made_)
      return {std::move(*header_), std::move(made_.back())};
    if (!multiples_.empty()) return {std::move(*header_), rlwe::weighted_sum<F>(ring_, multiples_)};
    rlwe::Parts<F> zero;
    while (zero.size() < 2) zero.push_back(Poly<F>(ring_));
    return {std::move(*header_), std::move(zero)};
  }

 private:
  void add_made(rlwe::Parts<F> parts) {
    multiples_.push_back({&made_.emplace_back(std::move(parts)), rlwe::residues_of(1, ring_)});
    is_last_made_ = true;
  }

  const schemes::Rules<S>& rules_;
  Rulebook rulebook_{rules_.context()};
  Ring ring_;
  std::optional<rlwe::Header> header_;
  std::vector<rlwe::Factors> tensors_;
  std::vector<rlwe::PlainProduct> products_;
  std::vector<rlwe::Weighted<F>> multiples_;
  std::vector<std::shared_ptr<const Plain>> weights_;
  std::deque<rlwe::Parts<F>> made_;
  bool is_last_made_ = false;
};

}  // namespace zinc::planning
