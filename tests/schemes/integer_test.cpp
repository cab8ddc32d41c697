// What BFV and BGV share.
#include <zinc/study.hpp>

#include "tests/support/backends.hpp"
#include "tests/support/reference.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(IntegerTest, IntegerSchemes);

static_assert(!std::convertible_to<double, Message<Bfv>> && std::convertible_to<int, Message<Bgv>>);

ParameterSpec spec_with(Word t, size_t degree = 128) {
  const Words primes = find_primes(degree, std::vector(7, 58));
  return {.degree = degree,
          .primes = {primes.begin() + 1, primes.end()},
          .special_primes = {primes[0]},
          .plain_modulus = t,
          .security = Security::none};
}

TYPED_TEST(IntegerTest, MultipliesPolynomialsUnderEveryWidthOfPlainModulus) {
  for (int bits = 2; bits <= 60; ++bits) {
    for (const Word t : {Word{1} << (bits - 1), (Word{1} << bits) - 1}) {
      SCOPED_TRACE(t);
      Party<TypeParam> party(spec_with(t));
      ASSERT_FALSE(party.context.parameters().has_slots());
      Slots<TypeParam> a = party.random_slots();
      a[0] = static_cast<std::int64_t>(t / 2);
      a[1] = -static_cast<std::int64_t>((t - 1) / 2);
      const Slots<TypeParam> b = party.random_slots();
      Slots<TypeParam> expected;
      for (const mpz_class& c : schoolbook({a.begin(), a.end()}, {b.begin(), b.end()}))
        expected.push_back(centre(c, t).get_si());

      const auto evaluator = party.evaluator();
      const auto x = party.encryptor.encrypt(a);
      ASSERT_TRUE(party.holds(x, a));
      ASSERT_TRUE(party.holds(evaluator.add(evaluator.multiply(x, party.encryptor.encrypt(b)), x),
                              party.sum(expected, a)));
      ASSERT_TRUE(party.holds(evaluator.multiply(x, b), expected));
    }
  }
}

TYPED_TEST(IntegerTest, ChoosesForTheSmallestAndTheLargestPlainModulus) {
  for (const Word t : {Word{2}, find_primes(65536, std::vector{60})[0]}) {
    Party<TypeParam> party(Parameters<TypeParam>::choose({.depth = 2, .plain_modulus = t}));
    const auto evaluator = party.evaluator();
    const auto a = party.random_slots();
    const auto one = party.encryptor.encrypt(1);
    EXPECT_TRUE(party.holds(
        evaluator.multiply(evaluator.multiply(one, party.encryptor.encrypt(a)), one), a));
  }
}

TYPED_TEST(IntegerTest, RotationsNeedSlots) {
  const Party<TypeParam> party(spec_with(256));
  EXPECT_REFUSED(party.evaluator({.rotations = {1}}), "gives no slots");
  EXPECT_REFUSED(party.evaluator().sum_slots(party.encryptor.encrypt(1)), "gives no slots");
}

TYPED_TEST(IntegerTest, RefusesValuesThatWouldNotComeBack) {
  const Party<TypeParam> party(spec_with(1032193));
  EXPECT_TRUE(party.holds(party.encryptor.encrypt(-516096), party.all(-516096)));
  for (const std::int64_t value :
       {std::int64_t{1032193}, std::int64_t{516097}, std::int64_t{-516097}, INT64_MIN, INT64_MAX}) {
    EXPECT_REFUSED(party.encryptor.encrypt(value), "holds -516096 to 516096");
    EXPECT_REFUSED(party.encryptor.encrypt({0, value}), std::to_string(value));
  }
  EXPECT_REFUSED(party.encryptor.encrypt(UINT64_MAX), "2^63");
}

TYPED_TEST(IntegerTest, SwapsItsRows) {
  Party<TypeParam> party;
  auto a = party.random_slots();
  const auto swapped = party.evaluator({.conjugation = true}).swap_rows(party.encryptor.encrypt(a));
  std::rotate(a.begin(), a.begin() + std::ssize(a) / 2, a.end());
  EXPECT_TRUE(party.holds(swapped, a));
}

