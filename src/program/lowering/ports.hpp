// How inputs become phases, and phases outputs.
#pragma once

#include "src/program/lowering/forms.hpp"

namespace zinc::planning {

/// What a circuit leaves of a CKKS output's accuracy, so that the reply can do without its low
/// bits.
inline constexpr Real share_of_reply = 1 / 64.0L;

/// The range that an output tensor shows: wider than the true one by an eighth at most, so that it
/// does not tell of the constants. For integers it has fewer than t values, if the true one has.
Range shown_range(const Range& range, Word t);

/// In CKKS the client centres each column, and scales it to the waterline. It has no packing yet.
Port port_for(const NamedInput& input, const Levels& levels);

/// `views` lead from the axes of the shape to the dimensions, which are `axes`.
std::pair<Port, Register> port_for(const std::string& name, const Shape& shape,
                                   const std::vector<Movement>& views, const Axes& axes,
                                   const Value& value, Forms& forms, Levels& levels);

}  // namespace zinc::planning
