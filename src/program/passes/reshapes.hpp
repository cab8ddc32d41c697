// Pass 6. A dimension that a reshape makes of several, or splits into several, is replaced by those
// in every node. That reshape then moves nothing, as between a convolution and a dense layer.
#pragma once

#include "src/program/passes/dimensions.hpp"

namespace zinc::planning {

Dimensioned without_reshapes(Dimensioned program);

}  // namespace zinc::planning
