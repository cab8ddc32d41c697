#include "src/program/lowering/lowering.hpp"

#include <cmath>

#include "ntt/checkpoint.hpp"
#include "src/program/lowering/polynomials.hpp"
#include "src/program/lowering/ports.hpp"
#include "src/program/lowering/products.hpp"
#include "src/program/lowering/signs.hpp"

namespace zinc::planning {

class Lowerer::Pass {
 public:
  Pass(Lowerer& lowerer, const Attempt& attempt, const Bounds& bounds, Chain& chain)
      : lowerer_(lowerer),
        graph_(lowerer.program_.graph),
        field_(attempt.ring.plain_modulus),
        emitter_(attempt.scheme, attempt.ring.degree, attempt.layout, bounds, chain),
        levels_(emitter_, field_, field_.is_real() ? attempt.waterline : bounds.rounding(),
                attempt.dividing, attempt.bootstrapping),
        forms_(levels_, attempt.detail) {}

  Lowered run() {
    for (const NamedInput& input : graph_.inputs)
      emitter_.circuit().inputs.push_back(port_for(input, levels_));
    for (const Node& node : graph_.nodes) {
      levels_.work_on(node.step);
      values_.push_back({form_of(node, values_.size()), node.range});
      shorten(values_.back());
      if (emitter_.is_unbounded()) return {{}, {}, {}, {HUGE_VALL, node.step}};
    }
    for (const Step& step : graph_.steps)
      result_.outcomes.push_back(step.node ? std::optional(outcome_of(values_[*step.node].form))
                                           : std::nullopt);
    for (size_t k = 0; k < graph_.outputs.size(); ++k) add_output(k);
    if (emitter_.is_unbounded()) demand(HUGE_VALL, graph_.outputs[0].step);
    result_.circuit = std::move(emitter_.circuit());
    return std::move(result_);
  }

 private:
  void demand(Real ratio, size_t step) {
    if (!(ratio <= result_.load.ratio))
      result_.load = {std::isnan(ratio) ? HUGE_VALL : ratio, step};
  }

  [[nodiscard]] Outcome outcome_of(const Form& form) const {
    Outcome outcome{field_.is_real() ? largest(forms_.error_of(form)) : 0, 0};
    for (const Scaled& term : form.terms) outcome.level = std::max(outcome.level, term.held.level);
    return outcome;
  }

  /// Each term is a tensor in memory until the sum is made.
  void shorten(Value& value) {
    constexpr size_t most_terms = 16;
    if (value.form.terms.size() <= most_terms) return;
    const Array& offset = value.form.offset;
    value.form = {{forms_.gathered(value.form, {value.range, offset})}, offset, value.form.slack};
  }

  void add_output(size_t k) {
    const NamedOutput& output = graph_.outputs[k];
    const size_t index = graph_.node_of(output);
    levels_.work_on(output.step);
    auto [port, held] =
        port_for(output.name, graph_.steps[output.step].shape, lowerer_.program_.outputs[k],
                 graph_.nodes[index].axes, values_[index], forms_, levels_);
    if (field_.is_real()) {
      const Real floods =
          emitter_.bounds().room_for_floods(held.keyed, emitter_.layout().pieces(held.axes));
      demand((port.error + largest(port.unit) * floods) / (output.accuracy * (1 - share_of_reply)),
             output.step);
    }
    result_.outcomes[output.step] = {port.error, held.level};
    emitter_.circuit().outputs.push_back(std::move(port));
    result_.results.push_back(held);
  }

  Form form_of(const Node& node, size_t index) {
    checkpoint();
    const auto operand = [&](size_t k) -> Value& { return values_[node.operands[k]]; };
    switch (node.op) {
      case Op::input:
        return input(node);
      case Op::constant:
        return forms_.constant(node.range);
      case Op::add:
        return forms_.plus(operand(0).form, operand(1).form);
      case Op::multiply:
      case Op::contract:
        if (!node.movements.empty())
          return product_of(operand(0), node.movements, operand(1).form, node.summed, forms_,
                            levels_);
        return product_of(operand(0), operand(1), node.summed, forms_, levels_);
      case Op::move:
        return move(node, index);
      case Op::assume:
      case Op::within: {
        Form form = operand(0).form;
        form.slack = form.slack + node.number;
        return form;
      }
      case Op::rough:
        return rough(node, operand(0));
      case Op::table:
        return table(node, index, operand(0));
      default:
        return function(node, operand(0));
    }
  }

  Form input(const Node& node) {
    const Port& port = emitter_.circuit().inputs[node.index];
    const Array centre = viewed(port.centre, node.movements);
    const Array unit = viewed(port.unit, node.movements, any_element);
    const Real magnitude = field_.is_real() ? largest(node.range.reach(centre) / unit) : 0;
    return {{{emitter_.input(node.index, {node.movements}, magnitude * (1 + 0x1p-58L)), unit}},
            centre};
  }

  Scaled with_one_factor(const Value& x, const Node& node) {
    return forms_.absorbed(x.form, {.range = x.range, .uniform = node.axes});
  }

