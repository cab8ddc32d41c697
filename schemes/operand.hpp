// An operand that may have to be adjusted before an operation.
#pragma once

#include "src/rlwe/objects.hpp"

namespace zinc::schemes {

/// Refers to the caller's ciphertext until it is replaced, so the usual case copies nothing.
template <Form F>
class Operand {
 public:
  explicit Operand(const rlwe::Ciphertext<F>& given) : given_(given) {}

  const rlwe::Ciphertext<F>& operator*() const { return own_ ? *own_ : given_; }
  const rlwe::Ciphertext<F>* operator->() const { return &**this; }

  [[nodiscard]] size_t primes() const { return (**this).parts.primes(); }
  [[nodiscard]] const rlwe::Scaling& scaling() const { return (**this).header.scaling; }

  void replace(rlwe::Parts<F> parts, rlwe::Scaling scaling) {
    const rlwe::Header& header = (**this).header;
    own_ = rlwe::Ciphertext<F>{{header.origin, scaling, header.spent}, std::move(parts)};
  }

 private:
  const rlwe::Ciphertext<F>& given_;
  std::optional<rlwe::Ciphertext<F>> own_;
};

}  // namespace zinc::schemes
