// A sign, and a magnitude, as instructions.
//
// Each stage takes its band of magnitudes into the next one's, so a real error does no harm while
// it stays within the margin between them. An imaginary one would grow by each stage's slope. So
// each stage's result is replaced by its real part.
#pragma once

#include "src/program/lowering/levels.hpp"
#include "src/program/passes/fits.hpp"

namespace zinc::planning {

struct SignResult {
  /// Its exact value is the true sign, or the true magnitude.
  Scaled value;
  /// The errors over the margins that there are for them. The bound holds if this is at most 1.
  Real load;
};

/// x has one factor for all elements. Its exact magnitude is from `gap` up.
SignResult sign_at(Levels& levels, const Scaled& x, const Stages& stages, Real gap);

/// |x|, for any x. The stages were made for this gap.
SignResult fold_at(Levels& levels, const Scaled& x, const Stages& stages, Real gap);

/// x's drift, over what lies between its exact values and `reach`.
Real load_of_reach(const Scaled& x, Real reach);

}  // namespace zinc::planning
