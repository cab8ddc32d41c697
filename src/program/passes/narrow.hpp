// Pass 3, in CKKS. A function on a wide range would need one polynomial of a vast degree. So this
// pass takes it, by an identity, to a smooth curve on a narrow range. The depth then grows with the
// logarithm of the range.
#pragma once

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

/// Of functions, it leaves only `curve`, `abs` and `step`. The fraction is as for share_out().
Graph narrowed(const Graph& graph, Real fraction);

}  // namespace zinc::planning
