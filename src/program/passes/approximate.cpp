#include "src/program/passes/approximate.hpp"

#include <cmath>

#include "src/program/graph/clear.hpp"
#include "src/program/passes/ranges.hpp"
#include "src/program/passes/refusal.hpp"
#include "src/program/passes/shares.hpp"

namespace zinc::planning {
namespace {

/// The function is offset + factor * op((x - centre) * scale), to within the error.
struct Recipe {
  Op op = Op::constant;
  Real centre = 0;
  Real scale = 1;
  Real offset = 0;
  Real factor = 1;
  Real error = 0;
  Stages stages = {};
  Real gap = 0;
  Sensitivity sensitivity = {0};
};

class Approximator {
 public:
  Approximator(const Graph& graph, size_t index, Allowance allowance, SignFits& signs)
      : node_(graph.nodes[index]),
        operand_(graph.nodes[node_.operands[0]].range),
        allowance_(allowance),
        signs_(signs) {}

  [[nodiscard]] Recipe recipe() const {
    if (node_.op == Op::step) return step();
    // Up to here one polynomial for |x| has fewer levels than a sign.
    if (auto one = series(node_.op == Op::abs ? 127 : 1023)) return *one;
    if (node_.op == Op::abs) return fold();
    throw OutOfReach{node_.step, "no polynomial comes as near to it as the outputs need"};
  }

 private:
  /// An operand that is an approximation can be a little outside its range.
  [[nodiscard]] Real margin(Real radius, Real slope, Real room) const {
    if (!allowance_.has_inexact_operand) return 0;
    return std::min({radius / 32, allowance_.tolerance / slope, room});
  }

  [[nodiscard]] std::optional<Recipe> series(size_t max_degree) const {
    const Real low = lowest(operand_.low);
    const Real high = highest(operand_.high);
    const Range values = node_.range.hull();
    Recipe recipe{.centre = low / 2 + high / 2,
                  .offset = values.middle().scalar(),
                  .factor = largest(values.reach(values.middle()))};
    if (!(recipe.factor > 0 && high > low)) return recipe;
    const Real extra = margin((high - low) / 2, 2 * recipe.factor / (high - low),
                              node_.op == Op::abs ? HUGE_VALL : node_.number);
    const Real radius = (high - low) / 2 + extra;
    recipe.scale = 1 / radius;

    const Real share = allowance_.share / recipe.factor;
    if (node_.op == Op::abs && share * max_degree < 0.125L) return std::nullopt;
    const auto f = [&](double u) {
      const Real x = std::clamp(recipe.centre + u / recipe.scale, low - extra, high + extra);
      return static_cast<double>((value_at(node_, x) - recipe.offset) / recipe.factor);
    };
    const std::optional<Fit> fit =
        fit_series(f, static_cast<double>(share / 2), static_cast<double>(share), max_degree);
    if (!fit) return std::nullopt;
    recipe.error = fit->error * recipe.factor + 0x1p-60L * std::abs(recipe.offset);
    if (!fit->stage) {
      recipe.offset += fit->constant * recipe.factor;
      return recipe;
    }
    recipe.op = Op::polynomial;
    recipe.stages = {fit->stage};
    // The operand's own rounding.
    const Real slope = fit->stage->slope() * recipe.factor / radius;
    recipe.error += slope * 0x1p-62L * std::max(-low, high);
    recipe.sensitivity = {slope, extra + (fit->stage->reach - 1) * radius};
    return recipe;
  }

  [[nodiscard]] Recipe fold() const {
    const Real reach = largest(operand_.reach());
    const Real extra = margin(reach, 1, HUGE_VALL) + reach / 1024;
    const Real radius = reach + extra;
    const SignFit& fit = signs_.fold(static_cast<double>(allowance_.share / radius * 0.75L));
    return {.op = Op::fold,
            .scale = 1 / radius,
            .factor = radius,
            .error = 0x1p-62L * radius,
            .stages = fit.stages,
            .gap = fit.gap,
            .sensitivity = {1, extra}};
  }

  [[nodiscard]] Recipe step() const {
    const Real extra = node_.number / 4;
    const Real radius = largest(operand_.reach()) + extra;
    const auto gap = static_cast<double>((node_.number * (1 - gap_slack) - extra) / radius);
    const SignFit& fit = signs_.sign(gap, static_cast<double>(allowance_.share));
    return {.op = Op::sign,
            .scale = 1 / radius,
            .offset = 0.5L,
            .factor = 0.5L,
            .stages = fit.stages,
            .gap = node_.number * (1 - gap_slack) / radius,
            .sensitivity = {0, extra}};
  }

  const Node& node_;
  const Range& operand_;
  Allowance allowance_;
  SignFits& signs_;
};

}  // namespace

Graph approximated(const Graph& graph, Real fraction, SignFits& signs) {
  std::map<size_t, Recipe> recipes;
  share_out(graph, fraction, [&](size_t i, Allowance allowance) {
    return (recipes[i] = Approximator(graph, i, allowance, signs).recipe()).sensitivity;
  });

  return pruned(rewritten(graph, [&](Graph& result, Node node, size_t i) {
    Rewriter rewriter(result, node.step);
    const auto found = recipes.find(i);
    if (found == recipes.end() || rewriter.has_constant_operands(node))
      return rewriter.keep(std::move(node));
    const Recipe& recipe = found->second;
    if (recipe.op == Op::constant)
      return rewriter.add({.op = Op::constant, .axes = node.axes, .range = node.range});
    const Formula u = (rewriter.operand(node) - Array(recipe.centre)) * Array(recipe.scale);
    const Formula value = u.through(
        {.op = recipe.op,
         .number = recipe.gap,
         .function = std::make_shared<const Function>(Function{.stages = recipe.stages})});
    return (value * Array(recipe.factor) + Array(recipe.offset))
        .within(node.range, recipe.error)
        .index();
  }));
}

}  // namespace zinc::planning
