// Pass 8. Which dimensions go into the slots, and with how many places. What is summed or moved
// there takes rotations, and what is not there takes more ciphertexts.
#pragma once

#include "src/program/circuit/layout.hpp"
#include "src/program/passes/dimensions.hpp"

namespace zinc::planning {

/// The layouts that are worth trying, each once. There is none if a tensor is too large.
std::vector<Layout> layouts_for(const Dimensioned& program, size_t degree, size_t slots);

/// Those, and one of each kind whatever it costs: one sample over the slots, the batch over the
/// slots, and all between.
std::vector<Layout> all_kinds_of_layout(const Dimensioned& program, size_t degree, size_t slots);

}  // namespace zinc::planning