TYPED_TEST(IntegerTest, BudgetIsTheDoublingsLeftAndProvesNothingAfterThem) {
  Party<TypeParam> party;
  const Evaluator<TypeParam> evaluator(party.context);
  auto a = party.random_slots();
  auto x = party.encryptor.encrypt(a);
  for (int budget = party.decryptor.noise_budget(x); budget > 0; --budget) {
    ASSERT_EQ(party.decryptor.noise_budget(x), budget);
    evaluator.add(x, x, x);
    a = party.sum(a, a);
    ASSERT_TRUE(party.holds(x, a));
  }
  EXPECT_FALSE(party.holds(evaluator.add(x, x), party.sum(a, a)));

  // Q is just below 2^190, so 190 doublings bring the noise round to a small multiple of itself.
  a = party.random_slots();
  x = party.encryptor.encrypt(a);
  for (int i = 0; i < 190; ++i, a = party.sum(a, a)) evaluator.add(x, x, x);
  EXPECT_GT(party.decryptor.noise_budget(x), 0);
  EXPECT_FALSE(party.holds(x, a));
}

TYPED_TEST(IntegerTest, ChosenParametersHaveRoomForTheirTerms) {
  // k copies of a ciphertext count as k^2 terms.
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Party<TypeParam> p(Parameters<TypeParam>::choose({.depth = 2, .terms = 4096}), seed);
    const auto e = p.evaluator({.sum_slots = true});
    auto x = p.encryptor.encrypt(3);
    auto values = p.all(3);
    for (const int doublings : {6, 6, 9}) {
      for (int i = 0; i < doublings; ++i, values = p.sum(values, values)) e.add(x, x, x);
      e.sum_slots(x, x);
      values = p.total(values);
      if (x.level() == 0) break;
      e.square(x, x);
      values = p.product(values, values);
    }
    EXPECT_TRUE(p.holds(x, values));
  }
}

TEST(Bgv, RefusesASumOverTheSlotsThatHasNoRoom) {
  const Party<Bgv> p(Parameters<Bgv>::preset("n4096"));
  const auto e = p.evaluator({.sum_slots = true});
  EXPECT_REFUSED(e.sum_slots(e.square(p.encryptor.encrypt(3))), "no room", Kind::no_level_left);
}

TEST(Bfv, AddsRoundOfQTimesMOverT) {
  Party<Bfv> party(spec_with((Word{1} << 40) + 15));
  const auto m = party.random_slots();
  const auto x = party.encryptor.encrypt(0);
  const Poly<Coeff> added = Evaluator<Bfv>(party.context).add(x, m).part(0) - x.part(0);
  const mpz_class t = party.context.parameters().spec().plain_modulus;
  Integers expected;
  for (const std::int64_t value : m)
    expected.emplace_back((2 * modulus_of(party.context.ring()) * (value + t) + t) / (2 * t));
  EXPECT_TRUE(added == poly_of(party.context.ring(), expected));
}

TEST(Bfv, BudgetDoesNotDependOnTheData) {
  Party<Bfv> party(Parameters<Bfv>::choose(
      {.depth = 1, .plain_modulus = find_primes(16384, std::vector{40})[0], .slots = 16384}));
  EXPECT_NEAR(party.decryptor.noise_budget(party.encryptor.encrypt(party.all(0))),
              party.decryptor.noise_budget(party.encryptor.encrypt(party.random_slots())), 1);
}

TEST(Bfv, MultipliesExactlyUnderA42BitPlainModulusOnEveryBackEnd) {
  expect_backends_agree([] {
    Party<Bfv> party(
        Parameters<Bfv>::choose({.depth = 1, .plain_modulus = 4398046150657, .slots = 16384}));
    const auto a = party.random_slots();
    const auto square = party.evaluator().square(party.encryptor.encrypt(a));
    EXPECT_TRUE(party.holds(square, party.product(a, a)));
    return words_of(square);
  });
}

TEST(Bgv, AlignsFactorsThatDifferAtOneLevel) {
  Party<Bgv> party;
  const auto evaluator = party.evaluator();
  const auto a = party.random_slots();
  const auto lower = evaluator.drop_level(party.encryptor.encrypt(a));
  const auto sum = evaluator.add(evaluator.tensor(lower, lower), lower);
  EXPECT_EQ(sum.level(), 1U);
  EXPECT_TRUE(party.holds(sum, party.sum(party.product(a, a), a)));
}

}  // namespace
}  // namespace zinc::test
