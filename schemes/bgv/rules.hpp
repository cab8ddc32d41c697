// BGV: the phase is factor * m + t*e. schemes/rules.hpp says what each member is for.
#pragma once

#include "schemes/integer_encoding.hpp"
#include "schemes/operand.hpp"
#include "src/rlwe/arithmetic.hpp"

namespace zinc::schemes {

class BgvRules : public IntegerEncoding {
 public:
  BgvRules(const Shared<ParameterSpec>& spec, const ContextOptions& options)
      : IntegerEncoding(SchemeId::bgv, spec, options) {}

  [[nodiscard]] rlwe::Payload fresh(const Message<Bgv>& message) const {
    return addend(message, ring().size(), {});
  }
  [[nodiscard]] rlwe::Payload addend(const Message<Bgv>& message, size_t primes,
                                     rlwe::Scaling scaling) const;
  /// With the ciphertext's own factor, the product gets the one that any other of this level has.
  [[nodiscard]] rlwe::Payload multiplier(const Message<Bgv>& message, size_t primes,
                                         rlwe::Scaling scaling) const {
    return addend(message, primes, scaling);
  }

  using IntegerEncoding::decode;
  void decode(const Poly<Coeff>& phase, rlwe::Scaling scaling, std::span<std::int64_t> out) const {
    decode_phase(phase, 1, t().inverse(scaling.factor), out);
  }

  void align(Operand<Ntt>& a, Operand<Ntt>& b) const;
  [[nodiscard]] static rlwe::Parts<Ntt> tensor(const rlwe::Parts<Ntt>& a,
                                               const rlwe::Parts<Ntt>& b) {
    return rlwe::tensor(a, b);
  }
  [[nodiscard]] rlwe::Scaling product(rlwe::Scaling a, rlwe::Scaling b, size_t /*primes*/) const {
    return {.factor = t().multiply(a.factor, b.factor)};
  }
  [[nodiscard]] rlwe::Ciphertext<Ntt> rescale(const rlwe::Ciphertext<Ntt>& a) const;

 private:
  void multiply(Operand<Ntt>& x, std::int64_t by) const;
  /// The product of a's primes after the first `keep`, modulo t.
  [[nodiscard]] Word dropped(const rlwe::Parts<Ntt>& a, size_t keep) const;
};

}  // namespace zinc::schemes
