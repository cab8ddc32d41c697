#include "src/program/passes/ranges.hpp"

#include <cfenv>
#include <cmath>
#include <limits>

#include "src/program/graph/clear.hpp"
#include "src/program/passes/fits.hpp"
#include "src/program/passes/own_functions.hpp"
#include "src/program/passes/refusal.hpp"
#include "src/program/passes/stage.hpp"

namespace zinc::planning {
namespace {

/// compute(), with each of its operations rounded in this direction.
template <class Compute>
Array rounded(int direction, const Compute& compute) {
  struct Restore {
    ~Restore() { std::fesetround(FE_TONEAREST); }
  } const restore;
  std::fesetround(direction);
  Array result = compute();
  // The compiler knows nothing of rounding modes, and could otherwise finish the result later.
  asm volatile("" : : "r"(&result) : "memory");
  return result;
}

Range sum_range(const Range& a, const Range& b) {
  return {rounded(FE_DOWNWARD, [&] { return a.low + b.low; }),
          rounded(FE_UPWARD, [&] { return a.high + b.high; })};
}

Array least_magnitude(const Range& x) {
  return each([](Real low, Real high) { return std::max<Real>({low, -high, 0}); }, x.low, x.high);
}

Range square_range(const Range& x, const Axes& along) {
  const Array least = least_magnitude(x);
  const Array most = x.reach();
  return {rounded(FE_DOWNWARD, [&] { return contracted(least, least, along); }),
          rounded(FE_UPWARD, [&] { return contracted(most, most, along); })};
}

Range product_range(const Range& x, const Range& y, const Axes& along) {
  const auto least = [](Real a, Real b, Real c, Real d) {
    return std::min(std::min(a * c, a * d), std::min(b * c, b * d));
  };
  const auto most = [](Real a, Real b, Real c, Real d) {
    return std::max(std::max(a * c, a * d), std::max(b * c, b * d));
  };
  return {rounded(FE_DOWNWARD, [&] { return summed(along, least, x.low, x.high, y.low, y.high); }),
          rounded(FE_UPWARD, [&] { return summed(along, most, x.low, x.high, y.low, y.high); })};
}

/// For positive values, whose ends may have lost some bits or all to underflow.
Range past_underflow(const Range& range) {
  constexpr Real least = 2 * std::numeric_limits<Real>::min();
  return {each([](Real low) { return low < least ? 0 : low; }, range.low),
          greater_of(range.high, least)};
}

/// Of a function that rises from `from` to `to`. No mathematical library is off by as much as this.
Range rising_range(const Node& node, const Array& from, const Array& to) {
  const auto end = [&](const Array& x, Real outward) {
    return each(
        [&](Real at) {
          const Real value = value_at(node, at);
          return value + outward * std::abs(value);
        },
        x);
  };
  Range range{end(from, -0x1p-60L), end(to, 0x1p-60L)};
  if (node.op == Op::sigmoid || node.op == Op::tanh)
    range = {greater_of(range.low, -1), lesser(range.high, 1)};
  return node.op == Op::exp || node.op == Op::sigmoid ? past_underflow(range) : range;
}

Range softmax_range(const Node& node, const Node& operand) {
  const Range& x = operand.range;
  if (operand.op == Op::constant) {
    const Array value = softmax_of(x.middle(), node.summed);
    const Real blur = 2 * largest(x.high - x.low) + 0x1p-50L;
    const Range near = past_underflow({value, value});
    return {near.low * std::exp(-blur), near.high * std::exp(blur)};
  }
  const auto others = static_cast<Real>(count(node.summed) - 1);
  if (others == 0) return {1, 1};
  const Real width = (highest(x.high) - lowest(x.low)) * (1 + 0x1p-50L) + 0x1p-50L;
  return {1 / (1 + others * std::exp(width)),
          std::min<Real>(1, (1 + 0x1p-50L) / (1 + others * std::exp(-width)))};
}

Range intersection(const Range& a, const Range& b) {
  return {greater_of(a.low, b.low), lesser(a.high, b.high)};
}

class Ranger {
 public:
  Ranger(const Graph& graph, const Node& node) : graph_(graph), node_(node) {}

