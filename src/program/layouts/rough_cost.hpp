// A quick guess at what a program costs in a layout, to pick the few that are worth lowering.
#pragma once

#include <cmath>

#include "src/program/circuit/layout.hpp"
#include "src/program/graph/graph.hpp"

namespace zinc::planning {

/// Sending half as much is worth an eighth more time. That is a ratio and no price, so that it
/// weighs the same for one sample as for many.
inline double with_upload(double time, double size) { return time * std::pow(size, 1 / 6.0); }

/// Its time is in key switches.
double rough_cost(const Graph& graph, const Layout& layout, size_t degree);

}  // namespace zinc::planning
