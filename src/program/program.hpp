// Plans that the planner would not choose, for tests and benchmarks.
#pragma once

#include <zinc/program/program.hpp>

namespace zinc::planning {

/// The plan that a bound on the noise would give if it were too low by this many bits. **It keeps
/// no promise.** It is for controls, and for finding the least modulus that passes on given inputs.
template <Scheme S>
zinc::Plan<S> weakened(const Program<S>& program, const PlanOptions& options, double bits);

/// The plan with one kind of layout, whatever it costs, on the least ring. The kinds count from 0,
/// and there is no plan past the last.
template <Scheme S>
std::optional<zinc::Plan<S>> with_layout(const Program<S>& program, const PlanOptions& options,
                                         size_t kind);

}  // namespace zinc::planning