  [[nodiscard]] Range range() const {
    switch (node_.op) {
      case Op::input: {
        const Range& all = graph_.inputs[node_.index].range;
        return {viewed(all.low, node_.movements), viewed(all.high, node_.movements)};
      }
      case Op::constant:
        return node_.range;
      case Op::add:
        return sum_range(of(0), of(1));
      case Op::multiply:
      case Op::contract:
        return node_.operands[0] == node_.operands[1] ? square_range(of(0), node_.summed)
                                                      : product_range(of(0), of(1), node_.summed);
      case Op::move:
        if (node_.operands.size() == 1)
          return of(0).changed([&](const Array& end) { return viewed(end, node_.movements); });
        return {moved_end(&Range::low), moved_end(&Range::high)};
      case Op::maximum:
        return {greater_of(of(0).low, of(1).low), greater_of(of(0).high, of(1).high)};
      case Op::softmax:
        return softmax_range(node_, graph_.nodes[node_.operands[0]]);
      case Op::assume:
        return assumed();
      case Op::rough:
        if (graph_.nodes[node_.operands[0]].op == Op::constant &&
            largest(of(0).high - of(0).low) <= node_.number)
          return {of(0).middle(), of(0).middle()};
        return sum_range(of(0), {-node_.number, node_.number});
      case Op::within:
        return intersection(sum_range(of(0), {-node_.number, node_.number}), node_.given);
      default:
        return of_function(of(0));
    }
  }

 private:
  [[nodiscard]] const Range& of(size_t k) const { return graph_.nodes[node_.operands[k]].range; }

  [[nodiscard]] Array moved_end(Array Range::*end) const {
    std::vector<Array> ends;
    for (size_t k = 0; k < node_.operands.size(); ++k) ends.push_back(of(k).*end);
    return moved(ends, node_.movements);
  }

  [[nodiscard]] Range assumed() const {
    Range range = intersection(of(0), node_.given);
    if (highest(range.low - range.high) <= 0) return range;
    refuse(graph_, node_.step, "its operand ranges from ", describe(of(0)), ", and so ",
           of(0).low.is_scalar() && of(0).high.is_scalar() ? "it" : "some of it",
           " cannot be from ", describe(node_.given), "; assume a wider range");
  }

  void check_domain(bool holds, std::string_view fault, std::string_view wanted) const {
    if (holds) return;
    refuse(graph_, node_.step, node_.op == Op::inverse ? "its divisor" : "its operand",
           " ranges from ", describe(of(0)), ", and so may be ", fault,
           "; narrow the inputs' ranges, or assume() a range ", wanted, " for it");
  }

  static Array ones_where(const Array& a, const auto& holds) {
    return each([&](Real value) { return static_cast<Real>(holds(value)); }, a);
  }
  static bool is_positive(Real value) { return value > 0; }

  [[nodiscard]] Range of_step(const Range& x) const {
    const Real gap = node_.number * (1 - gap_slack);
    if (lowest(x.reach()) < gap) {
      refuse(graph_, node_.step, "some of its operands differ by ", lowest(x.reach()),
             " at most, and its gap is ", node_.number, "; give a smaller gap");
    }
    Range range{ones_where(x.low + gap, is_positive),
                ones_where(x.high, [&](Real value) { return value >= gap; })};
    const Real reach = largest(x.reach());
    if (!(range.high - range.low).is(0) && gap < 24 * SignFits::finest * reach) {
      refuse(graph_, node_.step, "the difference of its operands ranges from ", describe(x),
             ", and beside that a gap of ", node_.number, " is too narrow; give ",
             rounded_up(0x1p-32L * reach), " or more, or narrow the inputs' ranges");
    }
    return range;
  }

