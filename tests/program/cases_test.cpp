// Computations that come back wrong, with no error, if the user must guess the parameters.
#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "ntt/fail.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/programs.hpp"

namespace zinc::test {
namespace {

#ifdef ZINC_SANITIZED
constexpr bool is_sanitized = true;
#else
constexpr bool is_sanitized = false;
#endif

using Doubles = std::vector<double>;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

Doubles only_result(const ckks::Program& program, const ckks::Plan::Values& inputs,
                    PlanOptions options = {}) {
  return Client(program.plan(options)).run(inputs).begin()->second;
}

TEST(ProgramCases, TheVarianceOfFourSalaries) {
  ckks::Program program;
  const auto x = program.input("x", {4}, {0, 1e6});
  program.output("variance", mean(pow(x - mean(x), 2)), 0.5);
  EXPECT_THAT(only_result(program, {{"x", {30000, 50000, 70000, 90000}}}),
              ElementsAre(DoubleNear(5e8, 0.5)));
}

TEST(ProgramCases, TheirDeviationMayBeZero) {
  ckks::Program program;
  const auto x = program.input("x", {4}, {0, 200000});
  program.output("deviation", sqrt(mean(pow(x - mean(x), 2))), 1);
  const Client client(program.plan(toy));
  for (const double deviation : {0.0, 3.0, 700.0, 1e5}) {
    const double low = 1e5 - deviation;
    const double high = 1e5 + deviation;
    EXPECT_NEAR(client.run({{"x", {low, high, high, low}}}).at("deviation")[0], deviation, 1);
  }
}

TEST(ProgramCases, AnAssumptionServesTheFunctionBeforeIt) {
  const auto plan_of = [](const auto& f) {
    ckks::Program program;
    program.output("y", 1 / f(program.input("x", {3}, {0, 10000})), 1e-4);
    return program.plan(toy);
  };
  const ckks::Plan after = plan_of([](const auto& x) { return assume(sqrt(x), {10, 50}); });
  const ckks::Plan before = plan_of([](const auto& x) { return sqrt(assume(x, {100, 2500})); });
  EXPECT_EQ(after.parameters().depth(), before.parameters().depth());
  EXPECT_THAT(Client(after).run({{"x", {100, 400, 2500}}}).at("y"),
              Pointwise(DoubleNear(1e-4), Doubles{0.1, 0.05, 0.02}));
}

TEST(ProgramCases, AFunctionOfWhatTurnsOutToBeConstant) {
  bgv::Program program;
  const auto x = program.input("x", {1}, {3, 3});
  const auto both = concatenate({x * x, x});
  program.output("own", pow(elementwise([](std::int64_t v) { return v % 7; }, both), 2));
  program.output("product", both * both - 10 * both);
  EXPECT_EQ(Client(program.plan(toy)).run({{"x", {3}}}),
            (bgv::Plan::Values{{"own", {4, 9}}, {"product", {-9, -21}}}));
}

TEST(ProgramCases, IntegersDoNotWrap) {
  bfv::Program quartic;
  const auto x = quartic.input("x", {}, {-20, 20});
  quartic.output("y", 4 * (x * x + 1) * pow(x + 1, 2));
  EXPECT_THAT(Client(quartic.plan()).run({{"x", {20}}}).at("y"), ElementsAre(707364));

  bgv::Program product;
  product.output("y", product.input("a", {}, {0, 10}) * product.input("b", {}, {0, 10}));
  EXPECT_THAT(Client(product.plan()).run({{"a", {7}}, {"b", {8}}}).at("y"), ElementsAre(56));

  // Only the width of a range takes bits of t.
  bgv::Program far;
  far.output("y", far.input("x", {2}, {INT64_MAX - 9, INT64_MAX - 1}) + 1);
  EXPECT_THAT(Client(far.plan(toy)).run({{"x", {INT64_MAX - 9, INT64_MAX - 1}}}).at("y"),
              ElementsAre(INT64_MAX - 8, INT64_MAX));
  bfv::Program top;
  top.output("y", max(top.input("x", {2}, {INT64_MAX - 9, INT64_MAX})));
  EXPECT_THAT(Client(top.plan(toy)).run({{"x", {INT64_MAX, INT64_MAX - 9}}}).at("y"),
              ElementsAre(INT64_MAX));
}

TEST(ProgramCases, ConstantsAreExactThoughTheirTermsPass64Bits) {
  constexpr std::int64_t b = (std::int64_t{1} << 33) + 1;
  bfv::Program program;
  const auto x = program.input("x", {}, {0, 10});
  const auto c = matmul(program.constant({2}, {b, b}), program.constant({2}, {b, 1 - b}));
  program.output("sum", x + c);
  program.output("product", x * (c == b));
  const bfv::Plan plan = program.plan(toy);
  const bfv::Plan::Values expected{{"sum", {b + 3}}, {"product", {3}}};
  EXPECT_EQ(Client(plan).run({{"x", {3}}}), expected);
  EXPECT_EQ(plan.run_in_clear({{"x", {3}}}), expected);
}

TEST(ProgramCases, AFunctionOfAConstantThatWasRounded) {
  const auto program_with = [](double detour) {
    ckks::Program program;
    const auto half = (program.constant({}, 0.5) / 3 + detour - detour) * 3;
    const auto peak = elementwise([](double v) { return 4 * v * (1 - v); }, half);
    program.output("y", program.input("x", {}, {0, 1}) + peak, 1e-3);
    return program;
  };
  EXPECT_NEAR(only_result(program_with(100), {{"x", {0.25}}}, toy)[0], 1.25, 1e-3);
  EXPECT_REFUSED(program_with(1e19).plan(toy), "give it to constant()");

  ckks::Program steep;
  const auto tiny = (steep.constant({}, 1e-25) + 1) - 1;
  steep.output("y",
               steep.input("x", {}, {0, 1}) + elementwise([](double v) { return v * 1e25; }, tiny),
               1e-3);
  EXPECT_REFUSED(steep.plan(toy), "give it to constant()");
}

TEST(ProgramCases, TheReluOfWhatTurnsOutToBeNegative) {
  bfv::Program program;
  const auto k = program.input("k", {2}, {{-2, -2}, {2, 2}});
  const auto y = maximum(program.input("y", {2}, {-5, -1}),
                         elementwise([](std::int64_t v) { return 1 - v * v; }, k));
  program.output("relu", relu(y));
  program.output("abs", abs(y));
  EXPECT_EQ(Client(program.plan(toy)).run({{"k", {-2, 2}}, {"y", {-1, -5}}}),
            (bfv::Plan::Values{{"relu", {0, 0}}, {"abs", {1, 3}}}));

  ckks::Program real;
  const auto x = real.input("x", {2}, {-1.2, -1});
  const auto one = sum(softmax(x * 0 + real.constant({2}, {0.0, 1.0})));
  real.output("y", relu(maximum(x, one - 1.25)), 1e-3);
  EXPECT_THAT(only_result(real, {{"x", {-1.2, -1}}}, toy), testing::Each(DoubleNear(0, 1e-3)));
}

TEST(ProgramCases, WhatUnderflowsIsNotZero) {
  using Function = std::function<ckks::Expression(ckks::Program&, const ckks::Expression&)>;
  for (const Function& f : std::initializer_list<Function>{
           [](auto&, const auto&x) { return exp(x); },
           [](auto&, const auto&x) { return sigmoid(x); },
           [](auto&, const auto&x) { return pow(x * 1e-300, 18); },
           [](auto&program, const auto&) {
             return slice(softmax(program.constant({2}, {0, 12000})), 0, 0, 1);
           }}) {
    ckks::Program program;
    ckks::Expression y = f(program, program.input("x", {1}, {-20000, -12000}));
    program.output("tiny", y, 1e-3);
    EXPECT_NEAR(only_result(program, {{"x", {-12000}}}, toy)[0], 0, 1e-3);
    // That is about 0.05.
    for (int k = 0; k < 12; ++k) y = sqrt(y);
    program.output("root", y, 1e-3);
    EXPECT_REFUSED(program.plan(toy), "ask for an accuracy of");
  }
}

TEST(ProgramCases, NorIsOneElementThatUnderflows) {
  ckks::Program program;
  ckks::Expression y = program.input("x", {2}, {-1, 1});
  const auto scale_second = [&](double by) { y = y * program.constant({2}, {1.0, by}); };
  for (int k = 0; k < 16; ++k) scale_second(1e-300);
  scale_second(1e-146);
  program.output("tiny", y, 1e-3);
  EXPECT_THAT(only_result(program, {{"x", {0.75, 0.75}}}, toy),
              Pointwise(DoubleNear(1e-3), {0.75, 0.0}));
  scale_second(1e146);
  for (int k = 0; k < 16; ++k) scale_second(1e300);
  program.output("back", y, 1e-3);
  EXPECT_REFUSED(program.plan(toy), "its error stays too large");
}

TEST(ProgramCases, AnIntegerInputDecryptsWholeOrNotAtAll) {
  bfv::Program program;
  program.output("y", program.input("x", {}, {0, 100000}));
  const Client client(program.plan(toy));
  EXPECT_THAT(client.encrypt({{"x", {90000}}})[0].decrypt(bfv::Decryptor(client.secret)),
              ElementsAre(90000));

  bfv::Program narrow;
  narrow.output("y", assume(narrow.input("x", {}, {0, 100000}), {0, 5}));
  const Client other(narrow.plan(toy));
  EXPECT_REFUSED(other.encrypt({{"x", {90000}}})[0].decrypt(bfv::Decryptor(other.secret)),
                 "only modulo");
}

TEST(ProgramCases, TinyMultipliersOfLargeValues) {
  ckks::Program quotient;
  quotient.output("y", quotient.input("x", {}, {0, 1e11}) / 1e9, 1e-6);
  EXPECT_THAT(only_result(quotient, {{"x", {8.2e10}}}), ElementsAre(DoubleNear(82, 1e-6)));

  ckks::Program dot;
  dot.output("y",
             matmul(dot.input("x", {2}, {{0, 1e11}, {0, 10}}), dot.constant({2}, {1e-10, 0.5})),
             1e-6);
  EXPECT_THAT(only_result(dot, {{"x", {8e10, 3}}}), ElementsAre(DoubleNear(9.5, 1e-6)));

  // One range for both leaves the second 46 bits below its end.
  ckks::Program coarse;
  coarse.output("y", matmul(coarse.input("x", {2}, {0, 1e11}), coarse.constant({2}, {1e-10, 0.5})),
                1e-3);
  EXPECT_THAT(only_result(coarse, {{"x", {8e10, 3}}}), ElementsAre(DoubleNear(9.5, 1e-3)));
}

TEST(ProgramCases, TheMeanAndVarianceOfAMillionTimes) {
  constexpr size_t n = 1000000;
  ckks::Program program;
  const auto x = program.input("x", {n}, {1.7e9 - 1, 1.7e9 + 1});
  program.output("mean", mean(x), 1e-3);
  program.output("variance", mean((x - mean(x)) * (x - mean(x))), 1e-3);
  Doubles times(n, 1.7e9 + 1);
  std::fill_n(times.begin(), n / 4, 1.7e9 - 1);
  const auto results = Client(program.plan()).run({{"x", times}});
  EXPECT_NEAR(results.at("mean")[0], 1.7e9 + 0.5, 1e-3);
  EXPECT_NEAR(results.at("variance")[0], 0.75, 1e-3);
}

TEST(ProgramCases, ABootstrappingBetweenASumAndItsDivision) {
  const ckks::Parameters parameters(
      {.degree = 256, .depth = 3, .security = Security::none, .bootstrapping = {{.slots = 64}}});
  ckks::Program program;
  const auto x = pow(program.input("x", {64}, {-1, 1}), 4);
  program.output("y", pow(matmul(x, x) / 64, 4), 1e-3);
  const ckks::Plan plan = program.plan(parameters);
  EXPECT_TRUE(plan.contract().keys().bootstrapping);
  EXPECT_THAT(join(plan), HasSubstr("bootstrapping: its error is measured"));
  const Client client(plan);
  EXPECT_EQ(stored_size(client.keys), plan.costs().key_bytes);
  EXPECT_NEAR(client.run({{"x", Doubles(64, std::pow(0.9, 0.25))}}).at("y")[0], std::pow(0.81, 4),
              1e-3);
  EXPECT_NEAR(client.run({{"x", Doubles(64, -1)}}).at("y")[0], 1, 1e-3);
}

TEST(ProgramCases, AValueOutsideItsRangeIsRefusedAtEncryption) {
  ckks::Program program;
  program.output("y", sigmoid(program.input("x", {2}, {-8, 8})), 1e-3);
  const Client client(program.plan());
  EXPECT_REFUSED(client.encrypt({{"x", {1, 12}}}),
                 "the value 12 at {1} is outside its range, -8 to 8");
  EXPECT_REFUSED(client.encrypt({{"x", {NAN, 0}}}), "outside its range");
  EXPECT_THAT(client.run({{"x", {-8, 8}}}).at("y"),
              Pointwise(DoubleNear(1e-3), {0.000335, 0.999665}));
}

TEST(ProgramCases, TheTotalCostAboveAnAge) {
  const size_t n = is_sanitized ? 1000 : 100000;
  bfv::Program program;
  const auto table = program.input("table", {n, 2}, {{0, 120}, {0, 1000000}});
  program.output("total", sum(slice(table, 1, 1, 2) * (slice(table, 1, 0, 1) > 40)));
  // Example 21 runs its like on a secure ring.
  const bfv::Plan secure = program.plan();
  EXPECT_LE(secure.parameters().degree(), 32768U);
  EXPECT_LE(secure.costs().output_bytes, 400000U);

  std::mt19937 random(1);
  std::vector<std::int64_t> rows;
  std::int64_t total = 0;
  for (size_t i = 0; i < n; ++i) {
    rows.insert(rows.end(), {static_cast<std::int64_t>(i % 121),
                             static_cast<std::int64_t>(random() % 1000001)});
    total += i % 121 > 40 ? rows.back() : 0;
  }

  EXPECT_THAT(Client(program.plan(toy)).run({{"table", rows}}).at("total"), ElementsAre(total));
}

TEST(ProgramCases, Softmax) {
  for (const double reach : {3.0, 12.0}) {
    ckks::Program program;
    program.output("y", softmax(program.input("x", {4}, {-reach, reach}), 0), 1e-3);
    const Client client(program.plan(toy));
    for (const Doubles& x :
         {Doubles{1, -2, 3, 0.5}, Doubles(4, -reach), Doubles{reach, -reach, -reach, reach - 1}}) {
      Doubles expected;
      for (const double each : x)
        expected.push_back(1 / (std::exp(x[0] - each) + std::exp(x[1] - each) +
                                std::exp(x[2] - each) + std::exp(x[3] - each)));
      EXPECT_THAT(client.run({{"x", x}}).at("y"), Pointwise(DoubleNear(1e-3), expected));
    }
  }
}

TEST(ProgramCases, AWideSoftmaxOfAllAxesOnSlotsThatRepeat) {
  const ckks::Parameters parameters(
      {.degree = 512, .depth = 10, .security = Security::none, .bootstrapping = {{.slots = 64}}});
  ckks::Program program;
  program.output("y", softmax(program.input("x", {2, 2}, {-6, 6})), 0.05);
  EXPECT_THAT(Client(program.plan(parameters)).run({{"x", {6, -6, 5, 6}}}).at("y"),
              Pointwise(DoubleNear(0.05), Doubles{0.4223, 0, 0.1554, 0.4223}));
}

TEST(ProgramCases, AWideSoftmaxOfWhatHardlyVaries) {
  ckks::Program program;
  const auto one = sigmoid(program.input("x", {3}, {20, 30}));
  program.output("y", softmax(program.constant({3}, {0, 11, 12}) + one, 0), 1e-3);
  EXPECT_THAT(only_result(program, {{"x", {20, 30, 25}}}, toy),
              Pointwise(DoubleNear(1e-3), Doubles{0, 0.26894, 0.73106}));
}

TEST(ProgramCases, TheRangeOfADotProduct) {
  ckks::Program program;
  program.output(
      "y", matmul(program.input("a", {8}, {-1, 1}), program.input("b", {8}, {-1, 1})) + 0.1, 1e-4);
  EXPECT_THAT(join(program.plan()), HasSubstr("-7.9 to 8.1"));
  EXPECT_NEAR(only_result(program, {{"a", Doubles(8, -1)}, {"b", Doubles(8, -1)}})[0], 8.1, 1e-4);
}

TEST(ProgramCases, FortyBitsTakeTwoPrimesForALevel) {
  ckks::Program program;
  const auto x = program.input("x", {3}, {-1, 1});
  program.output("y", pow(x, 16) - x, 0x1p-40);
  EXPECT_GT(program.plan().parameters().spec().scale, 0x1p60);
  EXPECT_THAT(only_result(program, {{"x", {-1, 0.5, 1}}}),
              Pointwise(DoubleNear(0x1p-40), {2.0, 0x1p-16 - 0.5, 0.0}));
}

TEST(ProgramCases, ATensorMeetsItsOwnTransposition) {
  bgv::Program program;
  const auto x = pow(program.input("x", {3, 3}, {0, 9}), 2);
  program.output("y", x - transpose(x));
  program.output("z", matmul(x, x));
  const auto results = Client(program.plan(toy)).run({{"x", {1, 2, 3, 0, 1, 0, 0, 2, 1}}});
  EXPECT_THAT(results.at("y"), ElementsAre(0, 4, 9, -4, 0, -4, -9, 4, 0));
  EXPECT_THAT(results.at("z"), ElementsAre(1, 44, 18, 0, 1, 0, 0, 8, 1));
}

}  // namespace
}  // namespace zinc::test
