// Numbers that can be the names of columns: years, months and other periods.
#pragma once

#include <span>
#include <string_view>

namespace zinc::cli {

/// 2024, 202403, 20240331, 20241 for a quarter, 2024.03 or 03.2024.
bool is_period(std::string_view cell);

/// What the numbers of a row look like, from left to right.
enum class Sequence {
  none,
  rising,           ///< Whole numbers in rising order, such as 30, 60, 90 days
  even,             ///< Three or more in equal steps, such as sizes, or the months 1.24, 2.24, 3.24
  counting,         ///< 1, 2, 3, or months and quarters that start again at 1
  periods,          ///< One period, or several in any order
  ordered_periods,  ///< Several, each after the last or each before it
  steady_periods,   ///< The same, evenly spaced and at most a decade apart
};

Sequence sequence_of(std::span<const std::string_view> numbers);

}  // namespace zinc::cli
