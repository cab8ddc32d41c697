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

size_t key_switches_of(const ChebyshevSplitting& splitting) {
  return static_cast<size_t>(std::ranges::count_if(splitting.sums(), [](const auto& sum) {
    return std::ranges::any_of(sum.terms, [](const auto& term) { return term.second.has_value(); });
  }));
}

TEST(Splitting, TheLeastFirstGiantKeepsValueAndDepthAndSavesKeySwitches) {
  constexpr double angle = 0.7;
  std::vector<double> c{0.5};
  double expected = c[0];
  size_t saved = 0;
  for (size_t degree = 1; degree < 140; ++degree) {
    c.push_back(1 / static_cast<double>(1 + degree % 5));
    expected += c.back() * std::cos(static_cast<double>(degree) * angle);
    const ChebyshevSplitting usual(circuits::Basis::chebyshev, c);
    const ChebyshevSplitting least(circuits::Basis::chebyshev, c, circuits::FirstGiant::least);
    EXPECT_NEAR(value_of_splitting(usual, std::cos(angle)), expected, 1e-10) << degree;
    EXPECT_NEAR(value_of_splitting(least, std::cos(angle)), expected, 1e-10) << degree;
    EXPECT_EQ(least.sums().back().depth, usual.sums().back().depth) << degree;
    ASSERT_LE(key_switches_of(least), key_switches_of(usual)) << degree;
    saved += key_switches_of(usual) - key_switches_of(least);
  }
  EXPECT_GT(saved, 50U);
}

}  // namespace
}  // namespace zinc::test
