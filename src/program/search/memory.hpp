// What a run holds. The circuit comes from the planner, and has its primes.
#pragma once

#include <zinc/rlwe/parameters.hpp>

#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

/// The constants of an instruction that are encoded, and are not just numbers.
double plaintexts_of(const Layout& layout, const Instruction& own);
/// The share of a matrix's weights that are not zero.
double density_of(const Array& weight);
/// What an instruction's encoded constants take.
double kept_bytes(const Layout& layout, const Instruction& own, SchemeId scheme,
                  const ParameterSpec& spec);

/// What a run on one thread holds at its peak, beyond its keys and inputs.
std::uint64_t working_memory(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec);

}  // namespace zinc::planning
