// What one cell says: an amount, that it is missing, or something else.
#pragma once

#include "src/cli/table/number.hpp"

namespace zinc::cli {

/// The DR or CR that some banks write in place of a sign.
enum class Side { none, debit, credit };

/// A numeral and what stands around it, as in "-$1,200.50" or "110 b". It points into the cell.
struct Amount {
  std::string_view numeral;
  std::optional<Sign> sign = {};
  Side side = Side::none;
  std::string_view currency = {};
  bool currency_in_front = false;
  /// A statistics office's remark on the value, such as p for provisional.
  std::string_view flag = {};

  [[nodiscard]] std::optional<Number> read(Mark mark) const {
    return parse_numeral(numeral, mark, sign.value_or(Sign::plus));
  }
};

/// Fails if there is no digit, or something unknown around the digits. It leaves them unchecked.
std::optional<Amount> split_amount(std::string_view cell);

std::optional<Number> parse_number(std::string_view cell, Mark mark);

/// With either mark.
bool is_number(std::string_view cell);

/// Empty, or one of the ways to say so: NA, NULL, a dash, a colon.
bool is_missing(std::string_view cell);

/// Infinity, or a spreadsheet's error such as #DIV/0!. No total can leave those out.
bool is_not_finite(std::string_view cell);

/// Of text: a day or a time, with its month in digits or in letters.
bool is_date(std::string_view cell);

/// Of text: like a number with a slip in it. 9O0, 12x and <5 are, but not 2024Q1, 15-64 or x1.
bool is_slip(std::string_view cell);

}  // namespace zinc::cli
