// What a column can expect of the parameters: how large a total, and how many digits.
#pragma once

#include <zinc/rlwe/parameters.hpp>

#include "src/cli/table/table.hpp"

namespace zinc::cli {

/// The decimals of a CKKS value that stand clear of the noise. `summed_blocks` is 0 for a fresh
/// value, and for a total the number of ciphertexts that went into it.
int clear_decimals(const ParameterSpec& spec, double scale, std::uint64_t summed_blocks);

/// Warns if the column's total could overflow, or if its digits cannot all be kept.
void warn_about_limits(SchemeId scheme, const ParameterSpec& spec, const Column& column,
                       std::uint64_t blocks);

}  // namespace zinc::cli
