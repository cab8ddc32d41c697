// Long integers, and the table that is made of them.
#include "src/random/natural.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include <zinc/random/samplers.hpp>

#include "ntt/access.hpp"
#include "tests/support/reference.hpp"

namespace zinc::test {
namespace {

TEST(Natural, AgreesWithGmpsIntegers) {
  std::mt19937_64 random(1);
  // Words of all zeros and all ones make carries run.
  const auto draw = [&] {
    std::pair<Natural, mpz_class> x;
    for (Word words = random() % 7; words > 0; --words) {
      const Word word = std::array<Word, 4>{0, 1, UINT64_MAX, random()}.at(random() % 4);
      x = {(x.first << 64) + word, (x.second << 64) + word};
    }
    return x;
  };
  const auto expect = [](const Natural& got, const mpz_class& expected) {
    EXPECT_EQ(got.decimal(), expected.get_str());
    EXPECT_EQ(got.bits(), expected == 0 ? 0 : mpz_sizeinbase(expected.get_mpz_t(), 2));
    EXPECT_EQ(got.low_word(), expected.get_ui());
  };
  for (size_t round = 0; round < 1000 && !HasFailure(); ++round) {
    const auto [a, x] = draw();
    const auto [b, y] = draw();
    expect(a + b, x + y);
    expect(a * b, x * y);
    expect(a << round % 200, x << round % 200);
    expect(a >> round % 200, x >> round % 200);
    expect(square_root(a), sqrt(x));
    expect(square_root(a * a), x);
    if (x >= y) expect(a - b, x - y);
    if (y != 0) expect(a / b, x / y);
    EXPECT_EQ(a <=> b, cmp(x, y) <=> 0);
    const Word q = random() >> round % 64 | 1;
    EXPECT_EQ(a % q, mod(x, q));
  }
}

/// The expected values are from Python's decimal module, at 120 digits.
TEST(Gaussian, HasTheCorrectlyRoundedTable) {
  struct Case {
    double sigma;
    size_t size;
    Word sum;
  };
  for (const auto& [sigma, size, sum] :
       {Case{0.5, 4, 0xe49d0e00977ce4ac}, Case{3.2, 29, 0x3bdbf7183dd985e2},
        Case{20.1, 184, 0xfba0467f6b211745}, Case{64, 586, 0x77dcd74df5ae7deb}}) {
    const Gaussian gaussian(sigma);
    const Words& table = *Access::state(gaussian);
    EXPECT_EQ(table.size(), size) << sigma;
    EXPECT_EQ(std::accumulate(table.begin(), table.end(), Word{0}), sum) << sigma;
  }
}

}  // namespace
}  // namespace zinc::test
