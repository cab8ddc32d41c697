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
    if (found.has_date && !narrower) return false;
    if (narrower) return contrast_.weight() > 1 && (after_gap_ || is_clear() || keyed);
    return keyed && !is_number(above.cell(0)) &&
           (is_clear() || (after_gap_ && contrast_.weight() > 1));
  }

  /// For a row that could be the header too. A mistake here would make names of data.
  [[nodiscard]] bool outranks(const Record& above, const Contrast& found) const {
    if (above.cells == row_.cells) return false;
    if (!found.numbers.empty() && above.filled() >= row_.filled())
      return is_title_entry(above, found);
    if (above.extent() > std::max(row_.cells.size(), body_.extent())) return true;
    const bool names_fewer =
        found.words + found.numbers.size() < contrast_.words + contrast_.numbers.size();
    const bool by_one_number = contrast_.numbers.size() == 1 || role() != Role::names;
    if (above.filled() < row_.filled() &&
        (names_fewer || (contrast_.weight() > 1 && !by_one_number)))
      return true;
    const bool heavier = contrast_.weight() > found.weight();
    if (!after_gap_) return heavier && is_clear() && !body_.gives_units(index_);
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

std::string first_row_advice(const Layout& layout, const Contrast& first, const Record& row) {
  if (!layout.header) {
    if (first.has_date || first.words <= first.numbers.size()) return "";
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
  if (data == sample.size()) refuse_no_rows(source, layout.dialect, sample);

  Body body(sample);
  for (std::size_t i = 0; i <= data; ++i) body.pop();
  for (; layout.header && data < top + 4 && body.extent() > 0 && body.gives_units(data); body.pop())
    notes.push_back(fmt::format("skipped the units on line {}", sample[data++].line));
  const Contrast first = body.contrast(data);
  if (layout.header && !options.header && first.role == Role::periods &&
      sample[data].cell(0).empty() && std::ranges::any_of(layout.header->cells, is_number)) {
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
    const std::string_view cell = rows.front().cell(i);
    layout.numeric.push_back(is_missing(cell) ? body.is_numeric(i) : is_number(cell));
  }
  return layout;
}

}  // namespace zinc::cli
