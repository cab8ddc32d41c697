// Each operation of the evaluator, its bookkeeping and its refusals.
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

template <Scheme S>
class Evaluation : public testing::Test {
 protected:
  Party<S> p_;
  Evaluator<S> e_ = p_.evaluator({.rotations = {1, -1, 5}, .sum_slots = true});
  Slots<S> a_ = p_.random_slots();
  Slots<S> b_ = p_.random_slots();
  Ciphertext<S> x_ = p_.encryptor.encrypt(a_);
  Ciphertext<S> y_ = p_.encryptor.encrypt(b_);
};
TYPED_TEST_SUITE(Evaluation, Schemes, /* default names */);

/// The fixture's members, without `this->`.
#define USE_FIXTURE                          \
  [[maybe_unused]] auto& p = this->p_;       \
  [[maybe_unused]] const auto& e = this->e_; \
  [[maybe_unused]] const auto& a = this->a_; \
  [[maybe_unused]] const auto& b = this->b_; \
  [[maybe_unused]] const auto& x = this->x_; \
  [[maybe_unused]] const auto& y = this->y_

template <class A, class B>
concept CanAdd = requires(Evaluator<A> e, Ciphertext<A> a, Ciphertext<B> b) {
  e.add(a, b);
};
static_assert(CanAdd<Bgv, Bgv> && !CanAdd<Bgv, Ckks> && !CanAdd<Bfv, Bgv>);

TYPED_TEST(Evaluation, TakesEveryKindOfOperandAtEveryLevel) {
  USE_FIXTURE;
  auto z = x;
  for (size_t level = 3; level > 0; --level, z = e.drop_level(z)) {
    ASSERT_EQ(z.level(), level);
    const auto check = [&](const auto& operand, const Slots<TypeParam>& values) {
      EXPECT_TRUE(p.holds(e.add(z, operand), p.sum(a, values)));
      EXPECT_TRUE(p.holds(e.subtract(z, operand), p.difference(a, values)));
      const auto product = e.multiply(z, operand);
      EXPECT_TRUE(p.holds(product, p.product(a, values)));
      // Products of one level add up without spending another.
      const auto sum = e.add(product, e.square(z));
      EXPECT_EQ(sum.level(), level - 1);
      EXPECT_TRUE(p.holds(sum, p.product(a, p.sum(values, a))));
    };
    check(y, b);
    check(b, b);
    check(p.encoder.encode(b), b);
    check(-3, p.all(-3));
    EXPECT_TRUE(p.holds(e.subtract(y, z), p.difference(b, a)));
    EXPECT_TRUE(p.holds(e.negate(z), p.difference(p.all(0), a)));
  }
}

TYPED_TEST(Evaluation, RotatesLeftAndSumsItsSlots) {
  USE_FIXTURE;
  for (const int steps : {1, -1, 5, 0, 128, 129, -127})
    EXPECT_TRUE(p.holds(e.rotate(x, steps), p.rotated(a, steps))) << steps;
  EXPECT_TRUE(p.holds(e.sum_slots(x), p.total(a)));
}

TYPED_TEST(Evaluation, ComposesARotationFromTheKeysAtHand) {
  USE_FIXTURE;
  const auto keys = p.context.generate_evaluation_keys(p.secret_key, {.rotations = {2, 1}});
  EXPECT_EQ(keys.rotations(), (std::vector{1, 2}));
  const Evaluator<TypeParam> few(keys);
  EXPECT_EQ(words_of(few.rotate(x, 4)), words_of(few.rotate(few.rotate(x, 2), 2)));
  for (const int steps : {3, 64, -1})
    EXPECT_TRUE(p.holds(few.rotate(x, steps), p.rotated(a, steps))) << steps;

  const auto even = p.context.generate_evaluation_keys(
      p.secret_key, {.rotations = {126, 64, 0, -4}, .conjugation = true});
  EXPECT_EQ(even.rotations(), (std::vector{-4, -2, 64}));
  EXPECT_REFUSED(Evaluator<TypeParam>(even).rotate(x, 3), ".rotations = {3}", Kind::missing_key);
}

