// A polynomial that a CKKS plan evaluates, and what it makes of errors.
//
// Let each sum of its Splitting be off by e_k, beyond what its operands hand on to first order. The
// polynomial is then off by exactly sum(a_k(u) * e_k), where a_k is its derivative by that sum.
// Each a_k is a polynomial of u of no higher degree, and so is bounded by its values on a grid.
#pragma once

#include "src/circuits/series/splitting.hpp"
#include "src/program/graph/array.hpp"

namespace zinc::planning {

struct Stage {
  /// sum(c[k] * T_k(u)), of degree 1 or more, for |u| up to `reach_of_u`.
  Stage(std::vector<double> c, double reach_of_u);

  /// How far past 1 a polynomial of this degree stays tame: T_degree reaches 1.07 there.
  static double tame_reach(size_t degree) {
    return 1 + 1 / (16 * static_cast<double>(degree * degree) + 64);
  }

  [[nodiscard]] double operator()(double u) const {
    return circuits::chebyshev_sum(coefficients, u);
  }
  [[nodiscard]] size_t depth() const { return sums.back().depth; }
  [[nodiscard]] double slope() const { return effects[0]; }

  std::vector<double> coefficients;
  double reach;
  std::vector<circuits::Splitting<double>::Sum> sums;
  /// Bounds for each sum: on its magnitude, and on |a_k|.
  std::vector<double> sizes;
  std::vector<double> effects;
  /// On the sum of all |a_k| but the first.
  double joint_effect = 0;
  /// On what the doubles of the splitting change.
  double rounding = 0;

  /// In a sign: the magnitudes that it is made for, and those that it gives for them. Below the
  /// band it rises steadily from 0, since a minimax polynomial has all its turns inside.
  Interval band = {};
  Interval image = {};
};

}  // namespace zinc::planning
