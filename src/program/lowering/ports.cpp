#include "src/program/lowering/ports.hpp"

#include <cmath>

namespace zinc::planning {
namespace {

/// As a stored plan has it.
Array as_doubles(const Array& a) {
  return each([](Real x) -> Real { return static_cast<double>(x); }, a);
}

}  // namespace

/// Outward, to whole steps of a power of two.
Range shown_range(const Range& range, Word t) {
  const Real low = lowest(range.low);
  const Real high = highest(range.high);
  const Real least = t == 0 ? std::max(std::max(-low, high) * 0x1p-50L, 0x1p-1000L) : 1;
  for (Real step = std::exp2(std::floor(std::log2(std::max((high - low) / 16, least))));;
       step /= 2) {
    const Real first = std::floor(low / step) * step;
    const Real last = std::ceil(high / step) * step;
    if (t == 0 || step == 1 || last - first < static_cast<Real>(t)) return {first, last};
  }
}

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

std::pair<Port, Register> port_for(const std::string& name, const Shape& shape,
                                   const std::vector<Movement>& views, const Axes& axes,
                                   const Value& value, Forms& forms, Levels& levels) {
  const Field& field = levels.field();
  Port port{.name = name,
            .shape = shape,
            .range = shown_range(value.range, field.is_real() ? 0 : field.t().value()),
            .packings = {{views}}};
  if (field.is_real()) port.centre = port.range.middle();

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
               std::abs(port.unit.scalar() - unit) * held.bound.size() +
               0x1p-53L * largest(value.range.reach());
  port.error = static_cast<double>(port.error * (1 + 0x1p-50L));
  return {port, held};
}

}  // namespace zinc::planning
