// Recognizes the row of totals that spreadsheets often end with.
#pragma once

#include <span>

#include "src/cli/table/options.hpp"
#include "src/cli/table/records.hpp"
#include "src/cli/table/survey.hpp"

namespace zinc::cli {

/// Whether the last row is a total of the `rows` rows that the surveys have seen. Throws if that is
/// open to doubt.
bool is_total_row(const Record& last, std::span<const Survey> above, std::uint64_t rows,
                  Notes& notes);

/// Throws if a row that is not the last calls itself a total: it would be counted twice.
void check_no_subtotal(const Record& row);

}  // namespace zinc::cli
