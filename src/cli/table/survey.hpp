// What one pass over a column tells: whether it holds numbers, how they are written, how large.
#pragma once

#include <array>
#include <string>

#include "src/cli/table/number.hpp"

namespace zinc::cli {

/// A cell that a message may have to point at.
struct Cell {
  std::uint64_t line = 0;
  std::string text = {};
};

/// A column's numbers, read with one decimal mark.
struct Reading {
  std::optional<Cell> misfit = {};    ///< The first number that only the other mark explains.
  std::optional<Cell> grouped = {};   ///< The first with a thousands separator.
  std::optional<Cell> fraction = {};  ///< The first that is not whole.
  Cell largest_cell = {};
  double largest = 0;
  long double sum = 0;
  long double sum_of_magnitudes = 0;
  int decimals = 0;
};

class Survey {
 public:
  void add(std::uint64_t line, std::string_view text);

  [[nodiscard]] const Reading& reading(Mark mark) const {
    return readings_[mark == Mark::point ? 0 : 1];
  }

  /// At least half of the cells that say anything are numbers.
  [[nodiscard]] bool is_numeric() const { return numbers_ > 0 && numbers_ >= texts_; }
  [[nodiscard]] bool is_empty() const { return numbers_ + texts_ + missing_ == 0; }
  /// The first cell that is no number.
  [[nodiscard]] const std::optional<Cell>& bad() const { return bad_; }
  /// The first that is a different number under each mark, like 1,234.
  [[nodiscard]] const std::optional<Cell>& ambiguous() const { return ambiguous_; }
  /// Whether some number has no mark or separator at all.
  [[nodiscard]] bool has_plain_integer() const { return plain_integer_; }

 private:
  std::array<Reading, 2> readings_;
  std::uint64_t numbers_ = 0;
  std::uint64_t texts_ = 0;
  std::uint64_t missing_ = 0;
  std::optional<Cell> bad_;
  std::optional<Cell> ambiguous_;
  bool plain_integer_ = false;
};

}  // namespace zinc::cli
