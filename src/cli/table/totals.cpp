#include "src/cli/table/totals.hpp"

#include <algorithm>
#include <cmath>

#include "src/cli/console.hpp"

namespace zinc::cli {
namespace {

constexpr std::array<std::string_view, 19> labels{
    "total",     "totals", "subtotal", "grand total", "sum",    "summe",  "gesamt",
    "insgesamt", "somme",  "suma",     "soma",        "totale", "totaal", "summa",
    "razem",     "Итого",  "合计",     "合計",        "Σ"};

/// "Total", or "North Total" as a spreadsheet labels a subtotal.
bool ends_with_label(std::string_view cell) {
  return std::ranges::count(labels, lowered(cell.substr(cell.rfind(' ') + 1))) > 0 &&
         (cell.find(' ') == std::string_view::npos || lowered(cell).ends_with("total"));
}

/// "Total", "Sum:" or "Total 2024", but not "Totally".
bool starts_with_label(std::string_view cell) {
  const std::string text = lowered(cell);
  return std::ranges::any_of(labels, [&](std::string_view label) {
    return text.starts_with(label) &&
           (text.size() == label.size() || text[label.size()] == ' ' || text[label.size()] == ':');
  });
}

/// To the digits that the cell has.
bool equals_sum(std::string_view cell, const Survey& survey) {
  return std::ranges::any_of(std::array{Mark::point, Mark::comma}, [&](Mark mark) {
    const Reading& reading = survey.reading(mark);
    const std::optional<Number> number = parse_number(cell, mark);
    return number && !reading.misfit &&
           std::abs(number->value - reading.sum) <=
               0.5L * std::pow(10.0L, -number->decimals) + 1e-14L * reading.sum_of_magnitudes;
  });
}

}  // namespace

bool is_total_row(const Record& last, std::span<const Survey> above, std::uint64_t rows,
                  Notes& notes) {
  if (rows == 0) return false;
  std::size_t sums = 0;
  std::size_t other_numbers = 0;
  bool named = false;
  for (std::size_t i = 0; i < above.size(); ++i) {
    const std::string_view cell = last.cell(i);
    if (above[i].is_numeric() && is_number(cell)) {
      const bool sum = equals_sum(cell, above[i]);
      sums += sum && above[i].reading(Mark::point).sum + above[i].reading(Mark::comma).sum != 0
                  ? 1U
                  : 0U;
      other_numbers += sum ? 0U : 1U;
    } else {
      named = named || !cell.empty();
    }
  }
  const bool adds_up = sums > 0 && other_numbers == 0;
  const auto label = std::ranges::find_if(last.cells, [](std::string_view cell) {
    return starts_with_label(cell) || ends_with_label(cell);
  });
  if (label != last.cells.end() && adds_up) {
    notes.push_back(
        fmt::format("skipped the row of totals on line {}; --footer 0 keeps it", last.line));
    return true;
  }
  constexpr std::string_view way_out =
      "pass --footer 1 to skip it, or --footer 0 to keep it as data";
  if (label != last.cells.end()) {
    refuse("line {} says {}, but is not the sum of the rows above; {}", last.line,
           in_quotes(*label), way_out);
  }
  if (!adds_up || rows == 1) return false;
  // 1, 2, 3 is no total, and a row with a name of its own seldom is.
  if (rows > 2 && (!named || sums > 1)) {
    refuse("line {} is the sum of the rows above, so it may be their total; {}", last.line,
           way_out);
  }
  notes.push_back(fmt::format(
      "line {} is the sum of the rows above, and is kept as data; --footer 1 skips it", last.line));
  return false;
}

void check_no_subtotal(const Record& row) {
  for (const std::string& cell : row.cells) {
    if (!ends_with_label(cell)) continue;
    refuse(
        "line {} says {}, so its numbers may be counted twice; remove the row, pass --footer N to "
        "skip the last N rows, or --footer 0 to keep all",
        row.line, in_quotes(cell));
  }
}

}  // namespace zinc::cli
