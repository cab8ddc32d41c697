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

TYPED_TEST(IntegerTest, TakesAndGivesResiduesOnRequest) {
  using Residues = Message<TypeParam>;
  const Party<TypeParam> p(spec_with(256));
  EXPECT_REFUSED(p.encryptor.encrypt(200), "Message::residues()");
  const std::vector<std::uint8_t> bytes{200, 0, 255, 128};
  const auto x = p.encryptor.encrypt(Residues::residues(bytes));
  Slots<TypeParam> expected(bytes.begin(), bytes.end());
  expected.resize(128);
  EXPECT_EQ(p.decryptor.decrypt_residues(x), expected);
  EXPECT_EQ(p.encoder.decode_residues(p.encoder.encode(Residues::residues(bytes))), expected);
  EXPECT_EQ(p.decryptor.decrypt(x)[0], -56);
  const Evaluator<TypeParam> e(p.context);
  EXPECT_EQ(p.decryptor.decrypt_residues(e.multiply(x, Residues::residues(255)))[0], 56);
  EXPECT_REFUSED(p.encryptor.encrypt(Residues::residues(256)), "holds 0 to 255");
  EXPECT_REFUSED(p.encryptor.encrypt(Residues::residues({1, -1})), "holds 0 to 255");
  EXPECT_REFUSED(Party<TypeParam>(spec_with(2)).encryptor.encrypt(-1), "holds 0 to 1");
  EXPECT_EQ(p.context.parameters().max_magnitude(), 127);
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

TEST(Bfv, MultipliesPastItsDepthWhileTheNoiseHasRoom) {
  const Words primes = find_primes(4096, std::vector{36, 36, 37});
  const Party<Bfv> p(ParameterSpec{.degree = 4096,
                                   .primes = {primes[0], primes[1]},
                                   .special_primes = {primes[2]},
                                   .plain_modulus = 256});
  const auto e = p.evaluator();
  const auto x = p.encryptor.encrypt(6);
  const auto y = e.multiply(e.multiply(e.add(e.square(x), 1), 4), e.square(e.add(x, 1)));
  EXPECT_EQ(p.decryptor.decrypt(y)[0], 84);
  EXPECT_REFUSED(e.square(e.square(y)), "no level is left", Kind::no_level_left);
}

TEST(Bgv, AProductKeepsItsFactorThroughASum) {
  const Party<Bgv> p(Parameters<Bgv>::preset("n8192"));
  const auto e = p.evaluator();
  const auto x = e.square(p.encryptor.encrypt(1));
  const auto w = e.square(x);
  const auto r = e.add(e.rescale(e.relinearize(e.add(e.tensor(x, x), x))), w);
  EXPECT_TRUE(p.holds(e.add(e.square(r), e.square(w)), p.all(10)));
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
