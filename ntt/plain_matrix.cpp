#include "ntt/plain_matrix.hpp"

#include <algorithm>
#include <bit>

#include "ntt/rounding.hpp"

namespace zinc::ntt {

PlainMatrix::PlainMatrix(const RowArithmetic& arithmetic, std::span<const Entry> entries,
                         size_t rows)
    : arithmetic_(arithmetic), rows_(rows) {
  std::vector<std::uint32_t> numbers;  // of each column among the used ones, from 1
  size_t count = 0;
  for (const Entry& entry : entries) {
    if (entry.residue == 0) continue;
    if (entry.column >= numbers.size()) numbers.resize(size_t{entry.column} + 1);
    numbers[entry.column] = 1;
    ++count;
  }
  if (count == 0) return;
  for (std::uint32_t column = 0; column < numbers.size(); ++column) {
    if (numbers[column] == 0) continue;
    used_.push_back(column);
    numbers[column] = static_cast<std::uint32_t>(used_.size());
  }

  // A sparse matrix gets wider panels, which the second-level cache holds, so that its runs are
  // long enough to pay for their reductions.
  const size_t dense = arithmetic.kernels().panel_width;
  const size_t widest = dense * std::clamp<size_t>(rows * used_.size() / count, 1, 8);
  std::vector<std::vector<Entry>> panels((used_.size() - 1) / widest + 1);
  width_ = (used_.size() - 1) / panels.size() + 1;
  for (Entry entry : entries) {
    if (entry.residue == 0) continue;
    entry.column = numbers[entry.column] - 1;
    panels[entry.column / width_].push_back(entry);
  }
  for (size_t first = 0; first < used_.size(); first += width_)
    add_panel(panels[first / width_], first);
}

void PlainMatrix::add_panel(std::span<const Entry> entries, size_t first_column) {
  const Modulus& q = arithmetic_.modulus();
  const Word largest_plus = q.bits() <= narrow_bits ? q.value() / 2 : q.value();
  const size_t runs_before = runs_.size();
  for (auto begin = entries.begin(); begin != entries.end();) {
    const auto end =
        std::find_if(begin, entries.end(), [&](const Entry& e) { return e.row != begin->row; });
    const auto take = [&](Sign sign) {
      const size_t before = weights_.size();
      for (const Entry& entry : std::span(begin, end)) {
        if ((entry.residue <= largest_plus) != (sign == Sign::plus)) continue;
        const Word weight = sign == Sign::plus ? entry.residue : q.value() - entry.residue;
        weight_bits_ = std::max(weight_bits_, static_cast<int>(std::bit_width(weight)));
        weights_.push_back(arithmetic_.kernels().prepare_weight(weight));
        columns_.push_back(static_cast<std::uint16_t>(entry.column - first_column));
      }
      return static_cast<std::uint32_t>(weights_.size() - before);
    };
    runs_.push_back({begin->row, take(Sign::minus), take(Sign::plus)});
    longest_run_ = std::max(longest_run_, static_cast<size_t>(end - begin));
    begin = end;
  }
  panels_.push_back({std::min(width_, used_.size() - first_column), runs_.size() - runs_before});
}

void PlainMatrix::multiply(std::span<Word* const> out, std::span<const Word* const> in,
                           size_t start, size_t end, Row room) const {
  std::vector<const Word*> used;
  used.reserve(used_.size() + rows_ + width_);
  for (const size_t column : used_) used.push_back(in[column]);
  used.insert(used.end(), out.begin(), out.end());
  for (size_t c = 0; c < width_; ++c) used.push_back(in[used_[c]]);
  const NearestRounding rounding;
  arithmetic_.kernels().matrix_product(
      {used.data(), out.data(), rows_, panels_.data(), panels_.size(), runs_.data(),
       weights_.data(), columns_.data(), weight_bits_, longest_run_, room.data()},
      start, end, arithmetic_.modulus());
}

}  // namespace zinc::ntt
