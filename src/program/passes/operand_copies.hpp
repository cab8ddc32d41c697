// Two more ways to a product of encrypted matrices, which needs each element in many slots, and so
// each operand in many ciphertexts.
#pragma once

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

/// Whether it sums a product of two encrypted values, each of which has an axis of its own.
bool multiplies_matrices(const Graph& graph, const Node& node);

/// Where both operands come from one input, the second is computed again from another packing of
/// it. Then neither has to be moved. Nothing if there is no such product.
std::optional<Graph> with_operands_apart(const Graph& graph);

/// The steps before the product work on few ciphertexts, and windows of one element then copy each
/// operand to new axes. The summed axis is copied twice, so that it can leave the slots in two
/// steps of about the square root of its size in diagonals. Nothing if no operand is computed.
std::optional<Graph> with_operand_copies(const Graph& graph);

}  // namespace zinc::planning
