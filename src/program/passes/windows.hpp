// Pass 7. Windows that a constant multiplies are never laid out: they become a part of its matrix.
// Those of an input can also be left to the client, who then sends more and spares the server its
// rotations.
#pragma once

#include "src/program/passes/dimensions.hpp"

namespace zinc::planning {

Dimensioned with_windows_fused(Dimensioned program);

/// That, with none of its inputs' windows left to the client, with those along the rows,
/// and with all. Only the ways that differ are there.
std::vector<Dimensioned> ways_with_windows(const Dimensioned& program);

}  // namespace zinc::planning
