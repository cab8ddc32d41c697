// The edges of the classes that compute: their advice, their messages, and the errors that the
// manual admits to.
#include <gmock/gmock.h>

#include <regex>

#include <zinc/ckks.hpp>

#include "tests/support/bootstrapping.hpp"
#include "tests/support/chains.hpp"
#include "tests/support/headers.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Limits, Schemes);

TYPED_TEST(Limits, WhatWasMovedFromStillWorks) {
  using S = TypeParam;
  const Vectors<S> p(deep_spec<S>(32, 3));
  Polynomial<S> polynomial({1, 0, 2});
  Matrix<S> matrix(p.context, 1, 2, {1, 1});
  Vector<S> x = p.encrypt({1, 2});
  // NOLINTBEGIN(bugprone-use-after-move, performance-move-const-arg)
  const std::tuple taken{std::move(polynomial), std::move(matrix), std::move(x)};
  EXPECT_EQ(polynomial.degree(), 2U);
  EXPECT_EQ(polynomial.coefficients(), (Slots<S>{1, 0, 2}));
  EXPECT_TRUE(p.holds(evaluate(polynomial, matrix * x), {19}));
  // NOLINTEND(bugprone-use-after-move, performance-move-const-arg)
  EXPECT_EQ(std::get<0>(taken).coefficients(), (Slots<S>{1, 0, 2}));
}

TYPED_TEST(Limits, CoefficientsOutliveAnAssignmentAndAMove) {
  using S = TypeParam;
  static_assert(std::is_nothrow_move_constructible_v<Polynomial<S>>);
  Polynomial<S> polynomial({1, 2});
  const Slots<S>& coefficients = polynomial.coefficients();
  polynomial = Polynomial<S>({3, 4, 5});
  ASSERT_EQ(&coefficients, &polynomial.coefficients());
  EXPECT_EQ(coefficients, (Slots<S>{3, 4, 5}));

  const auto* first = coefficients.data();
  const Polynomial<S> taken = std::move(polynomial);
  EXPECT_EQ(taken.coefficients().data(), first);
}

TYPED_TEST(Limits, AnErrorNamesTheElement) {
  using S = TypeParam;
  const Vectors<S> p(deep_spec<S>(32, 2));
  Slots<S> bad(1000, 1);
  const Vector<S> x = p.encrypt(bad);
  bad[777] = std::numeric_limits<typename S::Value>::max();
  EXPECT_REFUSED_AT_ONCE(p.encrypt(bad), "(element 777)");
  EXPECT_REFUSED_AT_ONCE(x + bad, "(element 777)");
  EXPECT_REFUSED_AT_ONCE(bad - x, "(element 777)");
  EXPECT_REFUSED_AT_ONCE(x * bad, "(element 777)");
  EXPECT_REFUSED_AT_ONCE(dot(x, bad), "(element 777)");
  EXPECT_REFUSED_AT_ONCE(Matrix<S>(p.context, 10, 100, bad), "(row 7, column 77)");
  EXPECT_REFUSED(p.encryptor.encrypt(std::span(bad).subspan(770, 10)), "(slot 7)");
}

TEST(Limits, AValueThatCannotBeBootstrappedIsNamed) {
  const Party<Ckks> p(bootstrapping_spec());
  std::vector values(1000, 0.5);
  values[777] = 2;
  EXPECT_REFUSED_AT_ONCE(ckks::Vector::encrypt(p.encryptor, values), "2 (element 777)");
}

TEST(Limits, AStepOrARampIsCutToTheDepthThatBootstraps) {
  for (const size_t depth : {3U, 8U}) {
    Bootstrapping p(bootstrapping_spec({}, 128, depth));
    const auto a = p.random_slots();
    const auto b = p.product(a, a);
    const auto c = p.difference(p.all(1), b);
    const Function relu = Function::relu({-1, 1}, 1e-3);
    ASSERT_GT(relu.levels(), depth);
    const auto larger = [](double x, double y) { return std::max(x, y); };
    EXPECT_TRUE(agree<Ckks>(evaluate(relu, p.encrypt(a)).decrypt(p.decryptor),
                            p.plain(a, p.all(0), larger), 1e-3));
    EXPECT_TRUE(p.holds(evaluate(BinaryFunction::maximum({0, 1}, 1e-3), p.encryptor.encrypt(b),
                                 p.encryptor.encrypt(c), p.e),
                        p.plain(b, c, larger), 1e-3));
    EXPECT_TRUE(
        p.holds(evaluate(Function::sign({-1, 1}, 0.01, 0.1), p.encryptor.encrypt(-0.02), p.e),
                p.all(-1), 0.1));
  }
}

