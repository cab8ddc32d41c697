#include <gtest/gtest.h>

#include <algorithm>

#include <zinc/ntt/runtime.hpp>
#include <zinc/ntt/transform.hpp>

#include "ntt/prime_ring.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/reference.hpp"

namespace zinc::test {
namespace {

/// The smallest and the largest NTT prime of a bit length, as far as there are any.
Words primes_at_the_ends(size_t n, int bits) {
  Words primes;
  const Word low = Word{1} << (bits - 1);
  for (const bool upward : {true, false}) {
    for (Word k = 0; low >= 2 * n && k < low; k += 2 * n) {
      const Word q = upward ? low + k + 1 : 2 * low - 2 * n - k + 1;
      if (mpz_probab_prime_p(mpz_class(q).get_mpz_t(), 30) == 0) continue;
      primes.push_back(q);
      break;
    }
  }
  return primes;
}

/// Multiplies through the NTT on every back end, and compares with the schoolbook. The transforms
/// themselves must also agree bit for bit.
void expect_product(const Words& a, const Words& b, Word q) {
  SCOPED_TRACE(testing::Message() << "N = " << a.size() << ", q = " << q);
  Words expected;
  for (const mpz_class& c : schoolbook({a.begin(), a.end()}, {b.begin(), b.end()}))
    expected.push_back(mod(c, q));
  expect_backends_agree([&] {
    const ntt::PrimeRing ring(a.size(), q);
    Words x(a.size());
    Words y = b;
    ring.forward(x, a);
    ring.forward(y, y);
    ring.multiply(x, x, y);
    ring.inverse(x, x);
    EXPECT_TRUE(x == expected);
    // The inverse also gets extreme operands of its own.
    ring.inverse(x, b);
    return std::pair(x, y);
  });
}

TEST(Transform, MultipliesLikeTheSchoolbookAtEveryPrimeWidth) {
  std::mt19937_64 random(1);
  for (const size_t n : {8U, 128U, 256U}) {
    for (int bits = 5; bits <= 60; ++bits) {
      for (const Word q : primes_at_the_ends(n, bits)) {
        expect_product(extreme_residues(n, q, random), extreme_residues(n, q, random), q);
        expect_product(Words(n, q - 1), Words(n, q - 1), q);
      }
    }
  }
}

class EveryDegree : public testing::TestWithParam<int> {};

/// The widths are the largest that each kernel takes, where its lazy ranges are tightest.
TEST_P(EveryDegree, MultipliesLikeTheSchoolbook) {
  const size_t n = size_t{1} << GetParam();
  std::mt19937_64 random(n);
  for (const int bits : {46, 50, 57, 60}) {
    const Word q = primes_at_the_ends(n, bits).back();
    Words sparse(n);
    for (const size_t i : {size_t{0}, n / 2, n - 1, random() % n})
      sparse[i] = q - 1 - random() % 2 * (random() % q);
    expect_product(n <= 512 ? extreme_residues(n, q, random) : sparse,
                   extreme_residues(n, q, random), q);
    expect_product(sparse, Words(n, q - 1), q);
  }
}

INSTANTIATE_TEST_SUITE_P(Transform, EveryDegree, testing::Range(3, 18));

/// Runs of 0 and of q - 1 give the largest difference of two sums that are not yet reduced.
TEST(Transform, InvertsRunsOfExtremes) {
  constexpr size_t n = 1024;
  for (const int bits : {50, 60}) {
    const Word q = primes_at_the_ends(n, bits).back();
    on_every_backend([&] {
      const Transform transform(n, q);
      for (size_t run = 1; run < n; run *= 2) {
        Words values(n);
        for (size_t i = 0; i < n; ++i) values[i] = (i & run) == 0 ? q - 1 : 0;
        Words again = values;
        transform.inverse(again);
        transform.forward(again);
        EXPECT_TRUE(again == values) << bits << " bits, runs of " << run;
      }
    });
  }
}

TEST(Transform, PutsTheValuesWhereSealDoes) {
  constexpr size_t n = 128;
  constexpr Word q = 7681;
  const Transform transform(n, q);
  const auto power = [](Word base, size_t exponent) {
    Word result = 1;
    while (exponent-- > 0) result = result * base % q;
    return result;
  };
  Word smallest = 2;
  while (power(smallest, n) != q - 1) ++smallest;
  ASSERT_EQ(transform.root(), smallest);

  std::mt19937_64 random(2);
  const Words a = extreme_residues(n, q, random);
  Words values = a;
  transform.forward(values);
  for (size_t i = 0; i < n; ++i) {
    size_t reversed = 0;
    for (size_t bit = 1; bit < n; bit *= 2) reversed = 2 * reversed + ((i & bit) != 0 ? 1 : 0);
    const Word x = power(smallest, 2 * reversed + 1);
    Word value = 0;
    for (size_t k = n; k-- > 0;) value = (value * x + a[k]) % q;
    EXPECT_EQ(values[i], value) << i;
  }
  transform.inverse(values);
  EXPECT_EQ(values, a);
}

TEST(Transform, IsCounted) {
  const Transform transform(8, 17);
  Words a(8);
  const std::uint64_t before = transform_count();
  transform.forward(a);
  transform.inverse(a);
  EXPECT_EQ(transform_count() - before, 2U);
}

TEST(Transform, RefusesBadArguments) {
  EXPECT_REFUSED(Transform(4, 17), "power of two from 8 to 131072");
  EXPECT_REFUSED(Transform(24, 97), "power of two");
  EXPECT_REFUSED(Transform(262144, 7340033), "power of two");
  EXPECT_REFUSED(Transform(8, 33), "not prime");
  EXPECT_REFUSED(Transform(16, 17), "1 modulo 32");
  Words a(7);
  EXPECT_REFUSED(Transform(8, 17).forward(a), "7 residues");
}

}  // namespace
}  // namespace zinc::test
