// One phase for a sum of values that have different factors.
//
// The sum gets a unit, and each phase is multiplied by its own factor over that unit. In CKKS those
// weights are rounded, so the unit is the coarsest at which that does no more harm than a division.
// In BFV and BGV they multiply the noise, so the unit is one that leaves the noisiest term as it
// is. A term that has a level to spare can take any weight there, for free.
#pragma once

#include <cmath>

#include "src/program/lowering/levels.hpp"

namespace zinc::planning {

struct Weighing {
  std::vector<Scaled> terms;
  Array addend = 0;
  /// As in a Sum.
  Axes along = {};
  Mask weight_mask = {};
  Mask addend_mask = {};
  Axes axes = {};
  /// The result's factor must not vary along these.
  Axes uniform = {};
  /// No element of the result is larger, if that is known.
  Array reach = HUGE_VALL;
};

Scaled weighed(Levels& levels, Weighing request);

/// Whether the magnitudes differ so much that one unit for all would cost the small ones precision.
bool is_uneven(const Array& sizes);

}  // namespace zinc::planning
