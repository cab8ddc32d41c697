// CKKS: the phase is round(scale * m) + e. schemes/rules.hpp says what each member is for.
// Its callers round to nearest.
#pragma once

#include "schemes/ckks/embedding.hpp"
#include "schemes/message.hpp"
#include "schemes/operand.hpp"
#include "src/rlwe/arithmetic.hpp"

namespace zinc::schemes {

class CkksRules : public rlwe::Setting {
 public:
  CkksRules(const Shared<ParameterSpec>& spec, const ContextOptions& options);

  [[nodiscard]] rlwe::Payload fresh(const Message<Ckks>& message) const;
  [[nodiscard]] rlwe::Payload addend(const Message<Ckks>& message, size_t primes,
                                     rlwe::Scaling scaling) const;
  [[nodiscard]] rlwe::Payload multiplier(const Message<Ckks>& message, size_t primes,
                                         rlwe::Scaling scaling) const;

  [[nodiscard]] rlwe::Plaintext encode(const Message<Ckks>& message,
                                       const Shared<rlwe::Setting>& owner) const;
  template <class Value>
  void decode(Poly<Coeff> phase, rlwe::Scaling scaling, std::span<Value> out) const;
  template <class Value>
  void decode(const rlwe::Plaintext& plaintext, std::span<Value> out) const {
    decode(to_coeff(plaintext.transformed.value()), {.scale = plaintext.scale}, out);
  }

  void align(Operand<Ntt>& a, Operand<Ntt>& b) const;
  [[nodiscard]] static rlwe::Parts<Ntt> tensor(const rlwe::Parts<Ntt>& a,
                                               const rlwe::Parts<Ntt>& b) {
    return rlwe::tensor(a, b);
  }
  [[nodiscard]] rlwe::Scaling product(rlwe::Scaling a, rlwe::Scaling b, size_t primes) const;
  [[nodiscard]] rlwe::Ciphertext<Ntt> rescale(const rlwe::Ciphertext<Ntt>& a) const;

 private:
  template <class Value>
  [[nodiscard]] rlwe::Payload encode_slots(std::span<const Value> slots, size_t primes,
                                           double scale) const;
  [[nodiscard]] rlwe::Payload round_coefficients(Row coefficients, size_t primes,
                                                 double scale) const;
  void check_fit(double largest, size_t primes, double scale) const;
  bool adjust(Operand<Ntt>& x, size_t primes, double scale) const;

  Embedding embedding_;
  double noise_margin_;
};

/// round(value * scale) modulo each prime, also where that exceeds every double.
rlwe::Residues rounded_residues(double value, double scale, const Ring& ring);

}  // namespace zinc::schemes
