#include "src/program/lowering/ports.hpp"

#include <cmath>

namespace zinc::planning {
namespace {

/// As a stored plan has it.
Array as_doubles(const Array& a) {
  return each([](Real x) -> Real { return static_cast<double>(x); }, a);
}

/// Outward, to whole steps of a power of two that is about a sixteenth of its width. A tensor holds
/// this, and should not tell of the constants.
Range coarse(const Range& range, Real least_step) {
  const Real low = lowest(range.low);
  const Real high = highest(range.high);
  const Real step = std::exp2(std::floor(std::log2(std::max((high - low) / 16, least_step))));
  return {std::floor(low / step) * step, std::ceil(high / step) * step};
}

}  // namespace

Port port_for(const NamedInput& input, const Levels& levels) {
  Port port{input.name, input.shape, input.range};
  if (!levels.field().is_real()) return port;
  port.centre = as_doubles(input.range.middle());
  Array radius = input.range.reach(port.centre);
  // Columns that are much alike share a unit, and so can be added with no weights.
  if (highest(radius) <= 8 * lowest(radius)) radius = highest(radius);
  port.unit = as_doubles(radius * ((1 + 0x1p-50L) / levels.waterline()));
  port.error = largest(port.unit) * levels.emitter().bounds().fresh(2 * levels.waterline()).error();
  return port;
}

std::pair<Port, Register> port_for(const std::string& name, const Shape& shape, const Names& names,
                                   const Axes& axes, const Value& value, Forms& forms,
                                   Levels& levels) {
  const Field& field = levels.field();
  const Range hull = value.range.hull();
  const Real reach = largest(hull.reach());
  Port port{.name = name,
            .shape = shape,
            .range = coarse(hull, field.is_real() ? std::max(reach * 0x1p-50L, 0x1p-1000L) : 1),
            .packings = {{{{names}}}}};
  if (field.is_real()) {
    port.centre = port.range.middle();
  } else if (2 * reach >= static_cast<Real>(field.t().value())) {
    port.centre = hull.low.scalar() + std::floor((hull.high.scalar() - hull.low.scalar()) / 2);
  }

  Scaled x = forms.gathered(value.form, {value.range, port.centre, axes, axes});
  // No new level is worth its prime, but one that is there makes the reply smaller.
  const Chain& chain = levels.emitter().chain();
  while (x.held.level < chain.size() && levels.is_high(x.held)) x = levels.lowered(x);
  x = x.held.parts == 3 ? levels.raised(x) : x;
  const Register held = levels.emitter().relinearized(x.held);
  port.unit = field.is_real() ? as_doubles(x.factor) : x.factor;
  if (!field.is_real()) return {port, held};

  // Decoding, the rounding of the unit, and that of the result.
  const Real unit = x.factor.scalar();
  port.error = largest(value.form.slack) +
               std::abs(unit) * (held.bound.error() + Bounds::of_doubles * held.bound.size()) +
               std::abs(port.unit.scalar() - unit) * held.bound.size() + 0x1p-53L * reach;
  port.error = static_cast<double>(port.error * (1 + 0x1p-50L));
  return {port, held};
}

}  // namespace zinc::planning
