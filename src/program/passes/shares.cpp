#include "src/program/passes/shares.hpp"

#include <cmath>

namespace zinc::planning {
namespace {

bool is_approximated(const Node& node) {
  return (node.op >= Op::relu && node.op <= Op::curve) ||
         (node.op == Op::within && node.number > 0);
}

/// The rounding of an identity is too small for that.
bool takes_a_share(const Node& node) {
  return is_approximated(node) &&
         (node.op != Op::within || node.number > 0x1p-48L * largest(node.range.reach()));
}

}  // namespace

void share_out(const Graph& graph, Real fraction,
               const std::function<Sensitivity(size_t, Allowance)>& visit) {
  const std::vector<Node>& nodes = graph.nodes;
  const auto functions = static_cast<Real>(std::ranges::count_if(nodes, takes_a_share));
  if (functions == 0) return;
  std::vector<bool> is_inexact;
  for (const Node& node : nodes) {
    is_inexact.push_back(is_approximated(node) || std::ranges::any_of(node.operands, [&](size_t k) {
                           return is_inexact[k];
                         }));
  }

  // The share of an accuracy that an error of 1 in the node takes, at most.
  std::vector<Real> gains(nodes.size());
  for (const NamedOutput& output : graph.outputs)
    gains[graph.node_of(output)] += 1 / output.accuracy;
  for (size_t i = nodes.size(); i-- > 0;) {
    const Node& node = nodes[i];
    if (!is_inexact[i]) continue;
    // No error of use is larger than the values.
    const Real gain = node.op == Op::rough
                          ? 1 / node.number
                          : std::max(gains[i], 0.25L / largest(node.range.reach()));
    if (node.op != Op::within && is_approximated(node)) {
      const size_t x = node.operands[0];
      const auto [slope, tolerance] =
          visit(i, {fraction / (functions * gain), 1 / gain, is_inexact[x]});
      gains[x] = std::max(gains[x] + gain * slope, 1 / tolerance);
      continue;
    }
    for (size_t k = 0; k < node.operands.size(); ++k) {
      if (!is_inexact[node.operands[k]]) continue;
      const bool is_product = node.op == Op::multiply || node.op == Op::contract;
      gains[node.operands[k]] +=
          gain *
          (is_product
               ? largest(contracted(nodes[node.operands[1 - k]].range.reach(), 1, node.summed))
               : 1);
    }
  }
}

}  // namespace zinc::planning
