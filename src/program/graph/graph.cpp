#include "src/program/graph/graph.hpp"

#include <cmath>
#include <iomanip>

#include "ntt/checkpoint.hpp"

namespace zinc::planning {

Axes axes_of(const Shape& shape) {
  Axes axes;
  for (size_t id = 0; id < shape.size(); ++id) {
    if (const size_t size = size_along(shape, id); size != 1) axes.push_back({id, size});
  }
  return axes;
}

std::string describe(const Shape& shape) {
  std::string text;
  for (const size_t size : shape) text += join(text.empty() ? "" : ", ", size);
  return "{" + text + "}";
}

std::string describe(Real number) {
  if (std::abs(number) < 1e19L && number == std::floor(number))
    return join(std::fixed, std::setprecision(0), number + 0);
  return join(number);
}

std::string describe(const Range& range) {
  const Real low = lowest(range.low);
  const Real high = highest(range.high);
  if (low == std::floor(low) && high == std::floor(high))
    return describe(low) + " to " + describe(high);
  // Enough digits to tell the ends apart.
  const Real closeness = low == high ? 1 : std::max(-low, high) / (high - low);
  const auto digits = static_cast<int>(std::clamp<Real>(std::log10(closeness), 0, 13)) + 4;
  return join(std::setprecision(digits), low + 0, " to ", high + 0);
}

size_t Graph::append(Node node) {
  checkpoint();
  if (!node.operands.empty()) node.axes = {};
  for (size_t k = 0; k < node.operands.size(); ++k) {
    const Axes& axes = nodes[node.operands[k]].axes;
    node.axes = joined(node.axes, node.op == Op::move ? moved(axes, node.movements[k])
                                  : k == 0            ? viewed(axes, node.movements)
                                                      : axes);
  }
  if (node.op == Op::contract) node.axes = without(node.axes, node.summed);
  nodes.push_back(std::move(node));
  return nodes.size() - 1;
}

Graph rewritten(const Graph& graph, const std::function<size_t(Graph&, Node, size_t)>& replace) {
  std::vector<bool> is_needed(graph.nodes.size());
  for (const NamedOutput& output : graph.outputs) is_needed[graph.node_of(output)] = true;
  for (size_t i = graph.nodes.size(); i-- > 0;) {
    for (const size_t operand : graph.nodes[i].operands)
      is_needed[operand] = is_needed[operand] || is_needed[i];
  }

  Graph result{graph.numbers, {}, graph.steps, graph.inputs, graph.outputs};
  std::vector<std::optional<size_t>> places(graph.nodes.size());
  for (size_t i = 0; i < graph.nodes.size(); ++i) {
    if (!is_needed[i]) continue;
    Node node = graph.nodes[i];
    for (size_t& operand : node.operands) operand = places[operand].value();
    places[i] = replace(result, std::move(node), i);
  }
  for (Step& step : result.steps) {
    if (step.node) step.node = places[*step.node];
  }
  return result;
}

Graph pruned(const Graph& graph) {
  return rewritten(graph,
                   [](Graph& result, Node node, size_t) { return result.append(std::move(node)); });
}

}  // namespace zinc::planning
