// The time that a circuit takes. It comes from the planner, and has its primes.
#pragma once

#include <zinc/rlwe/parameters.hpp>

#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

/// Of a first run on one thread, by counting transforms and passes over rows.
double seconds_for(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec);

/// What the planner makes least: the time of a run, some for making the keys and the inputs,
/// and more the larger those inputs are.
double expense_of(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec);

}  // namespace zinc::planning
