// Decides between a decimal point and a decimal comma.
#pragma once

#include <span>

#include "src/cli/table/options.hpp"
#include "src/cli/table/survey.hpp"

namespace zinc::cli {

/// The mark of one column, among all of its table. Throws if that is open to doubt.
Mark choose_mark(const Survey& column, std::span<const Survey> all, char delimiter,
                 std::optional<Mark> given, Notes& notes);

}  // namespace zinc::cli
