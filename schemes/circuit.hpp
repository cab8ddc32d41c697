// The evaluator's operations and their bookkeeping, written once over a scheme's rules.
#pragma once

#include <string_view>

#include "ntt/rounding.hpp"
#include "schemes/rules.hpp"

namespace zinc::schemes {

/// One call's view of the evaluation keys. Each operation checks all that it can before it works.
template <Scheme S>
class Circuit {
 public:
  using F = typename S::Form;
  using Value = rlwe::Ciphertext<F>;

  explicit Circuit(const EvaluationKeys<S>& keys)
      : keys_(rlwe::inside(keys)), rules_(rules_of<S>(*keys_.origin.setting)) {}

  // These write in place.
  void add(const Value& a, const Value& b, rlwe::Sign sign, Ciphertext<S>& out) const;
  void add(const Value& a, const Message<S>& b, rlwe::Sign sign, Ciphertext<S>& out) const;
  void negate(const Value& a, Ciphertext<S>& out) const;

  [[nodiscard]] Value multiply(const Value& a, const Value& b) const;
  [[nodiscard]] Value multiply(const Value& a, const Message<S>& b) const;
  [[nodiscard]] Value tensor(const Value& a, const Value& b) const;
  [[nodiscard]] Value relinearize(const Value& a) const;
  [[nodiscard]] Value rescale(const Value& a) const;
  [[nodiscard]] Value drop_level(const Value& a) const;

  [[nodiscard]] Value rotate(const Value& a, int steps) const;
  [[nodiscard]] Value conjugate(const Value& a) const;
  [[nodiscard]] Value sum_slots(const Value& a) const;

 private:
  /// The header of a result that has a's level and scaling. Throws if a does not match the keys.
  [[nodiscard]] rlwe::Header header_of(const Value& a, std::string_view action) const;
  [[nodiscard]] rlwe::Origin origin_of(const Value& a, const Value& b,
                                       std::string_view action) const;
  void check_level(const Value& a, size_t spent, std::string_view action) const;
  [[nodiscard]] const rlwe::SwitchingKey& relinearization_key() const;
  void make_linear(Operand<F>& x) const;
  void make_rescaled(Operand<F>& x) const;
  [[nodiscard]] rlwe::Parts<F> apply(const rlwe::Parts<F>& a, Word g) const;
  [[nodiscard]] Value apply(const Value& a, Word g, rlwe::Header header) const;

  NearestRounding rounding_;
  const rlwe::EvaluationKeys& keys_;
  const Rules<S>& rules_;
};

}  // namespace zinc::schemes
