// What differs between the schemes. The encryptor, the decryptor and the evaluator are written
// once, against this concept.
#pragma once

#include <concepts>

#include "schemes/bfv/rules.hpp"
#include "schemes/bgv/rules.hpp"
#include "schemes/ckks/rules.hpp"

namespace zinc::schemes {

template <class R, class S, class F = typename S::Form>
concept SchemeRules = std::derived_from<R, rlwe::Setting> &&
    requires(const R rules, const Message<S> message, size_t primes, rlwe::Scaling scaling,
             Poly<Coeff> phase, std::span<typename S::Value> values,
             const rlwe::Plaintext plaintext, const rlwe::Ciphertext<F> ciphertext,
             Operand<F> operand) {
  // What to add to c0 of a fresh ciphertext, or of one with these primes and this scaling.
  { rules.fresh(message) } -> std::same_as<rlwe::Payload>;
  { rules.addend(message, primes, scaling) } -> std::same_as<rlwe::Payload>;
  // What to multiply the parts of such a ciphertext by.
  { rules.multiplier(message, primes, scaling) } -> std::same_as<rlwe::Payload>;

  { rules.encode(message, plaintext.setting) } -> std::same_as<rlwe::Plaintext>;
  rules.decode(plaintext, values);
  rules.decode(phase, scaling, values);

  // Brings two operands to the same primes and the same scaling.
  rules.align(operand, operand);
  { rules.tensor(ciphertext.parts, ciphertext.parts) } -> std::same_as<rlwe::Parts<F>>;
  { rules.product(scaling, scaling, primes) } -> std::same_as<rlwe::Scaling>;
  { rules.rescale(ciphertext) } -> std::same_as<rlwe::Ciphertext<F>>;
};

template <Scheme S>
using Rules = std::conditional_t<std::same_as<S, Ckks>, CkksRules,
                                 std::conditional_t<std::same_as<S, Bfv>, BfvRules, BgvRules>>;

/// A Context<S> always makes its Setting as a Rules<S>.
template <Scheme S>
const Rules<S>& rules_of(const rlwe::Setting& setting) {
  static_assert(SchemeRules<Rules<S>, S>);
  return static_cast<const Rules<S>&>(setting);
}

}  // namespace zinc::schemes
