// Pass 6. Each dimension gets its bits of a slot's number. The dimensions of one tensor get
// different bits. Those that are summed get the highest, since a sum along the top bits leaves its
// result in all of their places with no mask.
#pragma once

#include "src/program/circuit/layout.hpp"
#include "src/program/passes/dimensions.hpp"

namespace zinc::planning {

/// No tensor has more ciphertexts.
inline constexpr size_t most_pieces = size_t{1} << 24;

/// The layouts that are worth trying, each once. There is none if a tensor is too large.
std::vector<Layout> layouts_for(const Dimensioned& program, size_t slots);

}  // namespace zinc::planning
