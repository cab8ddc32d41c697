#include "src/program/graph/clear.hpp"

#include <cmath>
#include <iomanip>

#include "src/circuits/series/chebyshev.hpp"

namespace zinc::planning {
namespace {

Real listed_value(const Node& node, Real x) {
  const std::vector<Real>& values = node.function->values;
  const Real low = node.given.low.scalar();
  const Real high = node.given.high.scalar();
  x = x >= low ? std::min(x, high) : low;
  if (node.op == Op::table) return values.at(static_cast<size_t>(x - low));
  return circuits::chebyshev_sum(
      std::vector<double>(values.begin(), values.end()),
      low < high ? static_cast<double>((2 * x - low - high) / (high - low)) : 0);
}

void check_assumption(const Graph& graph, const Node& node, const Array& x) {
  const bool is_gap = node.op == Op::step;
  const Real low = node.given.low.scalar();
  const Real high = node.given.high.scalar();
  // The user's own arithmetic rounds otherwise. But a plan may take a small end at its word, as it
  // does the logarithm of that of an exp().
  const Real spare = graph.numbers == Numbers::real ? 0x1p-50L * std::max(-low, high) : 0;
  const auto spare_at = [&](Real end) {
    return end == 0 ? spare : std::min(spare, 0x1p-40L * std::abs(end));
  };
  const auto holds = [&, from = low - spare_at(low), to = high + spare_at(high)](Real value) {
    return is_gap ? std::abs(value) >= node.number * (1 - gap_slack) : value >= from && value <= to;
  };
  if (std::ranges::all_of(x.values(), holds)) return;
  const std::vector<Real> all = spelled_out(x, node.axes);
  const auto bad = std::ranges::find_if_not(all, holds);
  // A batch may be shorter than the step's own.
  Shape shape = graph.steps[node.step].shape;
  for (size_t id = 0; id < shape.size(); ++id)
    size_along(shape, id) = count(common(node.axes, {{id, 0}}));
  reject("the assumption of ", graph.name_of(node.step),
         " is broken: ", is_gap ? "its operands differ by " : "it has the value ", describe(*bad),
         place_in(shape, static_cast<size_t>(bad - all.begin())),
         is_gap ? join(", and the gap is ", node.number, "; give a smaller gap")
                : join(", and the range is ", describe(node.given), "; assume a wider range"));
}

Array value_of(const Graph& graph, const Node& node, std::span<const Array> x) {
  switch (node.op) {
    case Op::constant:
      return node.range.middle();
    case Op::add:
      return x[0] + x[1];
    case Op::multiply:
    case Op::contract:
      return (graph.numbers == Numbers::real ? contracted : contracted_integers)(x[0], x[1],
                                                                                 node.summed);
    case Op::move:
      return moved(x, node.movements);
    case Op::maximum:
      return greater_of(x[0], x[1]);
    case Op::softmax:
      return softmax_of(x[0], node.summed);
    case Op::assume:
      check_assumption(graph, node, x[0]);
      return x[0];
    default:
      if (node.op == Op::step) check_assumption(graph, node, x[0]);
      return each([&](Real value) { return value_at(node, value); }, x[0]);
  }
}

}  // namespace

Real value_at(const Node& node, Real x) {
  switch (node.op) {
    case Op::relu:
      return std::max<Real>(x, 0);
    case Op::abs:
      return std::abs(x);
    case Op::inverse:
      return 1 / x;
    case Op::sqrt:
      return std::sqrt(std::max<Real>(x, 0));
    case Op::exp:
      return std::exp(x);
    case Op::log:
      return std::log(x);
    case Op::sigmoid:
      return 1 / (1 + std::exp(-x));
    case Op::tanh:
      return std::tanh(x);
    case Op::step:
    case Op::is_positive:
      return x > 0 ? 1 : 0;
    case Op::is_zero:
      return x == 0 ? 1 : 0;
    default:
      return node.function->at ? node.function->at(x) : listed_value(node, x);
  }
}

Array softmax_of(const Array& x, const Axes& along) {
  const Axes kept = without(x.axes(), along);
  std::vector<Real> peaks(count(kept), -HUGE_VALL);
  Walk walk(x.axes(), {&x.axes(), &kept});
  do {
    for (size_t i = 0; i < walk.row_length(); ++i) {
      Real& peak = peaks[walk.index(1, i)];
      peak = std::max(peak, x.values()[walk.index(0, i)]);
    }
  } while (walk.next_row());
  const Array powers =
      each([](Real value, Real peak) { return std::exp(value - peak); }, x, Array(kept, peaks));
  return powers / contracted(powers, 1, along);
}

std::vector<Array> run_in_clear(const Graph& graph, std::span<const Array> inputs) {
  std::vector<size_t> last_use(graph.nodes.size());
  for (size_t i = 0; i < graph.nodes.size(); ++i) {
    for (const size_t operand : graph.nodes[i].operands) last_use[operand] = i;
  }
  for (const NamedOutput& output : graph.outputs) last_use[graph.node_of(output)] = SIZE_MAX;

  std::vector<Array> values;
  for (const Node& node : graph.nodes) {
    std::vector<Array> operands;
    for (const size_t operand : node.operands) operands.push_back(values[operand]);
    for (const size_t operand : node.operands) {
      if (last_use[operand] == values.size()) values[operand] = 0;
    }
    values.push_back(node.op == Op::input ? inputs[node.index] : value_of(graph, node, operands));
  }
  std::vector<Array> results;
  for (const NamedOutput& output : graph.outputs) results.push_back(values[graph.node_of(output)]);
  return results;
}

std::string place_in(const Shape& shape, size_t element) {
  if (shape.empty()) return {};
  Shape place = shape;
  for (size_t i = shape.size(); i-- > 0; element /= shape[i]) place[i] = element % shape[i];
  return " at " + describe(place);
}

}  // namespace zinc::planning
