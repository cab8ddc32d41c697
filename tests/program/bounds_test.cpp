// The bounds hold, and are not idle: with a few bits less, the same programs go wrong.
#include <cmath>

#include "src/program/passes/fits.hpp"
#include "src/program/program.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(PlanBounds, Schemes);

/// Whether 3x^2 + x is right, for 500 values at the end of their range.
template <Scheme S>
bool is_right_without(double bits) {
  constexpr size_t n = 500;
  Program<S> program;
  const Expression<S> x = program.input("x", {n}, {-100, 100});
  output(program, "y", 3 * x * x + x);
  try {
    const auto values = Client(planning::weakened(program, {}, bits))
                            .run({{"x", std::vector<typename S::Value>(n, 100)}})
                            .at("y");
    return std::ranges::all_of(
        values, [](auto y) { return std::abs(static_cast<double>(y) - 30100) <= 1e-3; });
  } catch (const Error&) {
    return false;
  }
}

TYPED_TEST(PlanBounds, HoldAndAWeakerOneFails) {
  EXPECT_TRUE(is_right_without<TypeParam>(0));
  // In BFV and BGV the bound is at the roots, which is sqrt(N) times what a coefficient has.
  EXPECT_FALSE(is_right_without<TypeParam>(IntegerScheme<TypeParam> ? 10 : 5));
}

/// The bound of a sum of inputs counts on their noises to average out.
TEST(PlanBoundsOfSums, HoldAndAWeakerOneFails) {
  const auto error_without = [](double bits) {
    constexpr size_t rows = 500;
    constexpr size_t columns = 256;
    ckks::Program program;
    program.output("y", mean(program.input("x", {rows, columns}, {-100, 100}), 1), 1e-3);
    const auto values = Client(planning::weakened(program, {}, bits))
                            .run({{"x", std::vector<double>(rows * columns, 99)}})
                            .at("y");
    return std::max(std::ranges::max(values) - 99, 99 - std::ranges::min(values));
  };
  EXPECT_LE(error_without(0), 1e-3);
  EXPECT_GT(error_without(7), 1e-3);
}

/// The bound of a magnitude rests on that.
TEST(PlanBoundsOfSigns, EachStageRisesBelowItsBand) {
  planning::SignFits fits;
  for (const double gap : {0.5, 1e-2, 1e-6, 1e-13}) {
    for (const double target : {0.1, 1e-4, 1e-13}) {
      for (const auto& stage : fits.sign(gap, target).stages) {
        std::vector<double> values;
        for (int k = 0; k <= 64; ++k) values.push_back((*stage)(stage->band.low * k / 64));
        EXPECT_TRUE(std::ranges::is_sorted(values)) << gap << ", " << target;
      }
    }
  }
}

}  // namespace
}  // namespace zinc::test