TYPED_TEST(Evaluation, AnIntegerNeedsNoLevel) {
  USE_FIXTURE;
  for (const auto& [z, values] : {std::pair(x, a), std::pair(e.tensor(x, y), p.product(a, b))}) {
    const auto product = e.multiply_integer(z, -7);
    EXPECT_EQ(product.level(), z.level());
    EXPECT_TRUE(p.holds(product, p.product(values, p.all(-7))));
  }
  EXPECT_TRUE(p.holds(e.multiply_integer(x, 0U), p.all(0)));
  EXPECT_REFUSED(e.multiply_integer(x, UINT64_MAX), "2^63");

  const Party<TypeParam> shallow(Parameters<TypeParam>::choose({.depth = 1}));
  const auto server = shallow.evaluator();
  const auto three = shallow.encryptor.encrypt(3);
  EXPECT_EQ(server.multiply(three, 2).level(), 0U);
  EXPECT_TRUE(shallow.holds(server.multiply(server.square(three), 2), shallow.all(18)));
}

TYPED_TEST(Evaluation, ManualStepsMakeUpMultiply) {
  USE_FIXTURE;
  const auto tensor = e.tensor(x, y);
  const auto product = p.product(a, b);
  EXPECT_EQ(tensor.size(), 3U);
  EXPECT_EQ(tensor.level(), 2U);
  EXPECT_TRUE(p.holds(tensor, product));
  EXPECT_EQ(words_of(e.rescale(e.relinearize(tensor))), words_of(e.multiply(x, y)));
  EXPECT_TRUE(p.holds(e.subtract(x, tensor), p.difference(a, product)));
  EXPECT_TRUE(p.holds(e.subtract(tensor, x), p.difference(product, a)));
  EXPECT_TRUE(p.holds(e.add(tensor, b), p.sum(product, b)));
  // What needs two parts relinearizes first.
  EXPECT_TRUE(p.holds(e.rotate(tensor, 1), p.rotated(product, 1)));
  EXPECT_TRUE(p.holds(e.sum_slots(tensor), p.total(product)));
  EXPECT_TRUE(p.holds(e.multiply(e.rescale(tensor), x), p.product(product, a)));
  // So does a product that was not rescaled, and tensor() alone cannot outrun the depth.
  EXPECT_EQ(words_of(e.multiply(tensor, x)), words_of(e.multiply(e.multiply(x, y), x)));
  const auto last = e.tensor(e.tensor(tensor, x), y);
  EXPECT_TRUE(p.holds(e.rescale(last), p.product(product, product)));
  EXPECT_REFUSED(e.tensor(last, x), "depth 3", Kind::no_level_left);
  EXPECT_LT(words_of(e.drop_level(e.drop_level(x))).size(), words_of(x).size());
}

TYPED_TEST(Evaluation, ZerosAreValuesLikeAnyOther) {
  USE_FIXTURE;
  auto some_zeros = b;
  some_zeros[3] = 0;
  for (const auto& values : {some_zeros, p.all(0)}) {
    const auto product = e.multiply(x, values);
    EXPECT_TRUE(p.holds(product, p.product(a, values)));
    EXPECT_EQ(product.level(), 2U);
    if constexpr (!IntegerScheme<TypeParam>) {
      EXPECT_EQ(product.scale(), e.multiply(x, b).scale());
    }
  }
  EXPECT_TRUE(p.holds(e.multiply(x, 0), p.all(0)));
  EXPECT_TRUE(p.holds(e.multiply(e.subtract(x, x), y), p.all(0)));
}

TYPED_TEST(Evaluation, AnOutputMayBeAnInput) {
  USE_FIXTURE;
  const auto check = [&](const auto& operation) {
    for (const auto& input : {x, e.square(x), e.tensor(x, y)}) {
      Ciphertext<TypeParam> apart;
      operation(input, apart);
      auto same = input;
      operation(same, same);
      EXPECT_EQ(words_of(same), words_of(apart));
      EXPECT_EQ(same.level(), apart.level());
    }
  };
  check([&](const auto& z, auto& out) { e.add(z, z, out); });
  check([&](const auto& z, auto& out) { e.add(z, y, out); });
  check([&](const auto& z, auto& out) { e.subtract(y, z, out); });
  check([&](const auto& z, auto& out) { e.subtract(z, b, out); });
  check([&](const auto& z, auto& out) { e.add(z, 2, out); });
  check([&](const auto& z, auto& out) { e.negate(z, out); });
  check([&](const auto& z, auto& out) { e.multiply(z, z, out); });
  check([&](const auto& z, auto& out) { e.multiply(z, b, out); });
  check([&](const auto& z, auto& out) { e.multiply_integer(z, -3, out); });
  check([&](const auto& z, auto& out) { e.rotate(z, 1, out); });
  check([&](const auto& z, auto& out) { e.rotate(z, 3, out); });
  check([&](const auto& z, auto& out) { e.sum_slots(z, out); });
}

