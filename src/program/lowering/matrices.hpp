// A value times a constant matrix, as a `linear` instruction.
#pragma once

#include "src/program/lowering/forms.hpp"

namespace zinc::planning {

/// Whether that is the way for the sum of x times a constant. The other way multiplies element by
/// element, which needs other bits for the result's axes than for the summed ones.
bool is_matrix_product(const Form& x, const Axes& constant, const Axes& along,
                       const Layout& layout);

/// The sum of x, as these windows lay it out, times the constant. x has one term at most.
Form matrix_product(const Form& x, std::span<const Movement> windows, const Form& constant,
                    const Axes& along, Forms& forms, Levels& levels);

}  // namespace zinc::planning
