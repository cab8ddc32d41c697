// A product of two values, and its sum along some axes.
#pragma once

#include "src/program/lowering/forms.hpp"

namespace zinc::planning {

/// There may be no axis, and a and b may be one.
Form product_of(Value& a, Value& b, const Axes& along, Forms& forms, Levels& levels);
/// With a as these windows lay it out.
Form product_of(const Value& a, std::span<const Movement> windows, const Form& constant,
                const Axes& along, Forms& forms, Levels& levels);

}  // namespace zinc::planning
