#include "src/cli/table/layout.hpp"

#include <algorithm>
#include <map>

#include "src/cli/console.hpp"

namespace zinc::cli {
namespace {

using Sample = std::vector<Record>;

/// The first rows, as far as they can be read. The full pass reports what stops them.
Sample read_sample(const Source& source, const Dialect& dialect) {
  constexpr std::size_t most_rows = 500;
  constexpr std::size_t most_bytes = std::size_t{8} << 20;
  Sample sample;
  RecordReader reader(source, dialect);
  try {
    std::size_t bytes = 0;
    for (Record row; sample.size() < most_rows && bytes < most_bytes && reader.next(row);) {
      for (const std::string& cell : row.cells) bytes += sizeof(std::string) + cell.size();
      sample.push_back(row);
    }
  } catch (const Error& error) {
    // Another delimiter may explain a stray quote, but not thousands of columns.
    if (error.kind() == Error::Kind::unsupported) throw;
  }
  return sample;
}

bool has_number(const Record& row) { return std::ranges::any_of(row.cells, is_number); }

/// The most common number of cells among the rows with a number, and how many have it.
std::pair<std::size_t, std::size_t> usual_width(const Sample& sample) {
  std::map<std::size_t, std::size_t> rows;
  for (const Record& row : sample) rows[row.cells.size()] += has_number(row) ? 1U : 0U;
  std::pair<std::size_t, std::size_t> best{1, 0};
  for (const auto& [width, count] : rows) {
    if (count > 0 && count >= best.second) best = {width, count};
  }
  return best;
}

/// Whether the commas of a table lie inside the numbers of its only column.
bool commas_are_in_numbers(const Sample& split, const Sample& whole, const TableOptions& options) {
  const auto first = std::ranges::find_if(whole, has_number);
  if (first == whole.end() || whole.size() != split.size()) return false;
  // The last row may be a total with its label.
  const auto last = whole.end() - (whole.end() - first > 2 ? 1 : 0);
  if (!std::all_of(first, last, has_number)) return false;

  const auto start = split.begin() + (first - whole.begin());
  if (start != split.begin()) return start[-1].cells.size() == 1;
  const auto differs = [&](const Record& row) { return row.cells.size() != start->cells.size(); };
  if (options.mark || std::any_of(start, start + (last - first), differs)) return true;
  refuse(
      "line {}: {} is either one number or several; pass --delimiter , for several, or for one "
      "--delimiter none",
      first->line, in_quotes(first->cell(0)));
}

char detect_delimiter(const Source& source, Dialect dialect, const TableOptions& options) {
  char best = no_delimiter;
  std::size_t best_rows = 0;
  // Commas come last and lose a tie, because they also occur inside numbers.
  for (const char candidate : {'\t', ';', '|', ','}) {
    dialect.delimiter = candidate;
    const Sample sample = read_sample(source, dialect);
    auto [width, rows] = usual_width(sample);
    // With no number anywhere, a split still makes for the better message.
    if (rows == 0 && !sample.empty()) width = sample.back().cells.size();
    if (width > 1 && rows + 1 > best_rows) {
      best = candidate;
      best_rows = rows + 1;
    }
  }
  if (best != ',') return best;
  const Sample split = read_sample(source, dialect);
  dialect.delimiter = no_delimiter;
  return commas_are_in_numbers(split, read_sample(source, dialect), options) ? no_delimiter : ',';
}

Dialect detect_dialect(const Source& source, const TableOptions& options) {
  Dialect dialect{detect_encoding(source, options.encoding), no_delimiter, options.skip_lines};
  std::string first;
  LineReader(source, dialect.encoding.name).next(first);
  std::erase(first, '"');
  // Excel's way to name the delimiter.
  const bool declared = first.size() == 5 && lowered(first).starts_with("sep=");
  if (declared) dialect.skipped_lines = std::max<std::uint64_t>(dialect.skipped_lines, 1);
  dialect.delimiter = options.delimiter ? *options.delimiter
                      : declared        ? first.back()
                                        : detect_delimiter(source, dialect, options);
  return dialect;
}

/// The first row that has a number where most rows have one. A title is often narrower.
std::size_t first_data_row(const Sample& sample, std::size_t width) {
  std::vector<std::size_t> numbers(width);
  for (const Record& row : sample) {
    for (std::size_t i = 0; i < width; ++i) numbers[i] += is_number(row.cell(i)) ? 1U : 0U;
  }
  const std::size_t most = std::ranges::max(numbers);
  for (std::size_t r = 0; r < sample.size(); ++r) {
    const bool title =
        sample[r].cells.size() < width && r + 1 < sample.size() && !has_number(sample[r + 1]);
    for (std::size_t i = 0; i < width && !title; ++i) {
      if (2 * numbers[i] >= most && is_number(sample[r].cell(i))) return r;
    }
  }
  return sample.size();
}

/// A header that might be a first row of data with a slip in it.
bool looks_like_value(std::string_view cell) {
  const auto digits = std::ranges::count_if(cell, [](char c) { return c >= '0' && c <= '9'; });
  const bool starts_like_one = cell.find_first_of("0123456789+-.,$") == 0;
  return is_missing_value(cell) ||
         (2 * digits >= std::ssize(cell) && (starts_like_one || digits > 2));
}

/// A first row of data that might be a header of years.
bool looks_like_years(const Record& first, const Record& second) {
  const auto is_year = [](std::string_view cell) {
    return cell.size() == 4 && is_number(cell) && cell >= "1900" && cell <= "2100";
  };
  for (std::size_t i = 0; i < first.cells.size(); ++i) {
    if (is_number(first.cell(i)) && (!is_year(first.cell(i)) || is_year(second.cell(i))))
      return false;
  }
  return first.filled() > 1;
}

/// Of the rows above the data, the last may be the header, and those above it must be a title.
std::optional<Record> find_header(const Sample& sample, std::size_t data, std::size_t width) {
  if (data == 0) {
    if (sample.size() > 1 && looks_like_years(sample[0], sample[1])) {
      refuse("line {} is either a header of years or data; pass --header yes or --header no",
             sample[0].line);
    }
    return std::nullopt;
  }
  const Record& header = sample[data - 1];
  if (data > 1 && !header.after_gap && sample[data - 2].filled() >= header.filled()) {
    refuse(
        "line {}: {} is not a number; correct it or, if the lines above it are a title, pass "
        "--skip-lines {}",
        header.line, in_quotes(header.cell(width - 1)), header.line - 1);
  }
  if (header.cells.size() == 1 && width > 1) return std::nullopt;
  for (std::size_t i = 0; i < header.cells.size(); ++i) {
    // Only the first column, an index, commonly goes without a name.
    if (i > 0 && header.cell(i).empty() && is_number(sample[data].cell(i))) {
      refuse(
          "line {}, column {}: the cell is empty; correct it or, if that line is the header, pass "
          "--header yes",
          header.line, i + 1);
    }
    const bool only_candidate = width == 1 || is_missing_value(header.cell(i));
    if (only_candidate && is_number(sample[data].cell(i)) && looks_like_value(header.cell(i))) {
      refuse("line {}: {} is not a finite number; if that line is the header, pass --header yes",
             header.line, in_quotes(header.cell(i)));
    }
  }
  return header;
}

}  // namespace

Layout detect_layout(const Source& source, const TableOptions& options, Notes& notes) {
  Layout layout{detect_dialect(source, options), std::nullopt};
  const Sample sample = read_sample(source, layout.dialect);
  const std::size_t width = usual_width(sample).first;
  std::size_t data = options.header ? (*options.header ? 1 : 0) : first_data_row(sample, width);
  if (data >= sample.size()) {
    // Whatever ended the sample early is the cause, so let it speak.
    RecordReader reader(source, layout.dialect);
    Record row;
    for (std::size_t r = 0; r <= sample.size() && reader.next(row); ++r) continue;
    if (sample.empty())
      refuse("line {}: the file is empty; it needs at least one number", options.skip_lines + 1);
    if (sample.size() == 1) {
      refuse("line {}: {} is not a finite number, and no row of numbers follows it", sample[0].line,
             in_quotes(sample[0].cell(0)));
    }
    data = 1;
    layout.header = sample[0];
  } else if (options.header) {
    if (*options.header) layout.header = sample[0];
  } else {
    layout.header = find_header(sample, data, width);
  }

  layout.first_data_line = sample[data].line;
  layout.width = layout.header ? layout.header->cells.size() : width;
  layout.cells_in_row = std::max(layout.width, width);
  if (const std::size_t titles = data - (layout.header ? 1 : 0); titles > 0) {
    notes.push_back(fmt::format("skipped the title that ends on line {}: {}",
                                sample[titles - 1].line, in_quotes(sample[0].cell(0))));
  }
  return layout;
}

}  // namespace zinc::cli
