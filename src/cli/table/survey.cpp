#include "src/cli/table/survey.hpp"

#include <algorithm>
#include <cmath>

namespace zinc::cli {

void Survey::add(std::uint64_t line, std::string_view text) {
  const auto remember = [&](std::optional<Cell>& first) {
    if (!first) first = Cell{line, std::string(text)};
  };
  const bool has_mark = text.find_first_of(".,") != std::string_view::npos;
  const std::optional<Number> point = parse_number(text, Mark::point);
  const std::array numbers{point, has_mark ? parse_number(text, Mark::comma) : point};
  if (!numbers[0] && !numbers[1]) {
    remember(bad_);
    if (!text.empty()) ++(is_missing_value(text) ? missing_ : texts_);
    return;
  }

  ++numbers_;
  plain_integer_ = plain_integer_ || !has_mark;
  if (numbers[0] && numbers[1] && has_mark) remember(ambiguous_);
  for (std::size_t i = 0; i < 2; ++i) {
    Reading& reading = readings_[i];
    const std::optional<Number>& number = numbers[i];
    if (!number) {
      remember(reading.misfit);
      continue;
    }
    if (number->grouped) remember(reading.grouped);
    if (!number->whole) remember(reading.fraction);
    const double magnitude = std::abs(number->value);
    if (magnitude > reading.largest) {
      reading.largest = magnitude;
      reading.largest_cell = {line, std::string(text)};
    }
    reading.sum += number->value;
    reading.sum_of_magnitudes += magnitude;
    reading.decimals = std::max(reading.decimals, number->decimals);
  }
}

}  // namespace zinc::cli
