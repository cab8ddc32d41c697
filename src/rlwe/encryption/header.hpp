// All that is known of a ciphertext without its polynomials.
#pragma once

#include <optional>

#include "src/random/stream.hpp"
#include "src/rlwe/estimate/estimate.hpp"
#include "src/rlwe/parameters/context.hpp"

namespace zinc::rlwe {

/// How the message sits in the phase. What a scheme does not use stays 1.
struct Scaling {
  double scale = 1;     ///< CKKS: the phase is scale * m.
  Word correction = 1;  ///< BGV: the phase is this factor times m, modulo t.

  bool operator==(const Scaling&) const = default;
};

/// schemes/rulebook.hpp makes every header that is not read from storage.
struct Header {
  Origin origin;
  size_t primes;
  /// 2, or 3 for a product that is not relinearized.
  size_t parts = 2;
  Scaling scaling = {};
  /// The multiplications in a row that made it. Its missing primes may show more.
  size_t spent = 0;
  /// Set while c1 is still what this seed expands to, so that it can be stored in its place.
  std::optional<random::Seed> mask_seed = {};
  /// BFV and BGV have one, but in a plan.
  std::optional<NoiseEstimate> noise = {};
  /// CKKS: it is a product with a multiplier that the scale could hardly hold. It may serve as a
  /// small term of a sum, but means little by itself.
  bool has_underflowed = false;
  /// CKKS: it was made from real numbers alone, going by their type. False is always safe.
  bool is_real = false;
  /// CKKS: it is just as bootstrapping left it, so a value that is out of range is a wrong one.
  bool is_bootstrapped = false;

  [[nodiscard]] const Context& context() const { return *origin.context; }
  [[nodiscard]] Ring ring() const { return context().ring().prefix(primes); }
  [[nodiscard]] size_t levels_spent() const {
    return std::max(spent, context().levels_spent(primes));
  }
  [[nodiscard]] size_t level() const {
    return context().depth() - std::min(context().depth(), levels_spent());
  }
  /// Whether it is a product that still has the primes of its operands.
  [[nodiscard]] bool awaits_rescaling() const {
    return context().scheme() != SchemeId::bfv && spent > context().levels_spent(primes);
  }
};

}  // namespace zinc::rlwe
