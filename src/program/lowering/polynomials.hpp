// Polynomials as instructions: the sums of a Splitting, each of which is made in just the unit that
// its reader needs.
#pragma once

#include "src/program/lowering/levels.hpp"
#include "src/program/passes/stage.hpp"

namespace zinc::planning {

/// x has one factor for all elements, and the degree is at least 2. The result is not divided yet.
/// In CKKS its bound holds if x's exact value and drift stay within the stage's reach. Its
/// phase is about the waterline's square, over `room`.
Scaled stage_at(Levels& levels, const Scaled& x, const Stage& stage, Real room = 1);

/// The same for the coefficients of the powers of x, modulo t.
Scaled powers_at(Levels& levels, const Scaled& x, std::vector<std::int64_t> coefficients);

}  // namespace zinc::planning
