// Evaluation keys that are cut to fewer primes.
#include <gmock/gmock.h>

#include <zinc/bfv.hpp>
#include <zinc/bgv.hpp>
#include <zinc/ckks.hpp>

#include "src/rlwe/encryption/ciphertext.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(KeyLimits, Schemes);

/// Five primes in digits of two, so that a limit of 3 cuts a digit too.
template <Scheme S>
Context<S> context_of_five_primes() {
  const std::vector<std::uint64_t> primes =
      find_primes(256, std::vector{55, 45, 45, 45, 45, 58, 58});
  return Context<S>(Parameters<S>({.degree = 256,
                                   .primes = {primes.begin(), primes.begin() + 5},
                                   .special_primes = {primes.begin() + 5, primes.end()},
                                   .scale = IntegerScheme<S> ? 0 : 0x1p45,
                                   .plain_modulus = IntegerScheme<S> ? 7681 : 0,
                                   .digit_size = 2,
                                   .security = Security::none}),
                    {.generator = Generator::seeded_for_study(1)});
}

TYPED_TEST(KeyLimits, ServeUpToTheirPrimesAndRefuseMore) {
  using S = TypeParam;
  const Context<S> context = context_of_five_primes<S>();
  const SecretKey<S> secret = context.generate_secret_key();
  KeyRequest request{.rotations = {1, 2}, .conjugation = true};
  const std::vector<std::byte> whole = to_bytes(context.generate_evaluation_keys(secret, request));
  request.most_primes = {.rotations = {{1, 3}}, .conjugation = 1, .relinearization = 3};
  const std::vector<std::byte> cut = to_bytes(context.generate_evaluation_keys(secret, request));
  EXPECT_LT(cut.size(), whole.size() * 6 / 10);
  EXPECT_EQ(inspect(whole).version, 2);
  EXPECT_EQ(inspect(cut).version, 3);
  const auto keys = load<EvaluationKeys<S>>(cut, context);
  EXPECT_EQ(to_bytes(keys), cut);

  const Evaluator<S> evaluator(keys);
  const auto first_of = [&](const Ciphertext<S>& x) {
    return static_cast<double>(Decryptor<S>(secret).decrypt(x)[0]);
  };
  const Ciphertext<S> fresh = Encryptor<S>(secret).encrypt({2, 3, 5});
  constexpr std::string_view words =
      "the ciphertext has 5 primes, and the evaluation key was made for 3";
  EXPECT_REFUSED(evaluator.rotate(fresh, 1), words, Kind::missing_key);
  EXPECT_REFUSED(evaluator.rotate_many(fresh, std::vector{2, 1}), words, Kind::missing_key);
  EXPECT_REFUSED(evaluator.multiply(fresh, fresh), words, Kind::missing_key);
  EXPECT_NEAR(first_of(evaluator.rotate(fresh, 2)), 5, 1e-6);

  Ciphertext<S> low = fresh;
  while (rlwe::inside(low).header.primes > 3) low = evaluator.drop_level(low);
  EXPECT_NEAR(first_of(evaluator.rotate(low, 1)), 3, 1e-6);
  EXPECT_NEAR(first_of(evaluator.rotate_many(low, std::vector{2, 1})[1]), 3, 1e-6);
  EXPECT_NEAR(first_of(evaluator.rotate(low, 3)), 0, 1e-6);
  EXPECT_NEAR(first_of(evaluator.multiply(low, low)), 4, 1e-6);
}

TEST(KeyLimit, IsLiftedForAKeyThatIsWantedWholeToo) {
  const ckks::Context context = context_of_five_primes<Ckks>();
  const ckks::SecretKey secret = context.generate_secret_key();
  const auto keys = context.generate_evaluation_keys(
      secret, {.rotations = {1, 3, 3 - 128},
               .sum_slots = true,
               .most_primes = {.rotations = {{1, 2}, {3, 2}}, .relinearization = 99}});
  EXPECT_EQ(inspect(to_bytes(keys)).version, 2);
}

}  // namespace
}  // namespace zinc::test