TYPED_TEST(Evaluation, ARefusalNamesItsCauseAndLeavesTheOutputAlone) {
  USE_FIXTURE;
  const auto spent = e.square(e.square(e.square(x)));
  const Party<TypeParam> stranger(toy_spec<TypeParam>(), 2);
  const Party<TypeParam> larger(toy_spec<TypeParam>(512));
  const auto foreign = stranger.encryptor.encrypt(1);
  const Evaluator<TypeParam> keyless(p.context);
  const Slots<TypeParam> too_many(1000);

  auto out = y;
  constexpr auto depth = "cannot multiply: no level is left (the parameters have depth 3)";
  EXPECT_REFUSED(e.multiply(x, spent, out), depth, Kind::no_level_left);
  EXPECT_REFUSED(e.multiply(spent, {2}, out), depth, Kind::no_level_left);
  EXPECT_REFUSED(e.multiply(e.add(x, spent), x, out), depth, Kind::no_level_left);
  EXPECT_REFUSED(e.drop_level(spent, out), "no level is left", Kind::no_level_left);
  EXPECT_REFUSED(keyless.rotate(x, 7, out), "cannot rotate by 7", Kind::missing_key);
  EXPECT_REFUSED(keyless.square(x, out), "relinearization key", Kind::missing_key);
  EXPECT_REFUSED(keyless.sum_slots(x, out), ".sum_slots = true", Kind::missing_key);
  EXPECT_REFUSED(keyless.add(x, foreign, out), "different secret keys", Kind::other_key);
  EXPECT_REFUSED(e.rotate(foreign, 1, out), "cannot rotate", Kind::other_key);
  EXPECT_REFUSED(p.decryptor.decrypt(foreign), "cannot decrypt", Kind::other_key);
  EXPECT_REFUSED(e.add(x, larger.encryptor.encrypt(1), out), "N = 256 and N = 512",
                 Kind::other_parameters);
  EXPECT_REFUSED(e.add(x, larger.encoder.encode(1), out), "plaintext", Kind::other_parameters);
  EXPECT_REFUSED(larger.context.generate_public_key(p.secret_key), "parameters differ",
                 Kind::other_parameters);
  EXPECT_REFUSED(e.add(x, too_many, out), "do not fit");
  EXPECT_REFUSED(p.encryptor.encrypt(too_many, out), "do not fit");
  EXPECT_REFUSED(e.negate(Ciphertext<TypeParam>(), out), "empty");
  EXPECT_EQ(words_of(out), words_of(y));
  EXPECT_TRUE(p.holds(out, b));
}

TYPED_TEST(Evaluation, ObjectsOutliveTheirContextAndMixWithAnEqualOne) {
  USE_FIXTURE;
  const auto [encryptor, evaluator] = [&] {
    const Context<TypeParam> other(p.context.parameters());
    return std::pair(Encryptor<TypeParam>(other.generate_public_key(p.secret_key)),
                     Evaluator<TypeParam>(other.generate_evaluation_keys(p.secret_key)));
  }();
  EXPECT_TRUE(p.holds(evaluator.multiply(x, encryptor.encrypt(b)), p.product(a, b)));
}

TYPED_TEST(Evaluation, SwitchesKeysWithEveryShapeOfDigit) {
  for (size_t special = 1; special <= 4; ++special) {
    Party<TypeParam> party(toy_spec<TypeParam>(256, special));
    const auto evaluator = party.evaluator({.rotations = {1}});
    auto values = party.random_slots();
    auto z = party.encryptor.encrypt(values);
    while (z.level() > 0) {
      z = evaluator.rotate(evaluator.square(z), 1);
      values = party.rotated(party.product(values, values), 1);
      ASSERT_TRUE(party.holds(z, values)) << special;
    }
  }
  EXPECT_REFUSED(Party<TypeParam>(toy_spec<TypeParam>(256, 0)).evaluator(), "no special prime");
  ParameterSpec lopsided = toy_spec<TypeParam>();
  lopsided.special_primes = {7681};
  lopsided.digit_size = 4;
  EXPECT_REFUSED(Party<TypeParam>(lopsided).evaluator(), "as large as the largest digit");
}

}  // namespace
}  // namespace zinc::test
