// Tables of numbers, as people save them. docs/tables.md has the rules.
#pragma once

#include <functional>

#include "src/cli/table/layout.hpp"
#include "src/cli/table/survey.hpp"

namespace zinc::cli {

struct Column {
  std::size_t index;
  std::string name;   ///< Empty without a header.
  std::string label;  ///< For messages.
  Mark mark;
  Reading reading;
};

/// The constructor reads and checks the whole table, in memory that does not grow with the rows.
/// It throws, with the line and the cause, at anything that is wrong or open to doubt.
class Table {
 public:
  Table(std::unique_ptr<Source> source, const TableOptions& options);

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] std::uint64_t rows() const { return rows_; }
  [[nodiscard]] bool has_header() const { return layout_.header.has_value(); }
  [[nodiscard]] const Notes& notes() const { return notes_; }

  /// Reads the first `count` rows again, and calls visit(line, one number for each column).
  void read(std::uint64_t count,
            const std::function<void(std::uint64_t, std::span<const Number>)>& visit) const;

 private:
  [[nodiscard]] std::vector<Survey> survey(const TableOptions& options);
  void check_width(const Record& row) const;
  [[nodiscard]] std::string label(std::size_t index) const;
  [[nodiscard]] std::size_t find(const std::string& wanted) const;
  [[nodiscard]] std::vector<std::size_t> select(std::span<const Survey> surveys,
                                                const TableOptions& options);
  void check_cells(std::size_t index, const Survey& survey) const;
  [[nodiscard]] Mark choose_mark(std::size_t index, std::span<const Survey> surveys,
                                 const TableOptions& options);

  std::unique_ptr<Source> source_;
  Notes notes_;
  Layout layout_;
  std::vector<Column> columns_;
  std::uint64_t rows_ = 0;
  std::uint64_t last_line_ = 0;
};

/// Opens a file, or stdin for "-", and prints the notes. Errors start with the file's name.
Table open_table(const std::string& path, const TableOptions& options);

}  // namespace zinc::cli
