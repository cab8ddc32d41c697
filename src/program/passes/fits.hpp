// The polynomials for one function of a u from -1 to 1.
#pragma once

#include <map>

#include "src/program/graph/graph.hpp"
#include "src/program/passes/stage.hpp"

namespace zinc::planning {

using Stages = std::vector<std::shared_ptr<const Stage>>;

struct Fit {
  /// Null for a constant.
  std::shared_ptr<const Stage> stage;
  double constant;
  double error;
};

/// A series for a smooth f. It is as near to `target` as the levels that `most` takes allow.
/// Nothing if no degree up to `max_degree` reaches that.
std::optional<Fit> fit_series(const circuits::RealFunction& f, double target, double most,
                              size_t max_degree);

/// Stages whose result is near the sign, for magnitudes from `gap` to 1.
struct SignFit {
  Stages stages;
  double gap;
};

/// It keeps what it has found, since many steps ask for the same.
class SignFits {
 public:
  /// Gaps and errors below this are lost in the rounding of doubles.
  static constexpr double finest = 0x1p-44;

  const SignFit& sign(double gap, double target);
  /// One for which u times its result is within `target` of |u|, at any u from -1 to 1.
  const SignFit& fold(double target);

 private:
  std::map<std::pair<double, double>, SignFit> known_;
};

// Below, each stage's result is moved by a real number up to its `shifts`, which are within the
// next stage's band.

/// How far a sign can be off.
double sign_error(const Stages& stages);
/// How far u times a sign can be from |u|.
double fold_error(const Stages& stages, double gap, std::span<const double> shifts);

}  // namespace zinc::planning
