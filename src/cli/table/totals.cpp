#include "src/cli/table/totals.hpp"

#include <algorithm>
#include <cmath>

#include "src/cli/console.hpp"
#include "src/cli/table/words.hpp"

namespace zinc::cli {
namespace {

/// To the digits that the cell has.
bool equals_sum(std::string_view cell, const Survey& survey) {
  return std::ranges::any_of(std::array{Mark::point, Mark::comma}, [&](Mark mark) {
    const Reading& reading = survey.reading(mark);
    const std::optional<Number> number = parse_number(cell, mark);
    return number && !reading.misfits &&
           std::abs(number->value - reading.sum) <=
               0.5L * std::pow(10.0L, -number->decimals) + 1e-14L * reading.sum_of_magnitudes;
  });
}

}  // namespace

bool is_total_row(const Record& last, std::span<const Survey> above, std::uint64_t rows,
                  Notes& notes) {
  std::size_t sums = 0;
  std::size_t long_sums = 0;
  std::size_t other_numbers = 0;
  std::uint64_t terms = 0;
  bool named = false;
  TotalLabel label = TotalLabel::none;
  for (std::size_t i = 0; i < above.size(); ++i) {
    const std::string_view cell = last.cell(i);
    if (!above[i].is_numeric() || !is_number(cell)) {
      named = named || !is_missing(cell);
      // A word that every row has sets no row apart.
      if (above[i].total_labels < rows) label = std::max(label, total_label(cell));
    } else if (!equals_sum(cell, above[i])) {
      ++other_numbers;
    } else if (above[i].reading(Mark::point).sum + above[i].reading(Mark::comma).sum != 0) {
      ++sums;
      if (above[i].numbers > 1 && std::ranges::count_if(cell, is_digit) > 2) ++long_sums;
      terms = std::max(terms, above[i].numbers);
    }
  }
  // Below prices or percentages, a row of totals has an average. Short sums match by chance.
  if (sums == 0 || (other_numbers > 0 && (label != TotalLabel::wholly || long_sums == 0)))
    return false;
  if (label != TotalLabel::none) {
    notes.push_back(fmt::format("skipped the row of totals on line {}{}; --footer 0 keeps it",
                                last.line, other_numbers > 0 ? ", though not all are sums" : ""));
    return true;
  }
  if (terms == 1) return false;
  // 1, 2, 3 is no total, and a row with a name of its own seldom is.
  if (terms > 2 && (!named || sums > 1)) {
    refuse("line {} is the sum of the rows above, so it may be their total; {}", last.line,
           footer_advice);
  }
  notes.push_back(fmt::format(
      "line {} is the sum of the rows above, and is kept as data; --footer 1 skips it", last.line));
  return false;
}

}  // namespace zinc::cli
