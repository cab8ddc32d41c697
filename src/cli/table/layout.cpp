#include "src/cli/table/layout.hpp"

#include <algorithm>

#include "src/cli/console.hpp"
#include "src/cli/table/cell.hpp"
#include "src/cli/table/periods.hpp"
#include "src/cli/table/roles.hpp"
#include "src/cli/table/words.hpp"

namespace zinc::cli {
namespace {

/// A title block has no more lines with a number than this.
constexpr std::size_t most_title_values = 20;

bool is_double_spaced(const Sample& sample) {
  return sample.size() > 2 &&
         std::all_of(sample.begin() + 1, sample.begin() + std::min(std::ssize(sample), 20L),
                     [](const Record& row) { return row.after_gap; });
}

/// A row that may be the header, and the test of whether those above it are only a title.
class Candidate {
 public:
  /// The body must be the rows below it.
  Candidate(const Sample& sample, const Body& body, std::size_t index)
      : sample_(sample),
        body_(body),
        index_(index),
        row_(sample[index]),
        contrast_(body.contrast(index)),
        after_gap_(row_.after_gap && !is_double_spaced(sample)) {}

  [[nodiscard]] Role role() const { return contrast_.role; }
  [[nodiscard]] bool has_numbers() const { return !contrast_.numbers.empty(); }

  [[nodiscard]] bool has_only_title_above() const {
    if (contrast_.words == 0 && !has_numbers()) return false;
    bool in_table = false;
    for (std::size_t i = 0; i < index_; ++i) {
      const Record& above = sample_[i];
      if (above.cell(0).starts_with("# ") && above.filled() != row_.filled()) continue;
      const Contrast found = body_.contrast(i);
      if (found.role == Role::names || found.role == Role::periods) {
        if (!outranks(above, found)) return false;
        in_table = in_table || (above.extent() >= row_.extent() && !is_title_key(above.cell(0)));
      } else if (found.role == Role::values) {
        if (in_table || !is_title_entry(above, found)) return false;
      } else if (!after_gap_ && above.filled() >= row_.filled() && !is_clear()) {
        return false;
      }
    }
    return true;
  }

 private:
  /// Two usual names, or as much.
  [[nodiscard]] bool is_clear() const { return role() == Role::names && contrast_.weight() >= 4; }

  /// For a row with a value in it, such as "Balance,500". A mistake here would drop that value.
  [[nodiscard]] bool is_title_entry(const Record& above, const Contrast& found) const {
    const bool narrower = above.extent() < row_.extent() && above.filled() < row_.filled();
    const bool keyed = is_title_key(above.cell(0)) || std::ranges::all_of(found.numbers, is_period);
    if (above.extent() > row_.cells.size() && index_ <= 2 && !found.has_date)
      return after_gap_ && contrast_.weight() > 1;
    if (found.has_date && !narrower) return false;
    if (narrower) return contrast_.weight() > 1 && (after_gap_ || is_clear() || keyed);
    return keyed && !is_number(above.cell(0)) &&
           (is_clear() || (after_gap_ && contrast_.weight() > 1));
  }

  /// For a row that could be the header too. A mistake here would make names of data.
  [[nodiscard]] bool outranks(const Record& above, const Contrast& found) const {
    if (above.cells == row_.cells) return false;
    if (!found.numbers.empty() && (above.filled() >= row_.filled() || role() != Role::names))
      return is_title_entry(above, found);
    if (above.extent() > std::max(row_.cells.size(), body_.extent())) return true;
    const bool fuller = above.filled() < row_.filled();
    const bool names = role() == Role::names;
    if (found.distinct < contrast_.distinct &&
        (fuller || (names && !is_unit(row_.cell(row_.extent() - 1)))))
      return true;
    if (fuller && names && contrast_.numbers.size() != 1 &&
        (contrast_.distinct > 1 || contrast_.weight() > contrast_.words ||
         (above.extent() == 1 && found.usual_amounts == 0))) {
      return true;
    }
    const bool heavier = contrast_.weight() > found.weight();
    if (!after_gap_)
      return heavier && is_clear() && (contrast_.usual_amounts > 0 || !body_.gives_units(index_));
    if (role() != Role::names && contrast_.weight() < 2) return false;
    return contrast_.weight() >= found.weight() || found.usual_names == 0 ||
           (index_ > 1 && found.usual_amounts == 0);
  }

