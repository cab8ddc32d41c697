// A look at how much room a plan's bounds leave.
#pragma once

#include <zinc/program/program.hpp>

namespace zinc::planning {

/// The plan that a bound on the noise would give if it were too low by this many bits. **It keeps
/// no promise.** It is for controls, and for finding the least modulus that passes on given inputs.
template <Scheme S>
zinc::Plan<S> weakened(const Program<S>& program, const PlanOptions& options, double bits);

}  // namespace zinc::planning
