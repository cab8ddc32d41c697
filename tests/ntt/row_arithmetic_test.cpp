#include "ntt/row_arithmetic.hpp"

#include <gtest/gtest.h>

#include "tests/support/backends.hpp"
#include "tests/support/reference.hpp"

namespace zinc::test {
namespace {

constexpr size_t n = 256;

/// The smallest, the largest and one more modulus of each bit length, prime or not.
template <class Body>
void for_every_width(const Body& body) {
  on_every_backend([&] {
    std::mt19937_64 random(1);
    for (int bits = 2; bits <= 60; ++bits) {
      const Word low = Word{1} << (bits - 1);
      Words moduli{low, low + 1, low + random() % low, 2 * low - 1};
      // The farthest from a power of two that a FoldingMultiplier takes.
      if (bits > 50) moduli.push_back(2 * low - (5 << 23));
      for (const Word q : moduli) {
        SCOPED_TRACE(q);
        body(ntt::RowArithmetic(n, Modulus(q)), q, random);
      }
    }
  });
}

template <class Formula>
void expect_row(const Words& row, Word q, const Formula& formula) {
  for (size_t i = 0; i < n; ++i) ASSERT_EQ(row[i], mod(formula(i), q)) << "at " << i;
}

TEST(RowArithmetic, AgreesWithGmpAtEveryWidth) {
  for_every_width([](const ntt::RowArithmetic& rows, Word q, std::mt19937_64& random) {
    const Words a = extreme_residues(n, q, random);
    const Words b = extreme_residues(n, q, random);
    const Words c = extreme_residues(n, q, random);
    Words out(n);
    rows.add(out, a, b);
    expect_row(out, q, [&](size_t i) -> mpz_class { return mpz_class(a[i]) + b[i]; });
    rows.subtract(out, a, b);
    expect_row(out, q, [&](size_t i) -> mpz_class { return mpz_class(a[i]) - b[i]; });
    rows.multiply_add(out, a, b, c);
    expect_row(out, q, [&](size_t i) -> mpz_class { return c[i] + mpz_class(a[i]) * b[i]; });
    rows.multiply_subtract(out, a, b, c);
    expect_row(out, q, [&](size_t i) -> mpz_class { return c[i] - mpz_class(a[i]) * b[i]; });
    out = a;
    rows.multiply(out, out, out);
    expect_row(out, q, [&](size_t i) -> mpz_class { return mpz_class(a[i]) * a[i]; });
  });
}

TEST(RowArithmetic, SumsProductsLikeGmpAtEveryWidth) {
  for_every_width([](const ntt::RowArithmetic& rows, Word q, std::mt19937_64& random) {
    // Each row starts with the largest residue, so that position has the largest sum.
    const auto draw = [&] {
      Words row = extreme_residues(n, q, random);
      row[0] = q - 1;
      return row;
    };
    std::vector<Words> a;
    std::vector<Words> b;
    std::vector<mpz_class> total(n);
    while (a.size() < ntt::ProductSum::max_terms) {
      a.push_back(draw());
      b.push_back(draw());
      for (size_t i = 0; i < n; ++i) total[i] += mpz_class(a.back()[i]) * b.back()[i];
      const std::vector<ConstRow> left(a.begin(), a.end());
      const std::vector<ConstRow> right(b.begin(), b.end());
      const Words addend = draw();
      Words out = addend;
      rows.sum_products(out, left, right, out);
      expect_row(out, q, [&](size_t i) -> mpz_class { return total[i] + addend[i]; });
      rows.sum_products(out, left, right, {});
      expect_row(out, q, [&](size_t i) { return total[i]; });
    }
  });
}

TEST(RowSum, AgreesWithGmpAtEveryWidthOfModulusAndTerm) {
  for_every_width([](const ntt::RowArithmetic& rows, Word q, std::mt19937_64& random) {
    for (const int bits : {1, 30, 50, 51, 52, 63}) {
      const Word limit = Word{1} << bits;
      const Words residues = extreme_residues(n, q, random);
      const Words positive = extreme_residues(n, limit, random);
      Words any_sign = extreme_residues(n, limit, random);
      for (Word& x : any_sign) x = random() % 2 == 0 ? x : 0 - x;
      const Words w = extreme_residues(3, q, random);

      Words out(n);
      ntt::RowSum(rows)
          .add(residues)
          .add_unsigned(positive, bits, w[0])
          .add_constant(w[2])
          .write(out);
      expect_row(out, q, [&](size_t i) -> mpz_class {
        return residues[i] + mpz_class(positive[i]) * w[0] + w[2];
      });
      ntt::RowSum(rows)
          .add_signed(any_sign, bits)
          .add_signed(any_sign, bits, w[1])
          .add(residues, w[0])
          .write(out);
      expect_row(out, q, [&](size_t i) -> mpz_class {
        return mpz_class(static_cast<std::int64_t>(any_sign[i])) * (w[1] + 1) +
               mpz_class(residues[i]) * w[0];
      });
    }
  });
}

TEST(RowSum, TakesItsLargestNumberOfTerms) {
  for_every_width([](const ntt::RowArithmetic& rows, Word q, std::mt19937_64& /*random*/) {
    const Words ones(n, q - 1);
    ntt::RowSum sum(rows);
    for (size_t k = 0; k < ntt::RowSum::max_terms; ++k)
      sum.add_unsigned(ones, rows.modulus().bits(), q / 2);
    Words out(n);
    sum.write(out);
    expect_row(out, q,
               [&](size_t) -> mpz_class { return -mpz_class(q / 2) * ntt::RowSum::max_terms; });
  });
}

/// Reductions that vector code in another library once got wrong.
TEST(RowSum, ReducesKnownHardCases) {
  on_every_backend([] {
    for (const auto& [x, q, expected] :
         {std::array<Word, 3>{124498721298790, 1099511480321, 253924022517},
          std::array<Word, 3>{41834706795195925, 4440955546175441, 1866106879616956}}) {
      const ntt::RowArithmetic rows(n, Modulus(q));
      Words row(n, x);
      ntt::RowSum(rows).add_unsigned(row, 64 - std::countl_zero(x), 1).write(row);
      EXPECT_EQ(row, Words(n, expected));
      EXPECT_EQ(Modulus(q).reduce(x), expected);
    }
  });
}

}  // namespace
}  // namespace zinc::test
