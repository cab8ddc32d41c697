// Whole computations against plain arithmetic, to the full depth of their parameters.
#include <zinc/study.hpp>

#include "tests/schemes/methods.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/reference.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Circuits, Schemes);

/// Wires hold a ciphertext beside its plain values. Each level mixes random wires of any level with
/// random linear steps, and ends in a product.
template <Scheme S>
class RandomCircuit {
 public:
  RandomCircuit(const Parameters<S>& parameters, Word seed) : p_(parameters, seed) {
    for (const Method<S>& method : methods_of(p_)) {
      const Slots<S> values = p_.random_slots();
      wires_.push_back({method.encrypt(values), values});
    }
    wires_.push_back(
        {insecure::RacheEncryptor<S>(p_.encryptor, {.pivots = 4}).encrypt(1), p_.all(1)});
  }

  Words run() {
    Wire top = pick();
    while (top.cipher.level() > 0) {
      for (int i = 0; i < 3; ++i) top = linear_step(top);
      top = product(top);
      // CKKS's error grows with the values, and each level may double it several times over.
      double largest = 1;
      for (const auto value : top.plain)
        largest = std::max(largest, std::abs(static_cast<double>(value)));
      EXPECT_TRUE(p_.holds(top.cipher, top.plain, 1e-3 * largest))
          << "level " << top.cipher.level();
      wires_.push_back(top);
    }
    return words_of(top.cipher);
  }

 private:
  struct Wire {
    Ciphertext<S> cipher;
    Slots<S> plain;
  };

  const Wire& pick() { return wires_[p_.random() % wires_.size()]; }

  Wire linear_step(const Wire& w) {
    const Wire& other = pick();
    switch (p_.random() % 5) {
      case 0:
        return {e_.add(w.cipher, other.cipher), p_.sum(w.plain, other.plain)};
      case 1:
        return {e_.subtract(other.cipher, w.cipher), p_.difference(other.plain, w.plain)};
      case 2:
        return {e_.subtract(w.cipher, other.plain), p_.difference(w.plain, other.plain)};
      case 3:
        return {e_.rotate(w.cipher, -3), p_.rotated(w.plain, -3)};
      default:
        return {e_.rotate(w.cipher, 1), p_.rotated(w.plain, 1)};
    }
  }

  /// The other factor is an input, so that CKKS's values stay in range.
  Wire product(const Wire& w) {
    const Wire& other = IntegerScheme<S> ? pick() : wires_[p_.random() % 6];
    const Slots<S> plain = p_.product(w.plain, other.plain);
    if (IntegerScheme<S> && p_.random() % 2 == 0)
      return {e_.square(w.cipher), p_.product(w.plain, w.plain)};
    return {p_.random() % 4 == 0 ? e_.multiply(w.cipher, other.plain)
                                 : e_.multiply(other.cipher, w.cipher),
            plain};
  }

  Party<S> p_;
  Evaluator<S> e_ = p_.evaluator({.rotations = {1, -3}});
  std::vector<Wire> wires_;
};

TYPED_TEST(Circuits, AreRightAndTheSameOnEveryBackEnd) {
  const auto chosen = Parameters<TypeParam>::choose({.depth = 2});
  expect_backends_agree([&] { return RandomCircuit<TypeParam>(chosen, 1).run(); });
  const Parameters<TypeParam> toy(toy_spec<TypeParam>());
  for (Word seed = 0; seed < 10; ++seed) {
    expect_backends_agree([&] { return RandomCircuit<TypeParam>(toy, seed).run(); });
  }
}

/// Under a sanitizer a long chain keeps its primes, digits and levels, but gets a small ring. Other
/// builds show that its noise fits on the real one.
template <Scheme S>
Parameters<S> chosen_for(size_t depth) {
  auto chosen = Parameters<S>::choose({.depth = depth});
#ifdef ZINC_SANITIZED
  if (depth > 3) {
    ParameterSpec spec = chosen.spec();
    spec.degree = 1024;
    spec.security = Security::none;
    return Parameters<S>(spec);
  }
#endif
  return chosen;
}

TYPED_TEST(Circuits, ReachEveryChosenDepth) {
  for (const size_t depth : {1U, 3U, 4U, 5U, 8U, 12U}) {
    SCOPED_TRACE(depth);
    RandomCircuit<TypeParam>(chosen_for<TypeParam>(depth), depth).run();
  }
}

TYPED_TEST(Circuits, HaveRoomForASumOverTheSlotsAtEveryLevel) {
  for (const size_t depth : {0U, 1U, 3U}) {
    Party<TypeParam> p(Parameters<TypeParam>::choose({.depth = depth}));
    const auto e = p.evaluator({.sum_slots = true});
    auto values = p.random_slots();
    // CKKS starts with the total 0.5, and must be scaled back after each sum.
    if constexpr (!IntegerScheme<TypeParam>)
      values = p.all(0.5 / static_cast<double>(values.size()));
    const auto inverse = values[0];
    auto x = e.sum_slots(p.encryptor.encrypt(values));
    values = p.total(values);
    while (x.level() > 0) {
      x = e.sum_slots(IntegerScheme<TypeParam> ? e.square(x) : e.multiply(x, inverse));
      values = p.total(p.product(values, IntegerScheme<TypeParam> ? values : p.all(inverse)));
    }
    EXPECT_TRUE(p.holds(x, values, 1e-4)) << depth;
  }
}

TYPED_TEST(Circuits, PresetsReachTheirDepthWithThePredictedNoise) {
  for (const char* name : {"n4096", "n8192", "n16384", "paper"}) {
#ifdef ZINC_SANITIZED
    if (Parameters<TypeParam>::preset(name).degree() > 8192) continue;
#endif
    Party<TypeParam> p(Parameters<TypeParam>::preset(name));
    const auto e = p.evaluator();
    auto values = IntegerScheme<TypeParam> ? p.random_slots() : p.all(1);
    auto x = p.encryptor.encrypt(values);
    for (size_t squarings = 1; x.level() > 0; ++squarings) {
      e.square(x, x);
      values = p.product(values, values);
      const double measured = deviation(study::noise(p.secret_key, x, values));
      // One secret is not the average one, and BFV's noise compounds the difference.
      EXPECT_NEAR(std::log2(measured),
                  std::log2(study::predicted_noise(p.context.parameters(), squarings)),
                  1.5 + 0.4 * static_cast<double>(squarings))
          << name << ", squaring " << squarings;
    }
    EXPECT_TRUE(p.holds(x, values, 1e-3)) << name;
  }
}

}  // namespace
}  // namespace zinc::test
