// BFV and BGV: the noise estimate, and the decryptions that it refuses. tests/circuits drives the
// same across the edge at random.
#include <zinc/study.hpp>

#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Overflow, IntegerSchemes);

template <Scheme S>
int estimate(const Ciphertext<S>& x) {
  return x.estimated_noise_budget().value();
}

template <Scheme S>
testing::AssertionResult right_or_refused(const Party<S>& p, const Ciphertext<S>& x,
                                          const Slots<S>& expected) {
  testing::AssertionResult right = testing::AssertionSuccess();
  const auto refused = refuses([&] { right = p.holds(x, expected); }, "overflow", Kind::overflow);
  return refused ? refused : right;
}

TYPED_TEST(Overflow, DoublingIsRightUntilItIsRefusedAndIsRefusedFromThenOn) {
  Party<TypeParam> p;
  const Evaluator<TypeParam> e(p.context);
  auto a = p.random_slots();
  auto x = p.encryptor.encrypt(a);
  int doublings = 0;
  for (int budget = p.decryptor.noise_budget(x); budget > 0; --budget, ++doublings) {
    ASSERT_EQ(p.decryptor.noise_budget(x), budget);
    ASSERT_LE(estimate(x), budget);
    ASSERT_GE(estimate(x), budget - 2);
    ASSERT_TRUE(p.holds(x, a));
    e.add(x, x, x);
    a = p.sum(a, a);
  }
  for (; doublings < 190; ++doublings) {
    e.add(x, x, x);
    ASSERT_TRUE(refuses([&] { static_cast<void>(p.decryptor.decrypt(x)); }, "choose parameters",
                        Kind::overflow));
  }
  // Q is just below 2^190, so the noise has come round to a small multiple of itself.
  EXPECT_GT(p.decryptor.noise_budget(x), 0);
  EXPECT_EQ(estimate(x), 0);
  EXPECT_EQ(study::noise(p.secret_key, x, 0).size(), 256U);

  Slots<TypeParam> out = p.all(7);
  EXPECT_REFUSED(p.decryptor.decrypt(x, out), "may have overflowed", Kind::overflow);
  EXPECT_EQ(out, p.all(7));
  EXPECT_REFUSED(p.decryptor.decrypt_residues(x), "may have overflowed", Kind::overflow);
}

TYPED_TEST(Overflow, IndependentTermsAddVariancesAndRepeatedOnesDeviations) {
  const Party<TypeParam> p;
  const Evaluator<TypeParam> e(p.context);
  const auto x = p.encryptor.encrypt(1);
  auto independent = x;
  auto repeated = x;
  for (int i = 1; i < 4096; ++i) {
    e.add(independent, p.encryptor.encrypt(1), independent);
    // Through storage, so that nothing but the estimate can tell.
    e.add(repeated, load<Ciphertext<TypeParam>>(to_bytes(x), p.context), repeated);
  }
  EXPECT_NEAR(estimate(x) - estimate(independent), 6, 1);
  EXPECT_EQ(estimate(x) - estimate(repeated), 12);
}

TYPED_TEST(Overflow, TheEstimateDoesNotDependOnAnEncryptedValue) {
  const auto stored_estimate = [](std::int64_t value) {
    const Party<TypeParam> p;
    const auto e = p.evaluator({.sum_slots = true});
    ZeroPool<TypeParam> pool(p.encryptor);
    pool.refill(1);
    const auto x = e.add(p.encryptor.encrypt({value, -value}), pool.encrypt(value));
    const auto y = Encryptor<TypeParam>(p.secret_key).encrypt(p.encoder.encode(p.all(value)));
    const auto z = e.sum_slots(e.multiply(e.multiply(x, e.rotate(y, 1)), {1, 2, 3}));
    // All that comes before the residues.
    std::vector<std::byte> bytes = to_bytes(z);
    bytes.resize(12 + 24 + 5 * 8 + 16 + 12 + 11 + 213);
    return bytes;
  };
  EXPECT_TRUE(stored_estimate(0) == stored_estimate(32768));
  EXPECT_TRUE(stored_estimate(0) == stored_estimate(-12345));
}

TYPED_TEST(Overflow, AWrapInOneCoefficientIsRefusedAfterStorageToo) {
  const Party<TypeParam> p;
  const auto e = p.evaluator({.sum_slots = true});
  auto x = e.sum_slots(p.encryptor.encrypt(0));
  while (estimate(x) > 0) e.add(x, x, x);
  for (int i = 0; i < 12; ++i) e.add(x, x, x);
  const auto loaded = load<Ciphertext<TypeParam>>(to_bytes(x), p.context);
  EXPECT_REFUSED(p.decryptor.decrypt(loaded), "may have overflowed", Kind::overflow);
}

TYPED_TEST(Overflow, EveryEstimateLoadsAgain) {
  ParameterSpec spec = toy_spec<TypeParam>(512);
  spec.plain_modulus = std::uint64_t{1} << 32;
  Party<TypeParam> p(spec);
  const Evaluator<TypeParam> e(p.context);
  auto x = p.encryptor.encrypt(1);
  for (const std::int64_t value : p.random_slots())
    ASSERT_NO_THROW(static_cast<void>(
        load<Ciphertext<TypeParam>>(to_bytes(e.multiply(x, p.all(value))), p.context)));
  // Far past the largest size that it tells apart.
  for (int i = 0; i < 1100; ++i) e.add(e.multiply_integer(x, 1 << 30), x, x);
  EXPECT_EQ(estimate(load<Ciphertext<TypeParam>>(to_bytes(x), p.context)), 0);
}

TEST(Overflow, BgvSquaresASumOverTheSlotsAtAPreset) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Party<Bgv> p(Parameters<Bgv>::preset("n4096"), seed);
    const auto e = p.evaluator({.sum_slots = true});
    EXPECT_TRUE(
        right_or_refused(p, e.square(e.sum_slots(p.encryptor.encrypt({1, 2, 3, 4}))), p.all(100)));
  }
}

TEST(Overflow, BgvAddsUpSquaresOfSumsOverTheSlots) {
  const Party<Bgv> p(Parameters<Bgv>::choose({.depth = 1, .terms = 1000000}));
  const auto e = p.evaluator({.sum_slots = true});
  const auto term = [&] {
    return e.square(e.sum_slots(e.multiply_integer(p.encryptor.encrypt(0), 1000)));
  };
  // 24 of each stand for 384 in all, since it is their mean that overflows.
  auto total = term();
  for (int i = 1; i < 16; ++i) e.add(total, term(), total);
  EXPECT_TRUE(right_or_refused(p, e.sum_slots(e.multiply_integer(total, 24)), p.all(0)));
}

/// The message is part of the noise in both schemes. Were it the same in each encryption, it would
/// grow with the number of terms, and overtake the errors, which grow with its root.
TYPED_TEST(Overflow, EqualMessagesAddUpAsIndependentNoises) {
  ParameterSpec spec = toy_spec<TypeParam>(64);
  spec.plain_modulus = 1099510054913;
  const Party<TypeParam> p(spec);
  const Evaluator<TypeParam> e(p.context);
  const Slots<TypeParam> ones(20, 1);
  auto total = p.encryptor.encrypt(ones);
  const int fresh = p.decryptor.noise_budget(total);
  for (int i = 1; i < 65536; ++i) e.add(total, p.encryptor.encrypt(ones), total);
  EXPECT_NEAR(p.decryptor.noise_budget(total), fresh - 8, 1);
  EXPECT_EQ(p.decryptor.decrypt(total)[19], 65536);
}

}  // namespace
}  // namespace zinc::test
