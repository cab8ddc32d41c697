// Chooses the back end.
#pragma once

#include <vector>

#include "ntt/kernels.hpp"

namespace zinc::ntt {

/// The back ends that this CPU can run, slowest first.
std::vector<const Backend*> usable_backends();

/// The one that ZINC_BACKEND names, or else the fastest.
const Backend& active_backend();

/// The active back end if its kernels take rows of this length, or else the portable one.
const Backend& backend_for(size_t length);

/// For tests: objects made from now on use this back end. Null restores the usual choice.
void override_backend(const Backend* backend);

}  // namespace zinc::ntt
