// Finds the delimiter, the title and the header from the first rows of a table.
#pragma once

#include "src/cli/table/options.hpp"
#include "src/cli/table/records.hpp"

namespace zinc::cli {

struct Layout {
  Dialect dialect;
  std::optional<Record> header;
  std::uint64_t first_data_line = 0;
  std::size_t width = 0;         ///< The columns that may hold something.
  std::size_t cells_in_row = 0;  ///< The same, with the empty ones that delimiters at the end make.
};

Layout detect_layout(const Source& source, const TableOptions& options, Notes& notes);

}  // namespace zinc::cli
