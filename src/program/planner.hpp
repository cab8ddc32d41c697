// The planner: from a program's graph to a circuit and its parameters.
#pragma once

#include "src/program/search/search.hpp"

namespace zinc::planning {

struct Planned {
  /// The user's graph with its ranges, less what no output needs.
  Graph graph;
  Finished finished;
};

/// Throws an Error that names the step, its range, and what to change.
Planned planned(const Graph& program, const Request& request);

}  // namespace zinc::planning
