// The room that docs/parameters.md states for chosen BFV and BGV parameters.
#include "src/rlwe/encryption/ciphertext.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Room, IntegerSchemes);

/// At each level: add up `terms` ciphertexts, sum their slots if `slots` has that level's bit, and
/// square. At the end: add up `last_terms`, and sum the slots.
struct Workload {
  size_t requested;
  double terms;
  std::uint64_t slots;
  double last_terms;
};

template <Scheme S>
std::vector<Workload> stated_room(size_t depth) {
  constexpr std::uint64_t everywhere = ~std::uint64_t{0};
  std::vector<Workload> workloads;
  for (const size_t terms : {1U, 100U, 10000U, 1000000U, 100000000U}) {
    const auto k = static_cast<double>(terms);
    if constexpr (std::same_as<S, Bfv>) {
      workloads.push_back({terms, 1000 * k, 0, std::max(k, 1e6)});
      workloads.push_back({terms, k, everywhere, std::max(k, 1e6)});
    } else {
      workloads.push_back({terms, std::max(k, 1e6), 0, std::max(k, 1e6)});
      const double once = std::max(std::sqrt(k), 500.0);
      for (size_t level = 0; level < depth; ++level)
        workloads.push_back({terms, once, std::uint64_t{1} << level, once});
    }
  }
  for (const size_t k : {1U, 4U, 32U, 256U}) {
    const auto terms = static_cast<double>(k);
    if (std::same_as<S, Bgv>) workloads.push_back({100000 * k * k * k, terms, everywhere, terms});
  }
  return workloads;
}

/// The estimate's bound over Q, at the end of a workload. It runs on the estimate alone, since no
/// test has time for a million terms.
template <Scheme S>
double bound_after(const Context<S>& context, const Workload& workload) {
  const rlwe::Context& inner = rlwe::inside(context);
  const rlwe::NoiseEstimator estimator(inner);
  const size_t n = inner.degree();
  size_t primes = inner.spec().primes.size();
  rlwe::NoiseEstimate x = estimator.public_encryption(rlwe::MaskHash(1));
  const auto add_up = [&](double terms) {
    for (rlwe::Magnitude* size :
         {&x.random.peak, &x.random.norm, &x.random.root, &x.least, &x.patterned})
      *size = *size * std::sqrt(terms);
    for (rlwe::Magnitude* size : {&x.bias_peak, &x.bias_norm}) *size = *size * terms;
  };
  const auto sum_slots = [&] {
    for (size_t steps = 1; steps < n; steps *= 2) {
      const Word g = steps < n / 2 ? rlwe::rotation_element(n, static_cast<std::int64_t>(steps))
                                   : rlwe::conjugation_element(n);
      x = estimator.sum(x, estimator.switched(estimator.rotated(x, g), rlwe::MaskHash(g), primes));
    }
    x.bias_norm = x.bias_peak;
  };
  for (size_t level = 0; level < inner.depth(); ++level) {
    add_up(workload.terms);
    if ((workload.slots >> level & 1) != 0) sum_slots();
    x = estimator.switched(estimator.tensor(x, x), rlwe::MaskHash(2), primes);
    const size_t keep = primes - inner.spec().primes_per_level;
    if (keep < primes) x = estimator.divided(x, 2, std::exchange(primes, keep), keep);
  }
  add_up(workload.last_terms);
  sum_slots();
  return std::exp2(rlwe::NoiseEstimator::bound(x).bits() -
                   rlwe::log2_product(ConstRow(inner.spec().primes).first(primes)));
}

TYPED_TEST(Room, TheEstimateAllowsWhatIsStated) {
  for (const std::uint64_t t : {std::uint64_t{786433}, std::uint64_t{1099510054913}}) {
    for (const size_t depth : {0U, 1U, 2U, 3U, 5U, 8U}) {
      std::map<size_t, Context<TypeParam>> contexts;
      for (const Workload& workload : stated_room<TypeParam>(depth)) {
        const auto parameters = Parameters<TypeParam>::choose(
            {.depth = depth, .plain_modulus = t, .terms = workload.requested});
        const auto& context = contexts.try_emplace(workload.requested, parameters).first->second;
        // Up to there, decryption allows all the noise that it ever does.
        EXPECT_LE(bound_after(context, workload), 0.625)
            << "t " << t << ", depth " << depth << ", terms " << workload.requested << ": "
            << workload.terms << " terms, slots " << workload.slots;
      }
    }
  }
}

/// k copies of a ciphertext count as k^2 terms.
TYPED_TEST(Room, CiphertextsDecryptAtTheEdgeOfWhatIsStated) {
  const std::vector<Workload> workloads = stated_room<TypeParam>(2);
  for (const Workload& workload : {workloads[3], workloads[4], workloads[5], workloads.back()}) {
    Party<TypeParam> p(Parameters<TypeParam>::choose({.depth = 2, .terms = workload.requested}));
    const auto e = p.evaluator({.sum_slots = true});
    auto values = p.random_slots();
    auto x = p.encryptor.encrypt(values);
    for (size_t level = 0; level <= 2; ++level) {
      const auto copies =
          static_cast<int>(std::sqrt(level < 2 ? workload.terms : workload.last_terms));
      e.multiply_integer(x, copies, x);
      values = p.product(values, p.all(copies));
      if (level == 2 || (workload.slots >> level & 1) != 0) {
        e.sum_slots(x, x);
        values = p.total(values);
      }
      if (level == 2) break;
      e.square(x, x);
      values = p.product(values, values);
    }
    EXPECT_TRUE(p.holds(x, values)) << workload.requested;
  }
}

}  // namespace
}  // namespace zinc::test