  [[nodiscard]] Range of_function(const Range& x) const {
    const auto is_zero = [](Real value) { return value == 0; };
    switch (node_.op) {
      case Op::relu:
        return {greater_of(x.low, 0), greater_of(x.high, 0)};
      case Op::abs:
      case Op::fold:
        return {least_magnitude(x), x.reach()};
      case Op::inverse:
        check_domain(lowest(least_magnitude(x)) > 0, "0", "on one side of 0");
        return rising_range(node_, x.high, x.low);
      case Op::sqrt:
        // 1 - mean(x) has been rounded outward.
        check_domain(lowest(x.low + x.high * 0x1p-56L) >= 0, "negative", "from 0 up");
        return rising_range(node_, x.low, x.high);
      case Op::log:
        check_domain(lowest(x.low) > 0, "0 or negative", "above 0");
        return rising_range(node_, x.low, x.high);
      case Op::step:
        return of_step(x);
      case Op::is_positive:
        return {ones_where(x.low, is_positive), ones_where(x.high, is_positive)};
      case Op::is_zero:
        return {ones_where(x.reach(), is_zero), ones_where(least_magnitude(x), is_zero)};
      case Op::own:
      case Op::table:
      case Op::curve:
        return node_.range;
      case Op::polynomial: {
        const Real peak = node_.function->stages[0]->sizes.back();
        return {-peak, peak};
      }
      case Op::sign:
        return {-1, 1};
      default:
        return rising_range(node_, x.low, x.high);
    }
  }

  const Graph& graph_;
  const Node& node_;
};

void check_size(const Graph& graph, const Node& node) {
  const bool is_real = graph.numbers == Numbers::real;
  const Real reach = std::max(largest(node.range.low), largest(node.range.high));
  if (is_real ? reach <= 0x1p1000L : reach <= 0x1p63L && highest(node.range.high) < 0x1p63L) return;
  refuse(graph, node.step, "its values range from ", describe(node.range), ", which is past ",
         is_real ? "2^1000" : "64 bits", "; narrow the inputs' ranges, or assume() a narrower one ",
         "for its operand");
}

}  // namespace

bool Rewriter::has_constant_operands(const Node& node) const {
  return node.op != Op::input &&
         std::ranges::all_of(node.operands, [&](size_t k) { return at(k).op == Op::constant; });
}

Node Rewriter::with_range(Node node) const {
  const bool is_constant = has_constant_operands(node);
  if (node.op == Op::own || (node.op == Op::table && is_constant))
    node = examined(graph_, std::move(node));
  node.range = Ranger(graph_, node).range();
  check_size(graph_, node);
  if (graph_.numbers == Numbers::integer && node.op == Op::contract && is_constant) {
    node.range.low = node.range.high = contracted_integers(
        at(node.operands[0]).range.low, at(node.operands[1]).range.low, node.summed);
  }
  return node;
}

size_t Rewriter::add(Node node) {
  node.step = step_;
  return append(with_range(std::move(node)));
}

size_t Rewriter::keep(Node node) {
  // Its operands may have become constants only now, and its range must then shrink to its value.
  const bool is_stale = node.op != Op::constant && has_constant_operands(node);
  return append(is_stale ? with_range(std::move(node)) : std::move(node));
}

size_t Rewriter::append(Node node) {
  Node& kept = graph_.nodes[graph_.append(std::move(node))];
  if (has_constant_operands(kept))
    kept = {.op = Op::constant, .axes = kept.axes, .range = kept.range, .step = step_};
  return graph_.nodes.size() - 1;
}

Graph with_ranges(const Graph& graph) {
  return pruned(rewritten(graph, [](Graph& result, Node node, size_t) {
    const size_t step = node.step;
    return Rewriter(result, step).add(std::move(node));
  }));
}

}  // namespace zinc::planning
