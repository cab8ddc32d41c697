// Rekeying: from one secret, or from a bundle's, to another.
#include <zinc/study.hpp>

#include "tests/support/backends.hpp"
#include "tests/support/lanes.hpp"
#include "tests/support/reference.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Rekey, Schemes);
SCHEME_SUITE(RekeyExactly, IntegerSchemes);

TYPED_TEST(Rekey, LanesMeetUnderTheOwnerOnEveryBackEnd) {
  for (const size_t special_primes : {1U, 2U}) {
    expect_backends_agree([&] {
      Lanes<TypeParam> p(3, toy_spec<TypeParam>(128, special_primes));
      const auto columns = p.columns();
      const auto bundle = p.shared.encrypt(columns);
      const auto rekeyer = p.rekeyer();
      const auto xs = rekeyer.rekey(bundle);
      for (size_t i = 0; i < 3; ++i) {
        EXPECT_TRUE(p.holds(xs.at(i), columns[i]));
        EXPECT_EQ(xs[i].key_id(), p.secret_key.key_id());
        EXPECT_EQ(xs[i].level(), 3U);
        EXPECT_TRUE(to_bytes(xs[i]) == to_bytes(rekeyer.rekey(bundle.lane(i))));
      }
      const auto e = p.evaluator();
      const auto result = e.add(e.multiply(xs[0], xs[1]), xs[2]);
      EXPECT_TRUE(p.holds(result, p.sum(p.product(columns[0], columns[1]), columns[2])));
      return words_of(result);
    });
  }
}

TYPED_TEST(Rekey, TakesACiphertextOfAnyLevel) {
  Party<TypeParam> p;
  const auto secret = p.context.generate_secret_key();
  const Rekeyer<TypeParam> rekeyer(p.context.generate_rekeying_key(secret, p.secret_key));
  const Evaluator<TypeParam> e(p.context.generate_evaluation_keys(secret));
  auto values = p.random_slots();
  auto x = Encryptor<TypeParam>(secret).encrypt(values);
  EXPECT_REFUSED(rekeyer.rekey(e.tensor(x, x)), "relinearize it first");
  for (;; e.square(x, x), values = p.product(values, values)) {
    // The first has a seed for its mask, which must not be stored for the new one.
    const auto y = load<Ciphertext<TypeParam>>(to_bytes(rekeyer.rekey(x)), p.secret_key);
    EXPECT_TRUE(p.holds(y, values));
    EXPECT_EQ(y.level(), x.level());
    if (x.level() == 0) break;
  }
}

TYPED_TEST(Rekey, SplitsTheMaskOnceAndAddsTheNoiseOfARotation) {
  const Lanes<TypeParam> p(4, toy_spec<TypeParam>(4096));
  const auto bundle = p.shared.encrypt(Slots<TypeParam>(4, 9));
  const auto rekeyer = p.rekeyer();
  const std::uint64_t before = transform_count();
  const auto xs = rekeyer.rekey(bundle);
  // Four digits at five primes, and then two parts for each lane.
  EXPECT_EQ(transform_count() - before, 4U * 5 + 4 * 2 * 5);
  const auto rotated = p.evaluator({.rotations = {1}}).rotate(p.encryptor.encrypt(9), 1);
  const double expected = deviation(study::noise(p.secret_key, rotated, 9));
  for (const auto& x : xs)
    EXPECT_NEAR(deviation(study::noise(p.secret_key, x, 9)) / expected, 1, 0.1);
}

TYPED_TEST(Rekey, FindsEachLaneByItsId) {
  Lanes<TypeParam> p;
  const auto columns = p.columns();
  const auto bundle = p.shared.encrypt(columns);
  const auto from = [&](const std::vector<SecretKey<TypeParam>>& secrets) {
    return Rekeyer<TypeParam>(p.context.generate_rekeying_key(secrets, p.secret_key));
  };
  const auto xs = from({p.secrets[2], p.secret_key, p.secrets[0], p.secrets[1]}).rekey(bundle);
  ASSERT_EQ(xs.size(), 3U);
  for (size_t i = 0; i < 3; ++i) EXPECT_TRUE(p.holds(xs[i], columns[i]));

  const auto partial = from({p.secrets[0], p.secrets[2]});
  EXPECT_EQ(partial.rekey(p.shared.encrypt(std::array{1})).size(), 1U);
  EXPECT_REFUSED(partial.rekey(bundle), "lacks the secret of lane 1", Kind::other_key);
  EXPECT_REFUSED(partial.rekey(bundle.lane(1)), "no secret of the rekeying key", Kind::other_key);
  EXPECT_REFUSED(from({p.secrets[0]}).rekey(xs[0]), "owner already", Kind::other_key);
}