  template <class Number>
  Form line(const Form& x, const std::vector<Number>& c) const {
    const Real slope = c.size() > 1 ? static_cast<Real>(c[1]) : 0;
    return forms_.plus(forms_.times(x, {.offset = slope}), {.offset = static_cast<Real>(c[0])});
  }

  Form function(const Node& node, const Value& x) {
    const Stages& stages = node.function->stages;
    if (node.op == Op::polynomial && stages[0]->depth() == 1)
      return line(x.form, stages[0]->coefficients);
    const Scaled u = with_one_factor(x, node);
    const auto [value, load] =
        node.op == Op::sign ? sign_at(levels_, u, stages, node.number)
        : node.op == Op::fold
            ? fold_at(levels_, u, stages, node.number)
            : SignResult{stage_at(levels_, u, *stages[0]), load_of_reach(u, stages[0]->reach)};
    demand(load, node.step);
    return forms_.released(value);
  }

  /// Each copy of an element has an error of its own, so one of them replaces the others.
  Form rough(const Node& node, const Value& x) {
    demand(largest(x.form.slack) / node.number, node.step);
    if (x.form.terms.empty()) return {.offset = x.form.offset};
    const Scaled one = forms_.gathered(x.form, {x.range, x.form.offset});
    const Layout& layout = emitter_.layout();
    size_t bits = layout.bits(node.axes) & ~layout.bits(one.held.axes);
    // A sum along the highest field reaches into the next copy of the tensor.
    if ((bits & layout.period(node.axes) / 2) != 0)
      bits = (layout.slots - (size_t{1} << std::countr_zero(bits))) & ~layout.bits(one.held.axes);
    const Scaled spread = forms_.spread(one, bits);
    // Where the slots themselves repeat, no key reaches their copies, but bootstrapping averages
    // them.
    const bool repeats = layout.slots < emitter_.degree() / 2;
    return {{repeats ? levels_.bootstrapped(spread) : spread}, x.form.offset};
  }

  Form table(const Node& node, size_t index, const Value& x) {
    const std::vector<Real>& values = node.function->values;
    // A trial does not spend the time to interpolate, and expects the worst.
    const bool is_guess = emitter_.chain().is_trial() && values.size() > 64;
    std::vector<std::int64_t> c(values.size(),
                                static_cast<std::int64_t>(field_.t().value() * 0.4L));
    if (!is_guess) {
      std::vector<std::int64_t>& known = lowerer_.tables_[{index, field_.t().value()}];
      if (known.empty()) known = field_.interpolated(values, node.given.low.scalar());
      c = known;
    }
    if (circuits::last_nonzero(c) < 2) return line(x.form, c);
    return {{powers_at(levels_, with_one_factor(x, node), std::move(c))}};
  }

  Form move(const Node& node, size_t index) {
    std::vector<Scaled> sources;
    std::vector<Axes> axes;
    std::vector<Array> offsets;
    std::vector<Array> slacks;
    std::optional<Real> some_factor;
    for (const size_t operand : node.operands) {
      checkpoint();
      const auto& [form, range, factor] = values_[operand];
      sources.push_back(form.terms.empty() ? Scaled{emitter_.sum({}), 0}
                                           : forms_.gathered(form, {range, form.offset}));
      axes.push_back(sources.back().held.axes);
      offsets.push_back(form.offset);
      slacks.push_back(form.slack);
    }
    const auto [known, is_new] = lowerer_.shapes_.try_emplace({index, axes});
    if (is_new)
      known->second = shape_of_move(emitter_.layout(), emitter_.degree(), node.movements, axes);
    const MoveShape& shape = known->second;

    const Real weight =
        shape.is_pick ? 1 : forms_.mask_weight(shape.most_diagonals, shape.period, shape.vacated);
    std::vector<Register> held;
    std::vector<Array> factors;
    for (Scaled& source : sources) {
      if (!shape.is_pick || sources.size() > 1)
        source = levels_.with_room(levels_.settled(source), weight);
      held.push_back(source.held);
      factors.push_back(field_.over(source.factor, weight));
      if (!factors.back().is(0)) some_factor = factors.back().scalar();
    }
    Form result{.offset = moved(offsets, node.movements), .slack = moved(slacks, node.movements)};
    if (!some_factor) return result;
    // A constant's phase is 0, and any factor will do for that.
    for (Array& factor : factors) factor = factor.is(0) ? *some_factor : factor;
    Register all = emitter_.moved(held, node.movements, shape, weight);
    all.unit = held[0].unit;
    result.terms = {{all, moved(factors, node.movements, any_element)}};
    return result;
  }

  Lowerer& lowerer_;
  const Graph& graph_;
  Field field_;
  Emitter emitter_;
  Levels levels_;
  Forms forms_;
  std::vector<Value> values_;

  Lowered result_;
};

Lowered Lowerer::lower(const Attempt& attempt, const Bounds& bounds, Chain& chain) {
  const std::pair arrangement(attempt.ring.degree, attempt.layout);
  if (std::exchange(shaped_for_, arrangement) != arrangement) shapes_.clear();
  return Pass(*this, attempt, bounds, chain).run();
}

}  // namespace zinc::planning
