#include "src/program/passes/stage.hpp"

#include <cmath>
#include <numbers>

namespace zinc::planning {

Stage::Stage(std::vector<double> c, double reach_of_u)
    : coefficients(std::move(c)),
      reach(reach_of_u),
      sums(circuits::Splitting<double>(circuits::Basis::chebyshev, coefficients,
                                       circuits::FirstGiant::cheapest)
               .sums()),
      sizes(sums.size()),
      effects(sums.size()) {
  // As a function of the angle, a polynomial of degree d falls from its peak no faster than
  // cos(d * angle) does. And the nearest of m + 1 points is within pi/2m.
  constexpr size_t points_per_degree = 8;
  const double margin = 1 / std::cos(std::numbers::pi / (2 * points_per_degree));
  const size_t degree = circuits::last_nonzero(coefficients);

  std::vector<double> values(sums.size());
  std::vector<double> derivatives(sums.size());
  for (const double u : circuits::chebyshev_grid({-reach, reach}, points_per_degree * degree)) {
    values[0] = u;
    for (size_t k = 1; k < sums.size(); ++k) {
      values[k] = sums[k].constant;
      for (const auto& [weight, first, second] : sums[k].terms)
        values[k] += weight * values[first] * (second ? values[*second] : 1);
    }
    std::ranges::fill(derivatives, 0);
    derivatives.back() = 1;
    double joint = 0;
    for (size_t k = sums.size(); k-- > 0;) {
      for (const auto& [weight, first, second] : sums[k].terms) {
        derivatives[first] += derivatives[k] * weight * (second ? values[*second] : 1);
        if (second) derivatives[*second] += derivatives[k] * weight * values[first];
      }
      sizes[k] = std::max(sizes[k], margin * std::abs(values[k]));
      effects[k] = std::max(effects[k], margin * std::abs(derivatives[k]));
      if (k > 0) joint += std::abs(derivatives[k]);
    }
    joint_effect = std::max(joint_effect, margin * joint);
  }

  // The splitting rounds each coefficient once at each depth.
  for (const double each : coefficients) rounding += std::abs(each);
  rounding *= 0x1p-52 * static_cast<double>(depth()) *
              std::cosh(static_cast<double>(degree) * std::acosh(std::max(reach, 1.0)));
}

}  // namespace zinc::planning
