#include "src/program/lowering/products.hpp"

#include "src/program/lowering/matrices.hpp"

namespace zinc::planning {
namespace {

class Multiplier {
 public:
  Multiplier(Forms& forms, Levels& levels) : forms_(forms), levels_(levels) {}

  Form product(Value& a, Value& b, const Axes& along) {
    if (a.form.terms.empty() && !b.form.terms.empty()) return product(b, a, along);
    if (b.form.terms.empty()) return by_constant(a, b.form, along);
    if (along.empty())
      return with_slack(forms_.product(factor_of(a), factor_of(b), {}).value(), a, b, along);
    if (std::optional<Form> expanded = multiplied_out(a, b, along)) return std::move(*expanded);
    if (std::optional<Scaled> sum = sum_of_products(a, b, along))
      return with_slack(*sum, a, b, along);
    return forms_.total(product(a, b, {}), {.offset = 1}, along);
  }

  Form by_constant(const Value& x, const Form& constant, const Axes& along,
                   std::span<const Movement> windows = {}) {
    // A factor for each element of both would take as much memory as the products do.
    const Axes own = joined(constant.offset.axes(), viewed(Axes(), windows));
    const auto is_too_wide = [&](const Scaled& term) {
      const size_t both = count(joined(term.factor.axes(), own));
      return both > (1U << 16) && both / 4 > std::max(count(own), count(term.factor.axes()));
    };
    const auto is_matrix = [&](const Form& form) {
      return !windows.empty() ||
             is_matrix_product(form, constant.offset.axes(), along, levels_.emitter().layout());
    };
    Form form = x.form;
    const bool narrows = !along.empty() && std::ranges::any_of(form.terms, is_too_wide);
    if (narrows || (form.terms.size() > 1 && is_matrix(form))) {
      Axes uniform;
      for (const Scaled& term : form.terms)
        uniform = joined(uniform, narrows ? term.factor.axes() : Axes());
      form = {{forms_.gathered(form, {x.range, form.offset, uniform})}, form.offset, form.slack};
    }
    if (is_matrix(form)) return matrix_product(form, windows, constant, along, forms_, levels_);
    return along.empty() ? forms_.times(form, constant) : forms_.total(form, constant, along);
  }

 private:
  static Form with_slack(const Scaled& product, const Value& a, const Value& b, const Axes& along) {
    if (a.form.slack.is(0) && b.form.slack.is(0)) return {{product}};
    return {.terms = {product},
            .slack = contracted(a.form.slack, b.range.reach() + b.form.slack, along) +
                     contracted(b.form.slack, a.range.reach(), along)};
  }

  const Scaled& factor_of(Value& x) {
    if (!x.factor) x.factor = levels_.settled(forms_.gathered(x.form, {x.range}));
    return *x.factor;
  }

  /// The part that varies along the axes, and the part that does not.
  std::pair<Value, Value> split(const Form& x, const Axes& along) const {
    const auto varies = [&](const Axes& axes) { return !common(axes, along).empty(); };
    Form varying;
    Form fixed;
    for (const Scaled& term : x.terms)
      (varies(term.held.axes) || varies(term.factor.axes()) ? varying : fixed)
          .terms.push_back(term);
    (varies(x.offset.axes()) ? varying : fixed).offset = x.offset;
    (varies(x.slack.axes()) ? varying : fixed).slack = x.slack;
    return {{varying, forms_.range_of(varying)}, {fixed, forms_.range_of(fixed)}};
  }

  [[nodiscard]] bool are_inputs(const Form& x) const {
    return std::ranges::all_of(
        x.terms, [&](const Scaled& term) { return levels_.emitter().is_input(term.held); });
  }

  /// The sum of (x + m) * (y + n) is that of x * y, and three small terms. Where x and y are
  /// inputs, that saves a pass over them, and the mask for their padding.
  std::optional<Form> multiplied_out(Value& a, Value& b, const Axes& along) {
    auto [x, m] = split(a.form, along);
    auto [y, n] = split(b.form, along);
    if ((m.form.terms.empty() && n.form.terms.empty()) || x.form.terms.empty() ||
        y.form.terms.empty() || !are_inputs(x.form) || !are_inputs(y.form))
      return std::nullopt;
    // Parts that are far larger than their sum have errors to match.
    if (levels_.field().is_real() && (largest(x.range.reach()) > 4 * largest(a.range.reach()) ||
                                      largest(y.range.reach()) > 4 * largest(b.range.reach())))
      return std::nullopt;

    // As m * (sum of y + count * n) + n * sum of x, where the bracket is 0 if n is minus y's mean.
    const auto value_of = [&](const Form& form) { return Value{form, forms_.range_of(form)}; };
    const Form all{.offset = static_cast<Real>(count(along))};
    Value x_total = value_of(forms_.total(x.form, {.offset = 1}, along));
    Value b_total = value_of(
        forms_.plus(forms_.total(y.form, {.offset = 1}, along), forms_.times(n.form, all)));
    Form result = product(x, &a == &b ? x : y, along);
    result = forms_.plus(result, product(m, b_total, {}));
    return forms_.plus(result, product(n, x_total, {}));
  }

  /// In one instruction, if the client can leave zeros in a factor's padding.
  std::optional<Scaled> sum_of_products(Value& a, Value& b, const Axes& along) {
    const Axes padded = levels_.emitter().layout().padded(along);
    if (padded.empty()) return forms_.product(factor_of(a), factor_of(b), along);
    const std::optional<Form> zeroed = forms_.zero_padded(a.form, padded);
    if (!zeroed) {
      return forms_.zero_padded(b.form, padded) ? sum_of_products(b, a, along) : std::nullopt;
    }
    const Scaled first = forms_.gathered(*zeroed, {.range = a.range, .zeros = padded});
    return forms_.product(first, &a == &b ? first : factor_of(b), along);
  }

  Forms& forms_;
  Levels& levels_;
};

}  // namespace

Form product_of(Value& a, Value& b, const Axes& along, Forms& forms, Levels& levels) {
  return Multiplier(forms, levels).product(a, b, along);
}

Form product_of(const Value& a, std::span<const Movement> windows, const Form& constant,
                const Axes& along, Forms& forms, Levels& levels) {
  return Multiplier(forms, levels).by_constant(a, constant, along, windows);
}

}  // namespace zinc::planning
