// Pass 5. Axes that meet, element by element, must lie alike among the slots. So they become one
// dimension, and each node's axes are named by their dimensions. A transposition then does nothing.
// Where two axes of one tensor would have to be one dimension, as in x + transpose(x), one operand
// is moved to a new one.
#pragma once

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

struct Dimensioned {
  Graph graph;
  /// Of each dimension.
  std::vector<size_t> sizes;
  /// For each output, the views that lead from its shape to its dimensions.
  std::vector<std::vector<Movement>> outputs;
};

Dimensioned with_dimensions(const Graph& graph);

}  // namespace zinc::planning
