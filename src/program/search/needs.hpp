// The keys that a circuit uses, and the noises that it makes. It comes from the planner, and has
// its primes.
#pragma once

#include <zinc/rlwe/keys.hpp>
#include <zinc/rlwe/parameters.hpp>

#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

KeyRequest keys_for(const Circuit& circuit, const ParameterSpec& spec);

/// An upper bound on the random polynomials that its keys, its inputs and one run add as noise.
Real noise_sources(const Circuit& circuit, const ParameterSpec& spec);

}  // namespace zinc::planning
