// Noise and size, beside an installed SEAL at the same parameters.
#include <sstream>

#include "src/rlwe/objects.hpp"
#include "tests/support/schemes.hpp"
#include "tests/support/seal_peer.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(BesideSeal, Schemes);

double precision_bits(const std::vector<double>& got, const std::vector<double>& expected) {
  double sum = 0;
  for (size_t i = 0; i < got.size(); ++i) sum += std::pow(got[i] - expected[i], 2);
  return -std::log2(sum / static_cast<double>(got.size())) / 2;
}

/// For each level, Zinc's budget or precision less SEAL's, under one key of each.
template <Scheme S>
std::vector<double> advantage(const Parameters<S>& parameters, std::uint64_t seed) {
  Party<S> ours(parameters, seed);
  const auto evaluator = ours.evaluator();
  SealPeer<S> theirs(parameters);
  auto values = ours.random_slots();
  // Squaring must not shrink CKKS's values, or it would shrink their errors too.
  if constexpr (!IntegerScheme<S>)
    std::ranges::transform(values, values.begin(), [](double v) { return std::copysign(1.0, v); });
  auto x = ours.encryptor.encrypt(values);
  seal::Ciphertext y = theirs.encrypt(values);
  for (std::vector<double> bits;;) {
    if constexpr (IntegerScheme<S>) {
      bits.push_back(ours.decryptor.noise_budget(x) - theirs.decryptor.invariant_noise_budget(y));
    } else {
      bits.push_back(precision_bits(ours.decryptor.decrypt(x), values) -
                     precision_bits(theirs.decrypt(y), values));
    }
    if (x.level() == 0) return bits;
    values = ours.product(values, values);
    evaluator.square(x, x);
    theirs.evaluator.square_inplace(y);
    theirs.finish(y);
    if (std::same_as<S, Bgv>) theirs.evaluator.mod_switch_to_next_inplace(y);
  }
}

/// Noise depends on the key, in BFV by more with each level, so this takes the mean over keys.
TYPED_TEST(BesideSeal, NoiseIsWithinABitAtEveryLevel) {
  for (const auto& [preset, keys] : {std::pair{"n8192", 16U}, std::pair{"n16384", 24U}}) {
    const auto parameters = Parameters<TypeParam>::preset(preset);
    std::vector<double> mean(parameters.depth() + 1);
    for (std::uint64_t seed = 0; seed < keys; ++seed) {
      const std::vector<double> bits = advantage(parameters, seed);
      for (size_t i = 0; i < mean.size(); ++i) mean[i] += bits[i] / keys;
    }
    std::cout << preset << ": " << testing::PrintToString(mean) << '\n';
    EXPECT_GE(std::ranges::min(mean), -1) << preset;
  }
}

TYPED_TEST(BesideSeal, ObjectsAreNoLargerInMemoryAndSmallerWhenStored) {
  for (const char* preset : {"n4096", "n8192", "paper"}) {
    Party<TypeParam> ours(Parameters<TypeParam>::preset(preset));
    SealPeer<TypeParam> theirs(ours.context.parameters());
    const auto values = ours.random_slots();
    const auto x = ours.encryptor.encrypt(values);
    const seal::Ciphertext y = theirs.encrypt(values);
    std::ostringstream stream;
    EXPECT_LT(stored_size(x), y.save(stream, seal::compr_mode_type::zstd));
    EXPECT_LT(stored_size(Encryptor<TypeParam>(ours.secret_key).encrypt(values)),
              theirs.encryptor.encrypt_symmetric(theirs.encode(values))
                  .save(stream, seal::compr_mode_type::zstd));

    const auto words = [](const auto& parts) {
      return Access::state(parts[0]).size() + Access::state(parts[1]).size();
    };
    const auto keys = ours.context.generate_evaluation_keys(ours.secret_key);
    const rlwe::SwitchingKey& relin = rlwe::inside(keys).relinearization;
    EXPECT_LE(words(rlwe::inside(x).parts), y.dyn_array().size());
    EXPECT_LE(Access::state(rlwe::inside(ours.secret_key).s).size(),
              theirs.keygen.secret_key().data().coeff_count());
    EXPECT_LE(words(rlwe::inside(ours.public_key).zero.parts),
              theirs.public_key.data().dyn_array().size());
    EXPECT_LE(relin.size() * words(relin[0].parts),
              theirs.relin_keys().key(2).size() *
                  theirs.relin_keys().key(2)[0].data().dyn_array().size());
  }
}

}  // namespace
}  // namespace zinc::test
