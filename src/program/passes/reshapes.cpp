#include "src/program/passes/reshapes.hpp"

#include "src/program/graph/formula.hpp"

namespace zinc::planning {
namespace {

class Splitter {
 public:
  /// The parts come with the fastest first.
  Splitter(Axis whole, Axes parts) : whole_(whole), parts_(std::move(parts)) {}

  /// No tensor can have a dimension twice.
  [[nodiscard]] bool suits(const Node& node) const {
    const Axes all = joined(node.axes, node.summed);
    return !has(all, whole_.id) || common(all, parts_).empty();
  }

  void split(Node& node) const {
    if (node.op == Op::input) add_views(node.movements, node.axes);
    node.range = node.range.changed([&](const Array& end) { return split(end); });
    for (Axes* axes : {&node.axes, &node.summed}) std::ranges::sort(*axes = in_order(*axes));
    if (node.op != Op::move) return;
    for (Movement& movement : node.movements) {
      movement.from = in_order(movement.from);
      movement.to = in_order(movement.to);
      movement.kept = same_names(without(node.axes, movement.to));
    }
  }

  /// For a port whose views lead to these axes.
  void add_views(std::vector<Movement>& views, const Axes& axes) const {
    if (!has(axes, whole_.id)) return;
    views.push_back(movement_of(axes));
    views.push_back({same_names(moved(axes, views.back()))});
  }

 private:
  [[nodiscard]] Movement movement_of(const Axes& axes) const {
    return {same_names(without(axes, {whole_})), {whole_}, parts_, 0, 0, whole_.size};
  }

  [[nodiscard]] Array split(const Array& a) const {
    return has(a.axes(), whole_.id) ? viewed(a, std::vector{movement_of(a.axes())}) : a;
  }

  [[nodiscard]] Axes in_order(Axes axes) const {
    if (const auto found = std::ranges::find(axes, whole_); found != axes.end())
      axes.insert(axes.erase(found), parts_.begin(), parts_.end());
    return axes;
  }

  Axis whole_;
  Axes parts_;
};

bool is_reshape(const Node& node) {
  if (node.op != Op::move || node.operands.size() != 1) return false;
  const Movement& movement = node.movements[0];
  return !movement.window && movement.count == count(movement.from);
}

}  // namespace

Dimensioned without_reshapes(Dimensioned program) {
  Graph& graph = program.graph;
  for (const Node& reshape : graph.nodes) {
    if (!is_reshape(reshape)) continue;
    Axes fewer = reshape.movements[0].from;
    Axes more = reshape.movements[0].to;
    if (fewer.size() > more.size()) fewer.swap(more);
    if (fewer.size() != 1 || more.size() == 1) continue;
    const Splitter splitter(fewer[0], more);
    if (!std::ranges::all_of(graph.nodes, [&](const Node& node) { return splitter.suits(node); }))
      continue;
    for (size_t k = 0; k < graph.outputs.size(); ++k)
      splitter.add_views(program.outputs[k], graph.nodes[graph.node_of(graph.outputs[k])].axes);
    for (Node& node : graph.nodes) splitter.split(node);
  }
  graph = rewritten(graph, [](Graph& result, Node node, size_t) {
    const bool stays = is_reshape(node) && node.movements[0].from == node.movements[0].to;
    return stays ? node.operands[0] : result.append(std::move(node));
  });
  return program;
}

}  // namespace zinc::planning
