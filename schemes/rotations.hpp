// The evaluator's operations that move the slots.
#pragma once

#include "ntt/rounding.hpp"
#include "schemes/rules.hpp"

namespace zinc::schemes {

/// One call's view of the evaluation keys. Each operation checks all that it can before it works.
template <Scheme S>
class Rotations {
 public:
  using F = typename S::Form;
  using Value = rlwe::Ciphertext<F>;

  explicit Rotations(const rlwe::EvaluationKeys& keys)
      : keys_(keys), context_(*keys.origin.context) {}

  [[nodiscard]] Value rotate(const Value& a, int steps) const;
  [[nodiscard]] std::vector<Value> rotate_many(const Value& a, std::span<const int> steps) const;
  [[nodiscard]] Value conjugate(const Value& a) const;
  [[nodiscard]] Value sum_slots(const Value& a) const;

  /// The result's origin. Throws unless a matches the keys, and has slots.
  [[nodiscard]] rlwe::Origin origin_of(const Value& a, std::string_view action) const;
  /// The key switches that X -> X^g takes. Nothing if the keys cannot make it.
  [[nodiscard]] std::optional<size_t> switches_for(Word g) const;
  /// Needs switches_for(g).
  [[nodiscard]] Value rotated(const Value& a, Word g, const rlwe::Origin& origin) const;
  /// The same for each g. The steps that their routes have in common are taken once.
  [[nodiscard]] std::vector<Value> rotated(const Value& a, std::span<const Word> elements,
                                           const rlwe::Origin& origin) const;
  /// For each g in turn, adds to `sum` its image under X -> X^g. Needs switches_for(g), and two
  /// parts.
  void add_rotated(Value& sum, std::span<const Word> elements) const;
  /// Throws if P is too small for the noise of this many key switches.
  void check_noise(const Value& a, size_t terms, std::string_view action) const;

 private:
  /// Throws unless the keys can make it.
  [[nodiscard]] Word element_for(const Value& a, int steps) const;
  /// For with_rotations_added(). Empty unless each element has a key of its own.
  [[nodiscard]] std::vector<std::vector<Word>> rounds_for(std::span<const Word> elements,
                                                          size_t primes) const;

  NearestRounding rounding_;
  const rlwe::EvaluationKeys& keys_;
  const rlwe::Context& context_;
};

}  // namespace zinc::schemes
