// Why one attempt at a plan has failed.
#pragma once

#include <cmath>
#include <string>

#include "src/program/graph/array.hpp"

namespace zinc::planning {

/// Another attempt may succeed: on a larger ring, say, or for a coarser accuracy. So only the
/// planner catches this, and it knows what to advise.
struct OutOfReach {
  size_t step;
  /// As in "the modulus ends before it".
  std::string why;
  /// The Q that it would need, if that is the fault.
  Real modulus = 0;
  /// Its error over what that may be, if that is the fault.
  Real load = 0;
};

/// To two digits, so that advice can be followed as it is printed.
inline Real rounded_up(Real x) {
  const Real unit = std::pow(10.0L, std::floor(std::log10(x)) - 1);
  return std::ceil(x / unit) * unit;
}

}  // namespace zinc::planning
