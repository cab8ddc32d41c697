#include "src/circuits/series/splitting.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace zinc::test {
namespace {

using ChebyshevSplitting = circuits::Splitting<double>;

double value_of_splitting(const ChebyshevSplitting& splitting, double x) {
  std::vector<double> values;
  for (const auto& sum : splitting.sums()) {
    double value = values.empty() ? x : sum.constant;
    for (const auto& [weight, first, second] : sum.terms)
      value += weight * values[first] * (second ? values[*second] : 1);
    values.push_back(value);
  }
  return values.back();
}

TEST(Splitting, TheCheapestFirstGiantKeepsValueAndDepthAndSavesKeySwitches) {
  constexpr double angle = 0.7;
  std::vector<double> c{0.5};
  double expected = c[0];
  size_t saved = 0;
  for (size_t degree = 1; degree < 140; ++degree) {
    c.push_back(1 / static_cast<double>(1 + degree % 5));
    expected += c.back() * std::cos(static_cast<double>(degree) * angle);
    const ChebyshevSplitting usual(circuits::Basis::chebyshev, c);
    const ChebyshevSplitting cheapest(circuits::Basis::chebyshev, c,
                                      circuits::FirstGiant::cheapest);
    EXPECT_NEAR(value_of_splitting(usual, std::cos(angle)), expected, 1e-10) << degree;
    EXPECT_NEAR(value_of_splitting(cheapest, std::cos(angle)), expected, 1e-10) << degree;
    EXPECT_EQ(cheapest.sums().back().depth, usual.sums().back().depth) << degree;
    ASSERT_LE(cheapest.key_switches(), usual.key_switches()) << degree;
    saved += usual.key_switches() - cheapest.key_switches();
  }
  EXPECT_GT(saved, 50U);
}

}  // namespace
}  // namespace zinc::test
