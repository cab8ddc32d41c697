// Errors go backward: from the outputs' accuracies to what each function may be off by.
//
// These shares only steer the choice of polynomials. The bounds that a plan promises are worked out
// afterwards, from the polynomials that it has got.
#pragma once

#include <cmath>

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

/// What a function may be off by, and what its result may be off by in all.
struct Allowance {
  Real share;
  Real tolerance;
  /// Whether its operand has been through another approximation.
  bool has_inexact_operand;
};

/// What a function asks of its operand.
struct Sensitivity {
  Real slope;
  /// The largest error that it can take, whatever becomes of that.
  Real tolerance = HUGE_VALL;
};

/// Calls visit(index, allowance) for each function, from the last to the first. All of them
/// together get this fraction of each accuracy.
void share_out(const Graph& graph, Real fraction,
               const std::function<Sensitivity(size_t, Allowance)>& visit);

}  // namespace zinc::planning
