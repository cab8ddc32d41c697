// What BFV and BGV share: plaintexts are polynomials modulo t.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "schemes/message.hpp"
#include "src/rlwe/payload.hpp"

namespace zinc::schemes {

/// If t is a prime that is 1 modulo 2N, the slots are the polynomial's NTT values modulo t, so that
/// products work slot by slot. For any other t the values are its coefficients.
class IntegerEncoding : public rlwe::Setting {
 public:
  IntegerEncoding(SchemeId scheme, const Shared<ParameterSpec>& spec,
                  const ContextOptions& options);

  template <IntegerScheme S>
  [[nodiscard]] rlwe::Plaintext encode(const Message<S>& message,
                                       const Shared<rlwe::Setting>& owner) const {
    return rlwe::integer_plaintext(owner, coefficients(message));
  }

  void decode(const rlwe::Plaintext& plaintext, std::span<std::int64_t> out) const {
    to_values(plaintext.coefficients, out);
  }

 protected:
  [[nodiscard]] const Modulus& t() const { return plain_.modulus(); }

  /// The message's polynomial times `factor`, with coefficients centred modulo t.
  template <IntegerScheme S>
  [[nodiscard]] rlwe::Payload centred_payload(const Message<S>& message, size_t primes,
                                              Word factor) const;

  /// The message's polynomial, with coefficients in [0, t).
  template <IntegerScheme S>
  [[nodiscard]] Buffer coefficients(const Message<S>& message) const;

  /// Decodes weight * (multiplier * phase mod Q, centred) mod t, in constant time.
  void decode_phase(const Poly<Coeff>& phase, Word multiplier, Word weight,
                    std::span<std::int64_t> out) const;

 private:
  [[nodiscard]] Word residue(std::int64_t value) const;
  [[nodiscard]] Buffer from_values(std::span<const std::int64_t> values) const;
  void to_values(Buffer coefficients, std::span<std::int64_t> out) const;

  ntt::RowArithmetic plain_;
  std::optional<ntt::PrimeRing> batching_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace zinc::schemes
