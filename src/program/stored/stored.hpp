// Plans, contracts and tensors in the stored format.
#pragma once

#include "src/program/objects.hpp"

namespace zinc::planning {

/// The plan that loading these choices would give. Its id is their hash.
template <Scheme S>
zinc::Plan<S> as_stored(const Parameters<S>& parameters, const Choices& choices);

/// The costs that are sizes of stored objects. Its memory is that of the keys and the inputs.
template <Scheme S>
PlanCosts sizes_of(const Choices& choices, const Context<S>& context);

}  // namespace zinc::planning
