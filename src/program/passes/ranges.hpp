// Pass 1. Ranges go forward, by intervals, for each element. Their ends are rounded outward, so
// they always hold the true value. A node that has only constants for operands becomes one.
#pragma once

#include "src/program/graph/formula.hpp"

namespace zinc::planning {

/// In BFV and BGV, the most values that the operand of a function can have.
inline constexpr size_t longest_table = 32768;

/// Throws if an operand may leave its function's domain, or a value the numbers of its scheme.
Graph with_ranges(const Graph& graph);

/// For a later pass: each new node gets its range, and belongs to the step of the one it replaces.
class Rewriter final : public NodeSink {
 public:
  Rewriter(Graph& graph, size_t step) : graph_(graph), step_(step) {}

  size_t add(Node node) override;
  [[nodiscard]] const Node& at(size_t index) const override { return graph_.nodes[index]; }
  /// A node that has its range.
  size_t keep(Node node);

  [[nodiscard]] Formula operand(const Node& node, size_t k = 0) {
    return {*this, node.operands[k]};
  }
  [[nodiscard]] bool has_constant_operands(const Node& node) const;

 private:
  [[nodiscard]] Node with_range(Node node) const;
  size_t append(Node node);

  Graph& graph_;
  size_t step_;
};

}  // namespace zinc::planning
