#include "src/program/passes/operand_copies.hpp"

#include <set>

#include "src/program/graph/formula.hpp"

namespace zinc::planning {
namespace {

size_t copy_of(Graph& graph, size_t index, const Axes& along, size_t step) {
  const Node source = graph.nodes[index];
  for (const Axis axis : along) {
    const Movement same{
        same_names(without(source.axes, {axis})), {axis}, {axis}, 0, 0, axis.size, Window{1, 1, 0}};
    index = graph.append({.op = Op::move,
                          .operands = {index},
                          .movements = {same},
                          .range = source.range,
                          .step = step});
  }
  // That makes one matrix of the windows.
  const size_t one = graph.append({.op = Op::constant, .range = {1, 1}, .step = step});
  return graph.append(
      {.op = Op::multiply, .operands = {index, one}, .range = source.range, .step = step});
}

/// The nodes that it is made from, with itself.
std::set<size_t> history_of(const Graph& graph, size_t index) {
  std::set<size_t> nodes{index};
  for (auto next = nodes.end(); next != nodes.begin();) {
    const std::vector<size_t>& operands = graph.nodes[*--next].operands;
    nodes.insert(operands.begin(), operands.end());
  }
  return nodes;
}

bool share_an_input(const Graph& graph, const Node& node) {
  const std::set<size_t> first = history_of(graph, node.operands[0]);
  return std::ranges::any_of(history_of(graph, node.operands[1]), [&](size_t k) {
    return graph.nodes[k].op == Op::input && first.contains(k);
  });
}

}  // namespace

bool multiplies_matrices(const Graph& graph, const Node& node) {
  if (node.op != Op::contract) return false;
  const Node& a = graph.nodes[node.operands[0]];
  const Node& b = graph.nodes[node.operands[1]];
  return a.op != Op::constant && b.op != Op::constant && !without(a.axes, b.axes).empty() &&
         !without(b.axes, a.axes).empty();
}

std::optional<Graph> with_operands_apart(const Graph& graph) {
  size_t copied = 0;
  Graph apart = rewritten(graph, [&](Graph& result, Node node, size_t) {
    if (!multiplies_matrices(result, node)) return result.append(std::move(node));
    const std::set<size_t> second = history_of(result, node.operands[1]);
    // A chain of products would double with each.
    if (!share_an_input(result, node) || copied + second.size() > 2 * graph.nodes.size())
      return result.append(std::move(node));
    std::map<size_t, size_t> copies;
    for (const size_t k : second) {
      Node copy = result.nodes[k];
      for (size_t& operand : copy.operands) operand = copies.at(operand);
      copies[k] = result.append(std::move(copy));
    }
    copied += second.size();
    node.operands[1] = copies.at(node.operands[1]);
    return result.append(std::move(node));
  });
  return copied > 0 ? std::optional(pruned(apart)) : std::nullopt;
}

std::optional<Graph> with_operand_copies(const Graph& graph) {
  const auto has_product = [&](const Node& node) { return multiplies_matrices(graph, node); };
  if (std::ranges::none_of(graph.nodes, has_product)) return std::nullopt;
  bool has_copy = false;
  Graph way = rewritten(graph, [&](Graph& result, Node node, size_t) {
    if (!multiplies_matrices(result, node)) return result.append(std::move(node));
    // The axes that each has to itself may be a batch. So they are copied only where they could be
    // one dimension, as in a matrix times its transpose.
    const Axes both =
        common(result.nodes[node.operands[0]].axes, result.nodes[node.operands[1]].axes);
    const Axes copied =
        joined(node.summed, share_an_input(result, node) ? without(node.axes, both) : Axes());
    for (size_t& operand : node.operands) {
      const Axes axes = result.nodes[operand].axes;
      if (result.nodes[operand].op == Op::input) continue;
      operand = copy_of(result, operand, common(axes, copied), node.step);
      operand = copy_of(result, operand, common(axes, node.summed), node.step);
      has_copy = true;
    }
    return result.append(std::move(node));
  });
  return has_copy ? std::optional(std::move(way)) : std::nullopt;
}

}  // namespace zinc::planning
