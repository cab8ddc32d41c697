#include "src/program/passes/windows.hpp"

#include "src/program/graph/formula.hpp"

namespace zinc::planning {
namespace {

bool is_window(const Node& node) { return node.op == Op::move && node.movements[0].window; }

/// The input of which it is a multiple plus a constant, element by element. Null if there is none.
const Node* input_behind(const Graph& graph, size_t index) {
  const Node* node = &graph.nodes[index];
  while (node->op == Op::add || node->op == Op::multiply || node->op == Op::assume) {
    const Node& first = graph.nodes[node->operands[0]];
    const Node& last = graph.nodes[node->operands.back()];
    if (node->op != Op::assume && first.op != Op::constant && last.op != Op::constant)
      return nullptr;
    node = first.op == Op::constant ? &last : &first;
  }
  return node->op == Op::input ? node : nullptr;
}

/// Appends that multiple of the input's windows.
size_t with_window(Graph& graph, size_t index, const Movement& window, Filling filling = 0) {
  Node node = graph.nodes[index];
  const auto seen = [&](const Array& a) { return viewed(a, std::span(&window, 1), filling); };
  node.range = node.range.changed(seen);
  if (node.op == Op::input) {
    node.movements.push_back(window);
    node.movements.back().kept = same_names(without(node.axes, window.from));
    node.movements.push_back({same_names(moved(node.axes, window))});
  }
  node.axes = moved(node.axes, window);
  for (size_t& operand : node.operands) {
    // A multiplier that is the same everywhere stays so.
    const bool multiplies = node.op == Op::multiply && graph.nodes[operand].op == Op::constant;
    operand = with_window(graph, operand, window, multiplies ? any_element : 0);
  }
  return graph.append(std::move(node));
}

/// Counts the windows that it leaves to the client.
Graph left_to_client(const Graph& graph, std::ptrdiff_t most, size_t& taken) {
  return rewritten(graph, [&](Graph& result, Node node, size_t) {
    const Node* input = is_window(node) ? input_behind(result, node.operands[0]) : nullptr;
    const auto has_window = [](const Movement& view) { return view.window.has_value(); };
    if (input == nullptr || !without(node.movements[0].from, input->axes).empty() ||
        std::ranges::count_if(input->movements, has_window) >= most)
      return result.append(std::move(node));
    ++taken;
    return with_window(result, node.operands[0], node.movements[0]);
  });
}

Graph fused(const Graph& graph) {
  return pruned(rewritten(graph, [](Graph& result, Node node, size_t) {
    if (node.op != Op::contract && node.op != Op::multiply) return result.append(std::move(node));
    const auto is_constant = [&](size_t k) {
      return result.nodes[node.operands[k]].op == Op::constant;
    };
    if (is_constant(0)) std::swap(node.operands[0], node.operands[1]);
    // Each window must be along axes of the source itself.
    Axes read;
    for (const Node* move = &result.nodes[node.operands[0]];
         is_constant(1) && is_window(*move) && common(move->movements[0].to, read).empty();
         move = &result.nodes[node.operands[0]]) {
      node.op = Op::contract;
      node.movements.insert(node.movements.begin(), move->movements[0]);
      node.operands[0] = move->operands[0];
      read.insert(read.end(), move->movements[0].from.begin(), move->movements[0].from.end());
    }
    return result.append(std::move(node));
  }));
}

}  // namespace

Dimensioned with_windows_fused(Dimensioned program) {
  program.graph = fused(program.graph);
  return program;
}

std::vector<Dimensioned> ways_with_windows(const Dimensioned& program) {
  std::vector<Dimensioned> ways;
  size_t before = 0;
  for (std::ptrdiff_t most = 0; most <= 2; ++most) {
    size_t taken = 0;
    const Graph graph = left_to_client(program.graph, most, taken);
    if (most > 0 && taken == before) break;
    before = taken;
    ways.push_back({fused(graph), program.sizes, program.outputs});
  }
  return ways;
}

}  // namespace zinc::planning
