// Tells a row that is the total of other rows from one that only has the word in its label.
#pragma once

#include <deque>
#include <span>

#include "src/cli/table/options.hpp"
#include "src/cli/table/survey.hpp"
#include "src/cli/table/words.hpp"

namespace zinc::cli {

/// One for each column that is taken, and none where a cell is missing.
using Numbers = std::span<const std::optional<Number>>;

/// Follows the labels in one column. A total may stand below its rows, above them, or, with the
/// other totals, anywhere.
class Subtotals {
 public:
  /// The decimals of each column of numbers.
  explicit Subtotals(std::span<const int> decimals);

  void add(std::uint64_t line, std::string_view label, Numbers numbers);

  /// Throws if some numbers would be counted twice.
  void finish(Notes& notes);

 private:
  struct Sum {
    long double value = 0;
    long double magnitude = 0;
    std::uint64_t terms = 0;
    double last = 0;
    double largest = 0;
  };
  using Sums = std::vector<Sum>;

  struct Labelled {
    Cell label;
    TotalLabel kind;
    Sums numbers;
    bool adds_up = false;
  };

  /// All the rows between two labels, or only those that are nearest to one.
  enum class Run { whole, part };

  static void accumulate(Sums& sums, Numbers numbers);
  [[nodiscard]] bool is_sum(const Labelled& row, const Sums& rows, Run run) const;
  [[nodiscard]] bool exceeds_all(const Labelled& row) const;
  [[nodiscard]] bool is_near_total(const Labelled& row) const;
  void close_group();

  std::vector<long double> units_;
  Sums plain_;  // all rows with no label
  Sums group_;  // those since the last label
  Sums labelled_;
  std::deque<std::vector<std::optional<Number>>> recent_;
  std::optional<Labelled> latest_;
  std::optional<Labelled> first_bare_;
  Tally labels_;
  Tally adding_up_;
  std::uint64_t rows_ = 0;
  std::uint64_t group_rows_ = 0;
};

}  // namespace zinc::cli
