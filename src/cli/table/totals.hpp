// Recognizes the row of totals that spreadsheets often end with.
#pragma once

#include <span>

#include "src/cli/table/options.hpp"
#include "src/cli/table/records.hpp"
#include "src/cli/table/survey.hpp"

namespace zinc::cli {

inline constexpr std::string_view footer_advice =
    "pass --footer 1 to skip it, or --footer 0 to keep it as data";

/// Whether the last row is a total of the `rows` rows that the surveys have seen. Throws if it is
/// their sum, but does not say so.
bool is_total_row(const Record& last, std::span<const Survey> above, std::uint64_t rows,
                  Notes& notes);

}  // namespace zinc::cli
