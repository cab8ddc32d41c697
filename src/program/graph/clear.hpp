// A graph on plain numbers.
#pragma once

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

/// Values may fall short of a gap by this share of it, as 0.3 - 0.2 does of 0.1.
inline constexpr Real gap_slack = 0x1p-10L;

/// For the nodes of one operand from `relu` to `curve`.
Real value_at(const Node& node, Real x);

Array softmax_of(const Array& x, const Axes& along);

/// Each output, for a graph that a plan has stored. Throws if an assumption is broken.
std::vector<Array> run_in_clear(const Graph& graph, std::span<const Array> inputs);

/// As in " at {2, 0}", for this element of a tensor. A single number needs none.
std::string place_in(const Shape& shape, size_t element);

}  // namespace zinc::planning
