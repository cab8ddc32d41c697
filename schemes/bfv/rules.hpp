// BFV: the phase is round(Q*m/t) + e. schemes/rules.hpp says what each member is for.
#pragma once

#include "schemes/bfv/tensor.hpp"
#include "schemes/integer_encoding.hpp"
#include "schemes/operand.hpp"

namespace zinc::schemes {

class BfvRules : public IntegerEncoding {
 public:
  BfvRules(const Shared<ParameterSpec>& spec, const ContextOptions& options)
      : IntegerEncoding(SchemeId::bfv, spec, options), tensor_(*this) {}

  [[nodiscard]] rlwe::Payload fresh(const Message<Bfv>& message) const {
    return addend(message, ring().size(), {});
  }
  [[nodiscard]] rlwe::Payload addend(const Message<Bfv>& message, size_t primes,
                                     rlwe::Scaling scaling) const;
  [[nodiscard]] rlwe::Payload multiplier(const Message<Bfv>& message, size_t primes,
                                         rlwe::Scaling /*scaling*/) const {
    return centred_payload(message, primes, 1);
  }

  using IntegerEncoding::decode;
  void decode(const Poly<Coeff>& phase, rlwe::Scaling scaling, std::span<std::int64_t> out) const;

  static void align(Operand<Coeff>& a, Operand<Coeff>& b);
  [[nodiscard]] rlwe::Parts<Coeff> tensor(const rlwe::Parts<Coeff>& a,
                                          const rlwe::Parts<Coeff>& b) const {
    return tensor_(a, b);
  }
  [[nodiscard]] static rlwe::Scaling product(rlwe::Scaling /*a*/, rlwe::Scaling /*b*/,
                                             size_t /*primes*/) {
    return {};
  }
  /// The tensor product has divided by Q/t already.
  [[nodiscard]] static rlwe::Ciphertext<Coeff> rescale(rlwe::Ciphertext<Coeff> a) { return a; }
  /// Drops the primes that the levels left do not need.
  [[nodiscard]] rlwe::Ciphertext<Coeff> shrink(rlwe::Ciphertext<Coeff> a) const;

 private:
  BfvTensor tensor_;
};

}  // namespace zinc::schemes
