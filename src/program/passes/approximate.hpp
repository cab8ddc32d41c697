// Pass 4, in CKKS. Each function becomes polynomials that keep to its share of the accuracies.
#pragma once

#include "src/program/passes/fits.hpp"

namespace zinc::planning {

/// For a narrowed graph. The fraction is as for share_out(). Throws if no polynomial will do.
Graph approximated(const Graph& graph, Real fraction, SignFits& signs);

}  // namespace zinc::planning
