// A CKKS total divides c0 once, and joins two steps where it has a key for both.
#include <numeric>

#include <zinc/ntt/runtime.hpp>

#include "tests/support/backends.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

/// The long way.
Ciphertext<Ckks> summed_by_hand(const Evaluator<Ckks>& e, Ciphertext<Ckks> x) {
  for (int steps = 1; steps < 128; steps *= 2) e.add(x, e.rotate(x, steps), x);
  return x;
}

/// Over all slots, of some fresh encryptions.
double mean_square_error(Party<Ckks>& p, const Slots<Ckks>& values, const auto& sum) {
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  constexpr int trials = 8;
  double squares = 0;
  for (int k = 0; k < trials; ++k) {
    for (const double slot : p.decryptor.decrypt(sum(p.encryptor.encrypt(values))))
      squares += (slot - total) * (slot - total);
  }
  return squares / trials / static_cast<double>(values.size());
}

TEST(SummedRotations, AreRightAndNoNoisierThanOneByOne) {
  // One digit, several, and so many that they merge and take two groups.
  const std::vector<ParameterSpec> chains{
      chain_spec<Ckks>(256, {55, 45, 56, 56}, 2, 2), toy_spec<Ckks>(256),
      chain_spec<Ckks>(256, {50, 45, 45, 45, 45, 45, 45, 45, 45, 50})};
  for (const ParameterSpec& spec : chains) {
    Party<Ckks> p(spec);
    const size_t lower = spec.primes.size() - 1;
    const std::vector<KeyRequest> requests{
        {.sum_slots = true},
        {.rotations = {3, 12, 48}, .sum_slots = true},
        {.rotations = {6, 96}, .sum_slots = true},
        {.rotations = {3, 12}, .sum_slots = true, .most_primes = {.rotations = {{3, lower}}}}};
    for (const KeyRequest& request : requests) {
      const Evaluator<Ckks> e = p.evaluator(request);
      for (const Slots<Ckks>& values : {p.random_slots(), Slots<Ckks>(128, 1.0)}) {
        for (const bool drops : {false, true}) {
          const auto start = [&](const auto& x) { return drops ? e.drop_level(x) : x; };
          const double error =
              mean_square_error(p, values, [&](const auto& x) { return e.sum_slots(start(x)); });
          EXPECT_LT(error, 1e-16);
          // A total has few independent errors, so the two means differ widely by chance.
          EXPECT_LT(error, 16 * mean_square_error(p, values, [&](const auto& x) {
                             return summed_by_hand(e, start(x));
                           }));
        }
      }
    }
  }
}

TEST(SummedRotations, SpareTransforms) {
  const Party<Ckks> p;
  const Ciphertext<Ckks> x = p.encryptor.encrypt(1);
  const auto transforms = [&](const KeyRequest& request) {
    const Evaluator<Ckks> e = p.evaluator(request);
    const std::uint64_t before = transform_count();
    const Ciphertext<Ckks> total = e.sum_slots(x);
    const std::uint64_t count = transform_count() - before;
    EXPECT_TRUE(p.holds(total, Slots<Ckks>(128, 128.0)));
    return count;
  };
  // With 4 + 1 primes, the digits take 20 and the division of a part 5. There are 7 steps.
  EXPECT_EQ(transforms({.sum_slots = true}), 7 * 25 + 5);
  EXPECT_EQ(transforms({.rotations = {3, 12, 48}, .sum_slots = true}), 4 * 25 + 5);
}

TEST(SummedRotations, AreTheSameOnEveryBackEnd) {
  expect_backends_agree([] {
    Party<Ckks> p;
    const Evaluator<Ckks> e = p.evaluator({.rotations = {12}, .sum_slots = true});
    return to_bytes(e.sum_slots(p.encryptor.encrypt(p.random_slots())));
  });
}

}  // namespace
}  // namespace zinc::test