TYPED_TEST(Rekey, GoesByPositionWhereThereAreNoIds) {
  Lanes<TypeParam> p(2);
  const std::vector secrets{renamed(p.secrets[0]), renamed(p.secrets[1])};
  const auto columns = p.columns();
  const auto bundle =
      BundleEncryptor<TypeParam>(p.context.generate_bundle_key(secrets)).encrypt(columns);
  const Rekeyer<TypeParam> both(p.context.generate_rekeying_key(secrets, p.secret_key));
  const Rekeyer<TypeParam> second(p.context.generate_rekeying_key(secrets[1], p.secret_key));
  EXPECT_TRUE(p.holds(both.rekey(bundle).at(1), columns[1]));
  EXPECT_TRUE(p.holds(second.rekey(bundle.lane(1)), columns[1]));
  EXPECT_REFUSED(both.rekey(bundle.lane(1)), "no key id", Kind::other_key);
  EXPECT_REFUSED(second.rekey(bundle), "lane 1", Kind::other_key);
  EXPECT_REFUSED(second.rekey(second.rekey(bundle.lane(1))), "owner already", Kind::other_key);
  const auto mixed = BundleEncryptor<TypeParam>(
                         p.context.generate_bundle_key(std::vector{p.secrets[0], secrets[1]}))
                         .encrypt(columns);
  const Rekeyer<TypeParam> swapped(
      p.context.generate_rekeying_key(std::vector{secrets[1], p.secrets[0]}, p.secret_key));
  EXPECT_TRUE(p.holds(both.rekey(mixed).at(0), columns[0]));
  EXPECT_REFUSED(swapped.rekey(mixed), "in their order", Kind::other_key);
  // Nothing can tell the wrong secret until decryption.
  EXPECT_REFUSED(p.decryptor.decrypt(second.rekey(bundle.lane(0))), "overflow", Kind::overflow);
}

TYPED_TEST(Rekey, RefusesOtherParametersAndThoseWithNoSpecialPrime) {
  const Lanes<TypeParam> p(2, toy_spec<TypeParam>(64));
  const Lanes<TypeParam> other(2, toy_spec<TypeParam>(8, 0));
  const auto bundle = other.shared.encrypt(std::array{1, 2});
  EXPECT_REFUSED(other.rekeyer(), "make a rekeying key: the parameters have no special prime");
  EXPECT_REFUSED(p.context.generate_rekeying_key(p.secrets, other.secret_key), "N = 64 and N = 8",
                 Kind::other_parameters);
  EXPECT_REFUSED(p.rekeyer().rekey(bundle), "N = 8 and N = 64", Kind::other_parameters);
  EXPECT_REFUSED(p.rekeyer().rekey(bundle.lane(0)), "N = 8 and N = 64", Kind::other_parameters);
  EXPECT_REFUSED(p.rekeyer().rekey(Ciphertext<TypeParam>()), "empty");
}

/// Contexts that differ only in sigma may be mixed. With no division to hide them, errors show in
/// full: in an encryption with no special prime, and in a key switch.
TYPED_TEST(RekeyExactly, TheEstimateKnowsTheErrorsOfAKeyFromAnotherContext) {
  using S = TypeParam;
  const auto check = [](size_t special_primes, const auto& make_key, const auto& use) {
    ParameterSpec spec = toy_spec<S>(256, special_primes);
    const Party<S> narrow(spec);
    spec.sigma = 64;
    spec.depth.reset();
    const Party<S> wide(spec, 2);
    const auto made_there = make_key(wide.context, wide.secret_key, narrow.secret_key);
    for (const auto& key :
         {make_key(narrow.context, wide.secret_key, narrow.secret_key),
          load<std::decay_t<decltype(made_there)>>(to_bytes(made_there), narrow.context)}) {
      const Ciphertext<S> x = use(key, narrow, wide);
      EXPECT_TRUE(wide.holds(x, wide.all(1)));
      EXPECT_NEAR(x.estimated_noise_budget().value(), wide.decryptor.noise_budget(x) - 1, 1);
    }
  };
  check(
      0, [](auto& context, auto& owner, auto&) { return context.generate_public_key(owner); },
      [](auto& key, auto&, auto&) { return Encryptor<S>(key).encrypt(1); });
  check(
      1,
      [](auto& context, auto& owner, auto&) {
        return context.generate_evaluation_keys(owner, {.rotations = {1}});
      },
      [](auto& key, auto&, auto& wide) {
        return Evaluator<S>(key).rotate(wide.encryptor.encrypt(1), 1);
      });
  check(
      1,
      [](auto& context, auto& owner, auto& from) {
        return context.generate_rekeying_key(from, owner);
      },
      [](auto& key, auto& narrow, auto&) {
        return Rekeyer<S>(key).rekey(narrow.encryptor.encrypt(1));
      });
}

/// The estimate takes lanes to be independent, though their noises share the mask's rounding.
TYPED_TEST(RekeyExactly, SumsAndProductsOfLanesAreRightOrRefused) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    Lanes<TypeParam> p(16, toy_spec<TypeParam>(), seed);
    const auto e = p.evaluator({.sum_slots = true});
    const auto xs = p.rekeyer().rekey(p.shared.encrypt(Slots<TypeParam>(16, 3)));
    auto sum = xs[0];
    for (size_t i = 1; i < xs.size(); ++i) e.add(sum, xs[i], sum);
    const auto product = e.tensor(xs[0], e.swap_rows(xs[1]));
    for (const auto& x : {sum, e.sum_slots(sum), e.sum_slots(product), e.tensor(sum, xs[2])}) {
      EXPECT_LE(x.estimated_noise_budget().value(), p.decryptor.noise_budget(x));
      expect_doubles_right_or_refused(p, e, x);
    }
  }
}

}  // namespace
}  // namespace zinc::test
