// Numbers as people write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <zinc/rlwe/scheme.hpp>

namespace zinc::cli {

/// The decimal mark. The other of the two, a space or an apostrophe may group the digits.
enum class Mark : char { point = '.', comma = ',' };

struct Number {
  /// Infinite if it is beyond every double.
  double value = 0;
  /// The exact value, if it is a whole number that fits.
  std::optional<std::int64_t> integer = {};
  bool whole = false;
  /// The digits after the mark, once any exponent is written out.
  int decimals = 0;
  bool grouped = false;
};

std::optional<Number> parse_number(std::string_view text, Mark mark);

/// The number for BFV or BGV. Throws, with the line, if it is no integer of 64 bits.
std::int64_t as_integer(const Number& number, std::uint64_t line);

/// The number as a scheme takes it.
template <Scheme S>
typename S::Value as_value(const Number& number, [[maybe_unused]] std::uint64_t line) {
  if constexpr (IntegerScheme<S>) {
    return as_integer(number, line);
  } else {
    return number.value;
  }
}

/// With either mark.
bool is_number(std::string_view text);

/// NaN, infinity, and what spreadsheets put where a number is missing.
bool is_missing_value(std::string_view text);

/// ASCII letters in lower case.
std::string lowered(std::string_view text);

}  // namespace zinc::cli
