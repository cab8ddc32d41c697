// Finds where a table's title ends.
#pragma once

#include "src/cli/table/roles.hpp"

namespace zinc::cli {

/// Whether empty rows lie between all of the first rows, and so mean nothing.
bool is_double_spaced(const Sample& sample);

/// The first row below the title, and what it is. The sample must have a row.
std::pair<std::size_t, Role> find_top(const Sample& sample);

}  // namespace zinc::cli
