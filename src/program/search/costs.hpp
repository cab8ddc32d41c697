// What a circuit takes: keys, bytes, memory and time.
#pragma once

#include <zinc/program/plan.hpp>

#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

// The circuit comes from the planner, and has its primes.

KeyRequest keys_for(const Circuit& circuit, const ParameterSpec& spec);

/// An upper bound on the random polynomials that its keys, its inputs and one run add as noise.
Real noise_sources(const Circuit& circuit, const ParameterSpec& spec);

/// Of a first run on one thread, by counting transforms and passes over rows.
double seconds_for(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec);

/// What the planner makes least: the time of a run, some for making the keys and the inputs,
/// and more the larger those inputs are.
double expense_of(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec);

/// What a run on one thread holds at its peak, beyond its keys and inputs.
std::uint64_t working_memory(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec);

}  // namespace zinc::planning
