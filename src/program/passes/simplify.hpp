// Pass 2. It writes each operation with fewer kinds of node, as far as its range allows, and leaves
// the moving of an input's elements to the client. Of functions, integers keep only tables.
#pragma once

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

Graph simplified(const Graph& graph);

}  // namespace zinc::planning
