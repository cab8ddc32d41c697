#include "src/program/passes/own_functions.hpp"

#include <cmath>

#include "src/circuits/series/chebyshev.hpp"
#include "src/program/graph/clear.hpp"
#include "src/program/passes/ranges.hpp"

namespace zinc::planning {
namespace {

/// A constant may have been rounded, outward. No assumption is listed for a function of it, so f is
/// tried at every double that it may be.
Range image_of_constant(const Graph& graph, const Node& node, const std::function<Real(Real)>& f) {
  constexpr size_t most_doubles = 256;
  const Range& x = graph.nodes[node.operands[0]].range;
  const auto least_of = [&](Real sign) {
    const auto least_between = [&](Real low, Real high) {
      Real least = sign * f(low);
      auto at = static_cast<double>(low);
      for (size_t count = 1; at < static_cast<double>(high); ++count) {
        if (count == most_doubles) {
          refuse(graph, node.step, "its operand is a constant that rounding leaves anywhere from ",
                 describe(Range{low, high}), "; compute it yourself, and give it to constant()");
        }
        at = std::nextafter(at, HUGE_VAL);
        least = std::min(least, sign * f(at));
      }
      return sign * least;
    };
    return each(least_between, x.low, x.high);
  };
  const Array low = least_of(1);
  return {low, (x.high - x.low).is(0) ? low : least_of(-1)};
}

}  // namespace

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
    node.range = image_of_constant(graph, node, checked);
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