  const Sample& sample_;
  const Body& body_;
  std::size_t index_;
  const Record& row_;
  Contrast contrast_;
  bool after_gap_;
};

/// The first row below the title, and what it is.
std::pair<std::size_t, Role> find_top(const Sample& sample) {
  std::optional<std::pair<std::size_t, Role>> top;
  Body body(sample);
  for (std::size_t i = 0, values = 0; i < sample.size() && values <= most_title_values; ++i) {
    body.pop();
    const Candidate row(sample, body, i);
    const bool may_name = row.role() == Role::names || row.role() == Role::periods;
    if (top ? may_name && body.extent() > 0 && row.has_only_title_above()
            : row.role() != Role::caption) {
      top = {i, row.role()};
    }
    if (row.has_numbers()) ++values;
  }
  return top.value_or(std::pair{sample.size() - 1, Role::values});
}

/// Reports a file with nothing to add up. Whatever ended the sample early is the cause, so it
/// speaks first.
[[noreturn]] void refuse_no_rows(const Source& source, const Dialect& dialect,
                                 const Sample& sample) {
  RecordReader reader(source, dialect);
  Record row;
  for (std::size_t i = 0; i <= sample.size() && reader.next(row); ++i) continue;
  if (sample.empty())
    refuse("line {}: the file is empty; it needs at least one number", dialect.skipped_lines + 1);
  refuse("line {}: {} is not a finite number, and no row of numbers follows it", sample.back().line,
         in_quotes(sample.back().cell(0)));
}

bool has_header(Role role, std::uint64_t line, const TableOptions& options) {
  if (options.header) return *options.header;
  if (role == Role::periods) {
    refuse(
        "line {} is either a header of numbers, such as years, or data; pass --header yes or "
        "--header no",
        line);
  }
  return role == Role::names;
}

/// Numbers with no label, where the names or the numbers are periods.
bool may_be_second_header(const Record& header, const Record& row, const Contrast& contrast) {
  if (contrast.role != Role::periods || !row.cell(0).empty()) return false;
  const Sequence sequence = sequence_of(contrast.numbers);
  return std::ranges::any_of(header.cells, is_number) ||
         (sequence >= Sequence::periods && contrast.numbers.size() > 1) ||
         (sequence == Sequence::counting && contrast.numbers.size() > 2);
}

std::string first_row_advice(const Layout& layout, const Contrast& first, const Record& row) {
  if (!layout.header) {
    if (first.has_date || (first.words <= first.numbers.size() && first.usual_names == 0))
      return "";
    return ". If that line is no data but the names, which are not hidden, say so with --header";
  }
  const Record& header = *layout.header;
  const bool under_title = is_title_key(header.cell(0)) && !is_column_name(header.cell(0));
  if (under_title && first.role == Role::names && first.numbers.empty())
    return fmt::format(". If line {} is a title, pass --skip-lines {}", header.line, row.line - 1);
  return fmt::format(". The names are on line {}", header.line);
}

/// R writes no name for the column of its rows' names.
bool lacks_first_name(const Layout& layout, std::span<const Record> rows) {
  const Record& header = *layout.header;
  return header.starts_quoted &&
         std::ranges::all_of(rows,
                             [&](const Record& row) {
                               return row.starts_quoted &&
                                      row.cells.size() == header.cells.size() + 1 &&
                                      !row.cells.back().empty();
                             }) &&
         (layout.dialect.delimiter != ',' || rows.front().cell(0) == "1");
}

}  // namespace

Layout detect_layout(const Source& source, const TableOptions& options, Notes& notes) {
  Layout layout{detect_dialect(source, options)};
  const Sample sample = read_sample(source, layout.dialect);
  if (sample.empty() || (sample.size() == 1 && usual_width(sample) == 0))
    refuse_no_rows(source, layout.dialect, sample);

  const auto [top, role] = find_top(sample);
  if (top > 0) {
    notes.push_back(fmt::format("skipped the title that ends on line {}: {}", sample[top - 1].line,
                                in_quotes(sample[0].cell(0))));
  }
  std::size_t data = top;
  if (has_header(role, sample[top].line, options)) layout.header = sample[data++];
  if (layout.header && !options.header && std::ranges::any_of(layout.header->cells, is_number)) {
    notes.push_back(fmt::format("took the numbers on line {} as names; --header no adds them up",
                                sample[top].line));
  }
  if (data == sample.size()) refuse_no_rows(source, layout.dialect, sample);

  Body body(sample);
  for (std::size_t i = 0; i <= data; ++i) body.pop();
  for (; layout.header && data < top + 4 && body.extent() > 0 && body.gives_units(data); body.pop())
    notes.push_back(
        fmt::format("skipped the units or second names on line {}", sample[data++].line));
  const Contrast first = body.contrast(data);
  if (layout.header && !options.header &&
      may_be_second_header(*layout.header, sample[data], first)) {
    refuse(
        "line {} may be a second header of numbers; remove it, or pass --header yes to keep it as "
        "data",
        sample[data].line);
  }
  layout.first_row_advice = first_row_advice(layout, first, sample[data]);

  const auto rows = std::span(sample).subspan(data);
  if (layout.header && lacks_first_name(layout, rows))
    layout.header->cells.insert(layout.header->cells.begin(), "");
  const std::size_t width = usual_width(rows) > 0 ? usual_width(rows) : rows.front().cells.size();
  layout.first_data_line = rows.front().line;
  layout.width = layout.header ? layout.header->cells.size() : width;
  layout.cells_in_row = std::max(layout.width, width);
  layout.double_spaced = is_double_spaced(sample);
  for (std::size_t i = 0; i < layout.width; ++i) {
    if (layout.header && is_period(layout.header->cells[i])) layout.periods.push_back(i);
    const std::string_view cell = rows.front().cell(i);
    layout.numeric.push_back(is_missing(cell) ? body.is_numeric(i) : is_number(cell));
  }
  return layout;
}

}  // namespace zinc::cli
