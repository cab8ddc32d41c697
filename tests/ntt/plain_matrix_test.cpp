#include "ntt/plain_matrix.hpp"

#include <gtest/gtest.h>

#include "ntt/secret.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/reference.hpp"

namespace zinc::test {
namespace {

using MatrixEntries = std::vector<ntt::PlainMatrix::Entry>;

constexpr size_t matrix_row_length = 2 * ntt::min_vector_length;

/// Only the second half of each output is written. The first keeps a 1 in each place.
std::vector<Words> matrix_times(const MatrixEntries& entries, size_t rows,
                                const std::vector<Words>& in, Word q) {
  const ntt::PlainMatrix matrix({matrix_row_length, Modulus(q)}, entries, rows);
  std::vector out(rows, Words(matrix_row_length, 1));
  std::vector<Word*> targets;
  std::vector<const Word*> sources;
  for (Words& row : out) targets.push_back(row.data());
  for (const Words& row : in) sources.push_back(row.data());
  Buffer room(matrix.room());
  matrix.multiply(targets, sources, matrix_row_length / 2, matrix_row_length, room.words());
  return out;
}

void expect_exact_product(const MatrixEntries& entries, size_t rows, const std::vector<Words>& in,
                          Word q) {
  expect_backends_agree([&] { return matrix_times(entries, rows, in, q); });
  const std::vector<Words> out = matrix_times(entries, rows, in, q);
  for (const size_t i : {matrix_row_length / 2 - 1, matrix_row_length / 2, matrix_row_length - 1}) {
    std::vector<mpz_class> sums(rows);
    for (const auto [row, column, residue] : entries)
      sums[row] += mpz_class(in[column][i]) * residue;
    for (size_t r = 0; r < rows; ++r)
      ASSERT_EQ(out[r][i], i < matrix_row_length / 2 ? 1 : mod(sums[r], q)) << r << ", " << i;
  }
}

TEST(PlainMatrix, AgreesWithGmpAtItsBounds) {
  std::mt19937_64 random(1);
  for (const int bits : {2, 20, 31, 44, 48, 49, 50, 51, 55, 58, 59, 60}) {
    const Word q = (Word{1} << bits) - (bits == 55 ? 5 << 23 : 1);
    // More than any accumulator takes at once.
    constexpr std::uint32_t columns = 300;
    std::vector<Words> in;
    while (in.size() < columns) {
      in.push_back(extreme_residues(matrix_row_length, q, random));
      // The largest terms for a positive weight, and for a negative one.
      in.back().back() = q - 1;
      in.back()[matrix_row_length / 2] = 0;
    }
    for (const Word largest : {Word{1}, q >> (bits / 3 + 1), q / 2}) {
      SCOPED_TRACE(testing::Message() << q << " by " << largest);
      MatrixEntries entries;
      for (std::uint32_t c = 0; c < columns; ++c) entries.push_back({0, c, largest});
      for (std::uint32_t c = 0; c < columns; ++c) entries.push_back({1, c, (q - largest) % q});
      for (std::uint32_t c = 0; c < columns; ++c)
        entries.push_back({2, c, (q - largest + random() % (2 * largest + 1)) % q});
      expect_exact_product(entries, 3, in, q);
    }
  }
}

TEST(PlainMatrix, TakesSparseRowsEmptyRowsAndRepeatedPlaces) {
  std::mt19937_64 random(2);
  for (const Word q : {Word{1} << 45 | 1, Word{1} << 57 | 1}) {
    std::vector<Words> in;
    while (in.size() < 700) in.push_back(extreme_residues(matrix_row_length, q, random));
    MatrixEntries entries;
    for (std::uint32_t row = 1; row < 40; row += random() % 2 == 0 ? 1U : 2U) {
      for (size_t left = random() % 60; left > 0; --left)
        entries.push_back({row, static_cast<std::uint32_t>(random() % 700), random() % q});
    }
    entries.insert(entries.end(), {{40, 3, 0}, {40, 5, 7}, {40, 5, q - 7}});
    expect_exact_product(entries, 42, in, q);
    expect_exact_product({}, 2, in, q);
  }
}

TEST(PlainMatrix, KeepsNoZeroAndReadsNoColumnOfZeros) {
  const MatrixEntries entries{{0, 0, 0}, {0, 1, 2}, {1, 0, 0}, {1, 1, 0}};
  const ntt::RowArithmetic arithmetic(matrix_row_length, Modulus(97));
  EXPECT_EQ(ntt::PlainMatrix(arithmetic, entries, 2).bytes(),
            ntt::PlainMatrix(arithmetic, std::span(entries).subspan(1, 1), 2).bytes());
  // The first column has no words at all.
  EXPECT_EQ(matrix_times(entries, 2, {{}, Words(matrix_row_length, 50)}, 97)[0].back(), 3U);
}

}  // namespace
}  // namespace zinc::test
