// A lifted polynomial modulo many primes at once.
#pragma once

#include "src/ring/lift.hpp"

namespace zinc::ring {

/// A RowSum for each prime would read all pieces of a lift again, and for large N they do not stay
/// in the cache. So the rows of all narrow primes are worked out ahead, in one pass over the
/// pieces. Where that cannot gain, or a prime is wide, add_to() is that of the lift.
class Conversion {
 public:
  /// The lift's own primes may be among `to`, but get no row. The lift must hold no secret.
  Conversion(Lift lift, Primes to, size_t threads);

  /// Adds weight * x to a sum modulo to[i].
  void add_to(RowSum& sum, size_t i, Word weight = 1) const;

 private:
  static constexpr std::uint8_t no_row = 255;

  void write_rows(size_t count, size_t threads);

  std::optional<Lift> lift_;  // until every prime has its row
  Primes to_;
  size_t stride_;
  std::array<std::uint8_t, max_primes> places_{};
  Buffer rows_;
};

}  // namespace zinc::ring