TEST(Limits, ACoarserRampIsNotRefusedWhereAFinerOneWorks) {
  std::vector<int> bits(18, 26);
  bits.front() = 40;
  bits.back() = 60;
  Party<Ckks> p(chain(256, bits, 0x1p26));
  const auto e = p.evaluator();
  const auto a = p.product(p.random_slots(), p.all(3));
  const auto ramp = p.plain(a, a, [](double x, double) { return std::max(x, 0.0); });
  for (const double accuracy : {0.01, 0.003, 0.001})
    EXPECT_TRUE(p.holds(evaluate(Function::relu({-3, 3}, accuracy), p.encryptor.encrypt(a), e),
                        ramp, accuracy));
}

/// The error of a dry run under chosen parameters, or nothing if the function is accepted.
std::string refusal_of(const Function& f, const RealRequirements& wanted) {
  const ckks::Context context(ckks::Parameters::choose(wanted));
  const rlwe::Origin origin{Access::state(context), {}};
  const auto keys = Access::make<ckks::EvaluationKeys>(
      share(rlwe::EvaluationKeys{origin, rlwe::SwitchingKey(rlwe::MaskHash(1))}));
  const rlwe::Header fresh{origin, context.ring().size(), 2, {context.parameters().spec().scale}};
  try {
    static_cast<void>(evaluate(f, schemes::header_only<Ckks>(fresh), ckks::Evaluator(keys)));
    return {};
  } catch (const Error& error) {
    return error.what();
  }
}

TEST(Limits, AdviceOnThePrecisionWorksWhenFollowed) {
  const std::regex advice("precision_bits = ([0-9]+)(?: and max_magnitude = ([0-9]+))?");
  for (const double range : {10.0, 1e10}) {
    const Function f = Function::sigmoid({-4, 4}, 1e-8);
    RealRequirements wanted{.depth = f.levels(), .max_magnitude = range};
    const std::string text = refusal_of(f, wanted);
    std::smatch found;
    ASSERT_TRUE(std::regex_search(text, found, advice)) << text;
    EXPECT_EQ(found[2].matched, range > 10) << text;
    wanted.precision_bits = std::stoi(found[1]);
    if (found[2].matched) wanted.max_magnitude = std::stod(found[2]);
    EXPECT_EQ(refusal_of(f, wanted), "") << text;
  }
  // Here the function itself needs the range, so only another request will do.
  const auto refusal_at = [](double accuracy) {
    const Function f = Function::sqrt({1e9, 1e10}, accuracy);
    return refusal_of(f, {.depth = f.levels(), .max_magnitude = 1e10});
  };
  EXPECT_THAT(refusal_at(1e-3), testing::HasSubstr("no parameters are fine enough"));
  EXPECT_EQ(refusal_at(1), "");
}

TEST(Limits, ASmoothListOverflowsUnseenWithoutTheCheck) {
  std::vector<double> years(10000);
  for (size_t i = 0; i < years.size(); ++i) years[i] = 2000 + static_cast<double>(i % 26);
  const auto square_of_first = [&](const RealRequirements& wanted) {
    const Party<Ckks> p(ckks::Parameters::choose(wanted));
    const ckks::Vector x = ckks::Vector::encrypt(p.encryptor, years)
                               .with(p.context.generate_evaluation_keys(p.secret_key));
    return (x * x).decrypt(p.decryptor)[0];
  };
  EXPECT_GT(std::abs(square_of_first({.depth = 1}) - 4e6), 1e5);
  EXPECT_REFUSED(square_of_first({.depth = 1, .check_overflow = true}), "overflowed",
                 Kind::overflow);
  EXPECT_NEAR(square_of_first({.depth = 1, .max_magnitude = 5e6}), 4e6, 1e-3);
}

TEST(Limits, AMaskIsRoundedInProportionToTheLargestElement) {
  const auto parameters =
      ckks::Parameters::choose({.depth = 1, .precision_bits = 20, .max_magnitude = 1e9});
  const Party<Ckks> p(parameters);
  const auto keys = p.context.generate_evaluation_keys(p.secret_key, {.rotations = {1}});
  const double bound = std::sqrt(parameters.degree()) / parameters.spec().scale;
  for (const double largest : {8.2e8, 3.0}) {
    const ckks::Vector x = ckks::Vector::encrypt(p.encryptor, {largest, 1, 2}).with(keys);
    EXPECT_TRUE(
        agree<Ckks>(rotate(x, 1).decrypt(p.decryptor), {1, 2, largest}, 0x1p-20 + largest * bound));
  }
}

}  // namespace
}  // namespace zinc::test
