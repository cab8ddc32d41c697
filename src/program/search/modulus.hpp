// Pass 10. The primes below the last level, and the special ones.
#pragma once

#include "src/program/lowering/lowering.hpp"

namespace zinc::planning {

/// A circuit that can run, and its parameters.
struct Finished {
  Circuit circuit;
  ParameterSpec spec;
  double expense;
  std::vector<std::optional<Outcome>> outcomes;
};

/// It leaves out the instructions that no output needs. For a chain that is open, it chooses the
/// rest of the modulus. Throws OutOfReach if that is not secure, or if an existing modulus is too
/// small.
Finished finished(Lowered lowered, const Attempt& attempt, const Bounds& bounds, Chain& chain,
                  std::span<const NamedOutput> outputs);

}  // namespace zinc::planning
