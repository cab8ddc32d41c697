// The numbers that a phase is multiplied by: real ones in CKKS, and those modulo t in BFV and BGV.
#pragma once

#include <optional>

#include "src/program/graph/array.hpp"

namespace zinc::planning {

/// Modulo t, its results are centred. Its operands are any 64-bit integers.
class Field {
 public:
  /// 0 for the real numbers, or else a prime.
  explicit Field(Word t) : t_(t == 0 ? std::nullopt : std::optional(Modulus(t))) {}

  [[nodiscard]] bool is_real() const { return !t_; }
  [[nodiscard]] const Modulus& t() const { return t_.value(); }
  [[nodiscard]] Word residue(Real x) const;

  [[nodiscard]] Real sum_of(Real x, Real y) const {
    return t_ ? centred(t_->add(residue(x), residue(y))) : x + y;
  }
  [[nodiscard]] Array plus(const Array& a, const Array& b) const;
  [[nodiscard]] Array minus(const Array& a, const Array& b) const;
  /// The sum of a * b along some axes.
  [[nodiscard]] Array times(const Array& a, const Array& b, const Axes& along = {}) const;
  /// 0 / 0 is 0.
  [[nodiscard]] Array over(const Array& a, const Array& b) const;

  /// Modulo t, the coefficients of the powers of x in the polynomial that has these values at
  /// first, first + 1, ...
  [[nodiscard]] std::vector<std::int64_t> interpolated(std::span<const Real> values,
                                                       Real first) const;

 private:
  [[nodiscard]] Real centred(Word residue) const { return static_cast<Real>(t_->centre(residue)); }

  std::optional<Modulus> t_;
};

}  // namespace zinc::planning
