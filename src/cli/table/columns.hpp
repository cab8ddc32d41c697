// Picks the columns of a table, and checks their cells.
#pragma once

#include <span>

#include "src/cli/table/layout.hpp"
#include "src/cli/table/survey.hpp"

namespace zinc::cli {

struct Column {
  std::size_t index;
  std::string name;   ///< Empty without a header.
  std::string label;  ///< For messages.
  Mark mark;
  Reading reading;
  std::uint64_t missing;
};

/// Those that the options ask for, or else those of numbers. Throws at a cell that is wrong.
std::vector<Column> pick_columns(const Layout& layout, std::span<const Survey> surveys,
                                 std::uint64_t last_line, const TableOptions& options,
                                 Notes& notes);

}  // namespace zinc::cli
