// What can be learned of a function by calling it.
#pragma once

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

/// The node of a user's function, with its range, and with what a stored plan keeps of it: a table,
/// or a series that is as close as doubles allow. Throws if a value is not finite.
Node examined(const Graph& graph, Node node);

/// Any function of an integer as a table, with its range. Throws if that would be too long.
Node as_table(const Graph& graph, Node node);

}  // namespace zinc::planning
