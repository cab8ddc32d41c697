// The files in version1/ were written by format version 1, and must load in every later release.
// They never change. Their ring is a toy, so that they are small.
#include <fstream>

#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Version1, Schemes);

template <Scheme S>
std::ifstream open(const std::string& name) {
  const std::string scheme = std::same_as<S, Ckks> ? "ckks" : std::same_as<S, Bfv> ? "bfv" : "bgv";
  return std::ifstream(ZINC_TESTS_DIR "/io/version1/" + scheme + "/" + name, std::ios::binary);
}

template <class T, Scheme S>
T from_file(const std::string& name, const Context<S>& context) {
  std::ifstream file = open<S>(name);
  return load<T>(file, context);
}

TYPED_TEST(Version1, ParametersLoad) {
  std::ifstream file = open<TypeParam>("parameters.zinc");
  const auto parameters = load<Parameters<TypeParam>>(file);
  EXPECT_EQ(parameters, Parameters<TypeParam>::preset("paper"));
  EXPECT_EQ(parameters.spec().scale, IntegerScheme<TypeParam> ? 0 : 0x1p55);
}

TYPED_TEST(Version1, KeysAndDataLoadAndWorkTogether) {
  using S = TypeParam;
  // The second prime rejects a quarter of its draws, so the seeds test that rule too.
  const Context<S> context(
      Parameters<S>({.degree = 16,
                     .primes = {36028797018963841, 26388279066689, 35184372088673},
                     .special_primes = {72057594037927073},
                     .plain_modulus = IntegerScheme<S> ? 65537 : 0,
                     .security = Security::none}));
  const Decryptor<S> decryptor(from_file<SecretKey<S>>("secret.key", context));
  const Evaluator<S> evaluator(from_file<EvaluationKeys<S>>("eval.key", context));
  const auto expect = [&](const Ciphertext<S>& x, const std::array<double, 3>& values) {
    const auto slots = decryptor.decrypt(x);
    for (size_t i = 0; i < values.size(); ++i)
      EXPECT_NEAR(static_cast<double>(slots[i]), values[i], 1e-6);
  };
  const auto x = from_file<Ciphertext<S>>("ciphertext.zinc", context);
  const auto seeded = from_file<Ciphertext<S>>("seeded.zinc", context);
  const auto product = from_file<Ciphertext<S>>("product.zinc", context);
  expect(x, {1, -2, 3});
  expect(seeded, {4, 5, -6});
  expect(product, {4, -20, -54});
  EXPECT_EQ(product.size(), 3U);
  expect(Encryptor<S>(from_file<PublicKey<S>>("public.key", context))
             .encrypt(from_file<Plaintext<S>>("plaintext.zinc", context)),
         {7, 8, 9});
  expect(evaluator.rotate(evaluator.multiply(x, seeded), 1), {-10, -18, 0});
}

}  // namespace
}  // namespace zinc::test
