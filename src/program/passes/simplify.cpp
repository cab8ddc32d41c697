#include "src/program/passes/simplify.hpp"

#include <cmath>

#include "src/program/passes/own_functions.hpp"
#include "src/program/passes/ranges.hpp"

namespace zinc::planning {
namespace {

/// The factors that stand for smaller values may underflow. Their ranges do not.
constexpr Real tiny = 0x1p-8000L;

bool is_as_good_as_constant(const Range& range) {
  return (range.high - range.low).is(0) || std::max(largest(range.low), largest(range.high)) < tiny;
}

bool has_tiny_end(const Range& range) {
  const auto is_tiny = [](Real end) { return end != 0 && std::abs(end) < tiny; };
  return std::ranges::any_of(range.low.values(), is_tiny) ||
         std::ranges::any_of(range.high.values(), is_tiny);
}

/// Its new nodes are simplified too.
class Simplifier final : public NodeSink {
 public:
  Simplifier(Graph& graph, size_t step) : graph_(graph), step_(step), rewriter_(graph, step) {}

  size_t add(Node node) override { return simplest(rewriter_.add(std::move(node))); }
  [[nodiscard]] const Node& at(size_t index) const override { return graph_.nodes[index]; }
  size_t keep(Node node) { return simplest(rewriter_.keep(std::move(node))); }

 private:
  size_t simplest(size_t index) {
    const Node node = at(index);
    // No earlier pass does this, since the range may rest on an assumption that a plan must list.
    if (node.op != Op::constant && is_as_good_as_constant(node.range))
      return rewriter_.add({.op = Op::constant, .axes = node.axes, .range = node.range});
    if (node.operands.empty()) return index;
    const size_t replaced = replacement(node, index);
    if (!has_tiny_end(node.range)) return replaced;
    return rewriter_.keep({.op = Op::within,
                           .operands = {replaced},
                           .number = tiny,
                           .given = node.range,
                           .range = node.range,
                           .step = step_});
  }

  size_t replacement(const Node& node, size_t index) {
    const Formula x(*this, node.operands[0]);
    switch (node.op) {
      case Op::move:
        // Who lays out an input's windows is a matter of cost.
        return node.operands.size() == 1 && x.node().op == Op::input && !node.movements[0].window
                   ? view(x, node)
                   : index;
      case Op::assume:
        return assumed_earlier(Node(x.node()), node).value_or(index);
      case Op::maximum:
        return maximum(x, {*this, node.operands[1]}, node.range).index();
      case Op::softmax:
        return softmax(x, node.summed).within(node.range).index();
      case Op::relu:
      case Op::abs:
        if (lowest(x.range().low) >= 0) return x.index();
        if (highest(x.range().high) <= 0) return (x * Array(node.op == Op::abs ? -1 : 0)).index();
        if (is_integer()) return table(node);
        if (node.op == Op::abs) return index;
        return ((x + x.through(Op::abs)) * Array(0.5L)).within(node.range).index();
      case Op::is_positive:
      case Op::is_zero:
        return table(node);
      default:
        return index;
    }
  }

  [[nodiscard]] bool is_integer() const { return graph_.numbers == Numbers::integer; }
  size_t table(const Node& node) { return rewriter_.keep(as_table(graph_, node)); }

  size_t view(Formula input, const Node& move) {
    Node seen = input.node();
    seen.movements.push_back(move.movements[0]);
    seen.axes = move.axes;
    seen.range = move.range;
    seen.step = step_;
    return rewriter_.keep(std::move(seen));
  }

  /// A range for f(x) is one for x too, and then f needs a polynomial for only that.
  /// Both nodes are copies, since the graph grows.
  std::optional<size_t> assumed_earlier(const Node& f, const Node& assumption) {
    const Range& y = assumption.range;
    if (f.op < Op::inverse || f.op > Op::log ||
        ((y.low - f.range.low).is(0) && (y.high - f.range.high).is(0)))
      return std::nullopt;
    const auto before = [&](const Array& end, Real outward) {
      return each(
          [&](Real v) {
            const Real x = f.op == Op::inverse ? 1 / v
                           : f.op == Op::sqrt  ? v * v
                           : f.op == Op::exp   ? std::log(v)
                                               : std::exp(v);
            return x + outward * std::abs(x);
          },
          end);
    };
    const bool falls = f.op == Op::inverse;
    const Range range{before(falls ? y.high : y.low, -0x1p-56L),
                      before(falls ? y.low : y.high, 0x1p-56L)};
    Simplifier of_function(graph_, f.step);
    const size_t narrower = Formula(of_function, f.operands[0])
                                .through({.op = Op::assume, .given = range})
                                .through(f.op)
                                .index();
    return Formula(*this, narrower).within(y).index();
  }

  Formula maximum(Formula a, Formula b, const Range& range) {
    const Formula difference = a - b;
    if (is_integer()) {
      // By intervals, this sum could pass 64 bits.
      const size_t excess = difference.through(Op::relu).index();
      return {
          *this,
          keep({.op = Op::add, .operands = {b.index(), excess}, .range = range, .step = step_})};
    }
    const Formula both = a + b;
    return ((both + difference.through(Op::abs)) * Array(0.5L)).within(range);
  }

  static Formula softmax(Formula x, const Axes& along) {
    const Range hull = x.range().hull();
    const Real width = hull.high.scalar() - hull.low.scalar();
    // Without the maximum taken off, the sums differ by a factor of up to e^width, and the error of
    // their inverse by its square.
    constexpr Real widest = 10;
    if (width <= widest) {
      const Formula powers = (x - hull.high).through(Op::exp);
      return powers * powers.sum(along).through(Op::inverse);
    }
    // Any number near it will do, since it cancels.
    constexpr Real near = 1;
    const Formula peak = x.beside(
        {.op = Op::rough, .operands = {x.largest_along(along).index(), x.index()}, .number = near});
    const Formula powers =
        (x - peak).within({-width * (1 + 0x1p-60L) - near, near}).through(Op::exp);
    const Formula sum = powers.sum(along).within({std::exp(-near) * 0.999L, HUGE_VALL});
    return powers * sum.through(Op::inverse);
  }

  Graph& graph_;
  size_t step_;
  Rewriter rewriter_;
};

}  // namespace

Graph simplified(const Graph& graph) {
  return pruned(rewritten(graph, [](Graph& result, Node node, size_t) {
    const size_t step = node.step;
    return Simplifier(result, step).keep(std::move(node));
  }));
}

}  // namespace zinc::planning
