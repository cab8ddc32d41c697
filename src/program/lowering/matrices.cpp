#include "src/program/lowering/matrices.hpp"

#include <cmath>

namespace zinc::planning {
namespace {

/// A product of whole pieces holds all that it reads. A longer sum goes in rounds.
constexpr size_t most_read = 4096;

/// Where many products feed a few sums, it is cheaper to relinearize and divide the sums.
bool divides_later(const LinearShape& shape) {
  constexpr size_t most_uses = 128;
  return shape.takes_whole_pieces && 2 * shape.outputs <= shape.inputs &&
         shape.outputs * shape.reads <= most_uses * shape.inputs;
}

/// The factor of the result: in CKKS, the coarsest at which the rounding of the weights does no
/// more harm than a division.
Array factor_for(const Array& weights, const Array& totals, const Register& x,
                 const Contraction& contraction, const LinearShape& shape, const Levels& levels) {
  if (shape.takes_whole_pieces && weights.is_scalar()) return weights;
  if (!levels.field().is_real()) return x.unit;
  const Array form = is_uneven(totals) ? totals : 1;
  return form * (largest(totals / form) * levels.precision() /
                 levels.emitter().rounding_of(contraction, shape));
}

}  // namespace

bool is_matrix_product(const Form& x, const Axes& constant, const Axes& along,
                       const Layout& layout) {
  Axes source;
  Axes weight = constant;
  for (const Scaled& term : x.terms) {
    source = joined(source, term.held.axes);
    weight = joined(weight, term.factor.axes());
  }
  const Axes summed = common(source, along);
  const Axes fresh = without(without(weight, source), along);
  if (summed.empty() || fresh.empty()) return false;
  return (layout.bits(fresh) & layout.bits(summed)) != 0 ||
         layout.pieces(joined(source, fresh)) > most_pieces ||
         (layout.bits(joined(summed, without(weight, along))) == 0 &&
          layout.pieces(summed) <= most_read);
}

Form matrix_product(const Form& x, std::span<const Movement> windows, const Form& constant,
                    const Axes& along, Forms& forms, Levels& levels) {
  Form result = forms.times(
      {.offset = viewed(x.offset, windows), .slack = viewed(x.slack, windows)}, constant, along);
  if (x.terms.empty()) return result;
  Emitter& emitter = levels.emitter();
  const Field& field = levels.field();

  // Until the end, the source's factor is only what its divisions give it.
  Scaled seen = x.terms[0];
  Scaled source{seen.held, 1};
  seen.held.axes = viewed(seen.held.axes, windows);
  seen.factor = viewed(seen.factor, windows, any_element);
  const Array weights = forms.weights_in_total(seen, constant, along, result.slack);
  if (weights.is(0)) return result;
  const Axes folded = common(along, seen.held.axes);
  const Contraction planned(emitter.layout(), source.held.axes, weights.axes(), folded, windows);
  const LinearShape shape = LinearShape::best_for(planned, emitter.degree());
  const Array totals = absolute_totals(weights, folded);
  Array factor = factor_for(weights, totals, source.held, planned, shape, levels);

  if (!shape.takes_whole_pieces || (levels.is_high(source.held) && !divides_later(shape)))
    source = levels.settled(source);
  if (field.is_real()) {
    const Real growth = largest(totals / factor);
    source = levels.with_room(source, growth);
    // Diagonals take the integer that the division would otherwise multiply by.
    if (!shape.takes_whole_pieces) factor = factor / levels.lift_of(source.held, growth);
  }
  Register product = emitter.linear(source.held, field.over(weights, factor), folded, windows);
  product.unit = source.held.unit;
  const Scaled sum{product, field.times(factor, source.factor)};
  return forms.plus(result, {{product.parts == 3 ? levels.lowered_at_once(sum) : sum}});
}

}  // namespace zinc::planning
