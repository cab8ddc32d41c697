#include "src/cli/table/table.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "src/cli/console.hpp"
#include "src/cli/table/totals.hpp"

namespace zinc::cli {
namespace {

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

Mark other(Mark mark) { return mark == Mark::point ? Mark::comma : Mark::point; }

/// Whether some column has a number that only this mark explains.
bool is_attested(Mark mark, std::span<const Survey> surveys) {
  return std::ranges::any_of(surveys, [&](const Survey& survey) {
    return survey.is_numeric() && survey.reading(other(mark)).misfit &&
           !survey.reading(mark).misfit;
  });
}

}  // namespace

Table::Table(std::unique_ptr<Source> source, const TableOptions& options)
    : source_(std::move(source)), layout_(detect_layout(*source_, options, notes_)) {
  const std::vector<Survey> surveys = survey(options);
  if (!layout_.header && !options.header && layout_.width > 1) {
    notes_.push_back(fmt::format("read line {} as data; --header yes takes it as the names",
                                 layout_.first_data_line));
  }
  for (const std::size_t index : select(surveys, options)) {
    check_cells(index, surveys[index]);
    const Mark mark = choose_mark(index, surveys, options);
    const Column& column =
        columns_.emplace_back(Column{index, layout_.header ? layout_.header->cells[index] : "",
                                     label(index), mark, surveys[index].reading(mark)});
    if (std::isinf(column.reading.largest)) {
      refuse("line {}: {} is too large for any scheme", column.reading.largest_cell.line,
             in_quotes(column.reading.largest_cell.text));
    }
    if (layout_.header && layout_.dialect.encoding.guessed && !is_ascii(column.name)) {
      refuse(
          "line {}: the file is not UTF-8, and the name {} depends on its code page; pass "
          "--encoding, "
          "such as --encoding windows-1252",
          layout_.header->line, in_quotes(column.name));
    }
  }
}

void Table::check_width(const Record& row) const {
  const auto beyond = std::span(row.cells).subspan(std::min(layout_.width, row.cells.size()));
  if (row.cells.size() <= layout_.cells_in_row && std::ranges::all_of(beyond, &std::string::empty))
    return;
  refuse(
      "line {} has {} cells, but the table has {} columns; put quotes around a cell with the "
      "delimiter in it, or check --delimiter and --skip-lines",
      row.line, row.cells.size(), layout_.width);
}

std::vector<Survey> Table::survey(const TableOptions& options) {
  std::vector<Survey> surveys(layout_.width);
  std::uint64_t first_gap = 0;
  const auto add = [&](const Record& row) {
    check_width(row);
    for (std::size_t i = 0; i < surveys.size(); ++i) surveys[i].add(row.line, row.cell(i));
    if (row.after_gap && rows_ > 0 && first_gap == 0) first_gap = row.line - 1;
    last_line_ = row.line;
    ++rows_;
  };

  // Rows wait here until it is clear that they are not among the last.
  std::deque<Record> waiting;
  RecordReader reader(*source_, layout_.dialect);
  Progress progress("checking rows", 0);
  for (Record row; reader.next(row); progress.update(rows_)) {
    if (row.line < layout_.first_data_line) continue;
    waiting.push_back(row);
    if (waiting.size() <= options.footer.value_or(1)) continue;
    if (options.footer != 0U) check_no_subtotal(waiting.front());
    add(waiting.front());
    waiting.pop_front();
  }
  if (!options.footer && !waiting.empty() && !is_total_row(waiting.front(), surveys, rows_, notes_))
    add(waiting.front());
  if (rows_ == 0) refuse("line {}: no row is left above the footer", layout_.first_data_line);
  // In a single column, an empty row and an empty cell look the same.
  if (first_gap != 0 && layout_.width == 1)
    notes_.push_back(fmt::format("skipped empty rows, the first on line {}", first_gap));
  return surveys;
}

std::string Table::label(std::size_t index) const {
  if (layout_.header && !layout_.header->cells[index].empty())
    return in_quotes(layout_.header->cells[index]);
  return std::to_string(index + 1);
}

std::size_t Table::find(const std::string& wanted) const {
  if (layout_.header) {
    const std::vector<std::string>& names = layout_.header->cells;
    if (std::ranges::count(names, wanted) > 1) {
      refuse("line {}: several columns are named {}; give --column the position, from 1",
             layout_.header->line, in_quotes(wanted));
    }
    const auto named = std::ranges::find(names, wanted);
    if (named != names.end()) return static_cast<std::size_t>(named - names.begin());
  }
  std::vector<std::string> labels;
  for (std::size_t i = 0; i < layout_.width; ++i) {
    if (wanted == std::to_string(i + 1)) return i;
    labels.push_back(label(i));
  }
  refuse("there is no column {}; the columns are {}{}", in_quotes(wanted), fmt::join(labels, ", "),
         layout_.dialect.encoding.guessed ? ". The file is not UTF-8, so names may need --encoding"
                                          : "");
}

std::vector<std::size_t> Table::select(std::span<const Survey> surveys,
                                       const TableOptions& options) {
  std::vector<std::size_t> chosen;
  for (const std::string& wanted : options.columns) {
    const std::size_t index = find(wanted);
    if (std::ranges::count(chosen, index) == 0) chosen.push_back(index);
  }
  std::vector<std::string> left_out;
  for (std::size_t i = 0; i < surveys.size(); ++i) {
    const bool named = layout_.header && !layout_.header->cells[i].empty();
    if (options.columns.empty() && surveys[i].is_numeric()) {
      chosen.push_back(i);
    } else if (std::ranges::count(chosen, i) == 0 && (named || !surveys[i].is_empty())) {
      left_out.push_back(fmt::format("{} ({})", label(i),
                                     !options.columns.empty() ? "not asked for"
                                     : surveys[i].is_empty()  ? "empty"
                                                              : "not numbers"));
    }
  }
  // Some cell of the last column then explains why nothing was found.
  if (chosen.empty()) {
    std::size_t last = surveys.size() - 1;
    while (last > 0 && surveys[last].is_empty()) --last;
    chosen.push_back(last);
  }
  if (!left_out.empty())
    notes_.push_back(fmt::format("left out column{} {}", left_out.size() > 1 ? "s" : "",
                                 fmt::join(left_out, ", ")));
  return chosen;
}

void Table::check_cells(std::size_t index, const Survey& survey) const {
  const std::optional<Cell>& bad = survey.bad();
  if (!bad) return;
  const std::string where = layout_.width == 1 ? "" : ", column " + label(index);
  const std::string what =
      bad->text.empty()
          ? "the cell is empty"
          : in_quotes(bad->text) +
                (is_missing_value(bad->text) ? " is not a finite number" : " is not a number");
  std::string way_out = layout_.width == 1 ? "" : ", or pick other columns with --column";
  if (bad->line == layout_.first_data_line && !layout_.header)
    way_out += "; if that line is the header, pass --header yes";
  if (bad->line == last_line_ && rows_ > 1) way_out += "; if that line is no data, pass --footer 1";
  refuse("line {}{}: {}; correct it{}", bad->line, where, what, way_out);
}

Mark Table::choose_mark(std::size_t index, std::span<const Survey> surveys,
                        const TableOptions& options) {
  const Survey& survey = surveys[index];
  const std::optional<Cell>& not_point = survey.reading(Mark::point).misfit;
  const std::optional<Cell>& not_comma = survey.reading(Mark::comma).misfit;
  if (options.mark) {
    if (const std::optional<Cell>& misfit = survey.reading(*options.mark).misfit) {
      refuse("line {}: {} is not a number with --decimal {}", misfit->line, in_quotes(misfit->text),
             static_cast<char>(*options.mark));
    }
    return *options.mark;
  }
  if (not_point && not_comma) {
    refuse(
        "line {}: {} needs a decimal comma, but {} on line {} needs a decimal point; write them "
        "alike",
        not_point->line, in_quotes(not_point->text), in_quotes(not_comma->text), not_comma->line);
  }

  Mark mark = not_point ? Mark::comma : Mark::point;
  const std::optional<Cell>& doubt = survey.ambiguous();
  if (doubt && !not_point && !not_comma) {
    // Decimals are either all written out or vary in number. So 1.234 beside 567 suggests
    // thousands.
    const char delimiter = layout_.dialect.delimiter;
    const bool plain_decimals = !survey.reading(Mark::point).grouped &&
                                !survey.has_plain_integer() &&
                                (delimiter == ',' || delimiter == no_delimiter);
    const bool point = is_attested(Mark::point, surveys);
    const bool comma = is_attested(Mark::comma, surveys);
    if (point == comma && (comma || !plain_decimals)) {
      refuse(
          "line {}: {} has either three decimals or a thousands separator; name the decimal mark "
          "with --decimal . or --decimal ,",
          doubt->line, in_quotes(doubt->text));
    }
    mark = comma ? Mark::comma : Mark::point;
  }
  const std::optional<Cell>& example = doubt       ? doubt
                                       : not_point ? not_point
                                                   : survey.reading(mark).grouped;
  if (example && (mark == Mark::comma || survey.reading(mark).grouped || !not_comma)) {
    notes_.push_back(fmt::format("read {} on line {} as {}", in_quotes(example->text),
                                 example->line, parse_number(example->text, mark).value().value));
  }
  return mark;
}

void Table::read(std::uint64_t count,
                 const std::function<void(std::uint64_t, std::span<const Number>)>& visit) const {
  RecordReader reader(*source_, layout_.dialect);
  std::vector<Number> numbers(columns_.size());
  Record row;
  for (std::uint64_t done = 0; done < std::min(count, rows_);) {
    if (!reader.next(row)) refuse("the file changed while it was read");
    if (row.line < layout_.first_data_line) continue;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const std::optional<Number> number =
          parse_number(row.cell(columns_[i].index), columns_[i].mark);
      if (!number) refuse("the file changed while it was read");
      numbers[i] = *number;
    }
    visit(row.line, numbers);
    ++done;
  }
}

Table open_table(const std::string& path, const TableOptions& options) {
  Table table = about_file(path, [&] { return Table(open_source(path), options); });
  for (const std::string& text : table.notes()) note(text);
  return table;
}

}  // namespace zinc::cli
