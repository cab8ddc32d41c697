#include "src/program/passes/own_functions.hpp"

#include <cmath>

#include "src/circuits/series/chebyshev.hpp"
#include "src/program/graph/clear.hpp"
#include "src/program/passes/ranges.hpp"

namespace zinc::planning {

Node as_table(const Graph& graph, Node node) {
  const Range domain = graph.nodes[node.operands[0]].range.hull();
  const Real size = domain.high.scalar() - domain.low.scalar() + 1;
  if (size > longest_table) {
    refuse(graph, node.step, "it is a function of a value from ", describe(domain),
           ", and so a polynomial with ", describe(size), " terms, where the most is ",
           longest_table,
           "; narrow the inputs' ranges, or assume() narrower ones for its operands");
  }
  Function table;
  for (Real x = domain.low.scalar(); x <= domain.high.scalar(); ++x)
    table.values.push_back(value_at(node, x));
  if (node.op == Op::own)
    node.range = {std::ranges::min(table.values), std::ranges::max(table.values)};
  node.op = Op::table;
  node.given = domain;
  node.function = std::make_shared<const Function>(std::move(table));
  return node;
}

Node examined(const Graph& graph, Node node) {
  const Node& operand = graph.nodes[node.operands[0]];
  const auto checked = [&](Real x) {
    const Real value = value_at(node, x);
    if (std::isfinite(value)) return value;
    refuse(graph, node.step, "its operand ranges from ", describe(operand.range),
           ", and the function gives ", value, " at ", x,
           "; narrow the inputs' ranges, or assume() a narrower one for its operand");
  };
  if (operand.op == Op::constant) {
    // It may have been rounded, outward.
    const Array first = each(checked, operand.range.low);
    const Array second =
        (operand.range.high - operand.range.low).is(0) ? first : each(checked, operand.range.high);
    node.range = {lesser(first, second), greater_of(first, second)};
    return node;
  }
  if (graph.numbers == Numbers::integer) return as_table(graph, std::move(node));

  node.given = operand.range.hull();
  const Real low = node.given.low.scalar();
  const Real high = node.given.high.scalar();
  const circuits::RealFunction f = [&](double u) {
    return static_cast<double>(checked(std::clamp((low + high + u * (high - low)) / 2, low, high)));
  };
  // No polynomial of a plan has a higher degree than half of this.
  constexpr size_t most = 2047;
  std::vector<double> series;
  for (size_t degree = 127; degree <= most; degree = 4 * degree + 3) {
    series = circuits::interpolate(f, {-1, 1}, degree);
    series.resize(circuits::last_nonzero(series) + 1);
    if (series.size() <= degree / 2) break;
  }
  // The peak of f - from is the peak of f, for any `from` that is below it.
  const auto farthest_from = [&](double from) {
    return circuits::largest_magnitude([&](double u) { return f(u) - from; }, {-1, 1}, most / 2);
  };
  const double middle = f(0);
  const double radius = farthest_from(middle);
  node.range = {middle + radius - farthest_from(middle + radius),
                middle - radius + farthest_from(middle - radius)};
  node.function =
      std::make_shared<const Function>(Function{node.function->at, {series.begin(), series.end()}});
  return node;
}

}  // namespace zinc::planning
