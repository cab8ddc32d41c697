// A matrix of residues, laid out for its product with rows of words.
#pragma once

#include <vector>

#include "ntt/row_arithmetic.hpp"

namespace zinc::ntt {

/// Its entries are no secret: its time goes with those that are not zero, and with their size.
class PlainMatrix {
 public:
  struct Entry {
    std::uint32_t row;
    std::uint32_t column;
    Word residue;
  };

  /// Entries in one place add up. They come row by row.
  PlainMatrix(const RowArithmetic& arithmetic, std::span<const Entry> entries, size_t rows);

  /// The words that multiply() works in. They start at a cache line.
  [[nodiscard]] size_t room() const { return (rows_ + width_) * MatrixProduct::room_for_each; }
  [[nodiscard]] size_t bytes() const { return weights_.size() * (sizeof(Word) + 2); }

  /// out[r][i] = the sum over c of entry(r, c) * in[c][i], for i from `start` to `end`. Those are
  /// the ends of a row, or multiples of min_vector_length. No output is an input.
  void multiply(std::span<Word* const> out, std::span<const Word* const> in, size_t start,
                size_t end, Row room) const;

 private:
  void add_panel(std::span<const Entry> entries, size_t first_column);

  RowArithmetic arithmetic_;
  size_t rows_;
  size_t width_ = 0;
  /// The columns that have an entry.
  std::vector<std::uint32_t> used_;
  std::vector<MatrixProduct::Panel> panels_;
  std::vector<MatrixProduct::Run> runs_;
  std::vector<Word> weights_;
  std::vector<std::uint16_t> columns_;
  int weight_bits_ = 1;
  size_t longest_run_ = 1;
};

}  // namespace zinc::ntt
