// Finds the encoding and the delimiter from the first rows of a table.
#pragma once

#include <span>

#include "src/cli/table/options.hpp"
#include "src/cli/table/records.hpp"

namespace zinc::cli {

using Sample = std::vector<Record>;

/// The first rows, as far as they can be read. The full pass reports what stops them.
Sample read_sample(const Source& source, const Dialect& dialect);

/// The most common number of cells among the rows with a number, or 0 if there are none.
std::size_t usual_width(std::span<const Record> rows);

Dialect detect_dialect(const Source& source, const TableOptions& options);

}  // namespace zinc::cli
