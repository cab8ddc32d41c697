// What programs, plans, contracts and tensors do and refuse.
#include <gmock/gmock.h>

#include <cmath>
#include <fstream>

#include "schemes/rules.hpp"
#include "src/program/objects.hpp"
#include "src/rlwe/encryption/encryption.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Plans, Schemes);

static_assert(std::convertible_to<size_t, AxisOrAll> && !std::convertible_to<double, AxisOrAll>);

template <class Values>
void expect_sample_outputs(const Values& outputs) {
  ASSERT_EQ(outputs.size(), sample_outputs().size());
  for (const auto& [name, expected] : sample_outputs()) {
    EXPECT_THAT(std::vector<double>(outputs.at(name).begin(), outputs.at(name).end()),
                testing::Pointwise(testing::DoubleNear(1e-3), expected));
  }
}

TYPED_TEST(Plans, BadExpressionsAreRefusedAtOnce) {
  using S = TypeParam;
  Program<S> program;
  const Expression<S> x = program.input("x", {2, 3}, {0, 1});
  const Expression<S> other = Program<S>().input("x", {2, 3}, {0, 1});
  EXPECT_REFUSED(program.input("x", {1}, {0, 1}), "has one of that name");
  EXPECT_REFUSED(program.input("", {1}, {0, 1}), "a name has");
  EXPECT_REFUSED(program.input("y", {1}, {1, 0}), "is reversed");
  EXPECT_REFUSED(program.input("y", {2, 0}, {0, 1}), "has no element");
  EXPECT_REFUSED(program.input("y", {SIZE_MAX, 2}, {0, 1}), "more than 2^40");
  EXPECT_REFUSED(program.input("y", {3}, {{0, 1}, {0, 2}}), "2 ranges for the shape {3}");
  EXPECT_REFUSED(program.constant({2, 2}, {1, 2, 3}), "has 4 elements, and there are 3");
  EXPECT_REFUSED(x + transpose(x), "cannot apply + to {2, 3} and {3, 2}");
  EXPECT_REFUSED(matmul(x, x), "the first has 3 columns, and the second 2 rows");
  EXPECT_REFUSED(x * other, "different programs");
  EXPECT_REFUSED(concatenate({x, other}, 0), "different programs");
  EXPECT_REFUSED(concatenate({x, transpose(x)}, 0), "may differ only along axis 0");
  EXPECT_REFUSED(sum(x, 2), "has no axis 2");
  EXPECT_REFUSED(reshape(x, {4}), "differ in their number");
  EXPECT_REFUSED(transpose(x, {0, 0}), "each of its axes once");
  EXPECT_REFUSED(slice(x, 1, 2, 4), "begin < end <= 3");
  EXPECT_REFUSED(assume(x, {1, 0}), "is reversed");
  EXPECT_REFUSED(elementwise({}, x), "it is empty");
  EXPECT_REFUSED(output(program, "z", other), "another program");
  EXPECT_REFUSED(program.plan(), "has no output");
  output(program, "z", x);
  EXPECT_REFUSED(output(program, "z", x), "has one of that name");
  if constexpr (IntegerScheme<S>) {
    EXPECT_REFUSED(pow(x, -1), "only CKKS divides");
    EXPECT_REFUSED(x + UINT64_MAX, "2^63 or more");
  } else {
    EXPECT_REFUSED(program.input("y", {1}, {1, 1}), "has no width");
    EXPECT_REFUSED(program.input("y", {1}, {0, NAN}), "not finite");
    EXPECT_REFUSED(program.constant({2}, {1, NAN}), "value 1 is nan");
    EXPECT_REFUSED(x * NAN, "not finite");
    EXPECT_REFUSED(greater(x, 0.5, 0), "a gap of 0");
    EXPECT_REFUSED(program.output("w", x, NAN), "the accuracy is nan");
  }
  // None of that has left a trace.
  EXPECT_NEAR(
      static_cast<double>(Client(program.plan(toy)).run({{"x", {0, 1, 0, 0, 1, 1}}}).at("z")[5]), 1,
      1e-3);
}

TYPED_TEST(Plans, RunFromTheirStoredForms) {
  using S = TypeParam;
  const Plan<S> made = sample_program<S>().plan();
  const auto plan = load<Plan<S>>(to_bytes(made));
  const auto contract = load<Contract<S>>(to_bytes(made.contract()));
  EXPECT_EQ(to_bytes(plan), to_bytes(made));
  EXPECT_EQ(to_bytes(plan), to_bytes(sample_program<S>().plan()));
  EXPECT_EQ(join(plan), join(made));
  EXPECT_EQ(to_bytes(contract), to_bytes(plan.contract()));

  // One input under the public key, and one under the secret key.
  const Client client(plan);
  const auto inputs = sample_inputs<S>();
  const std::vector sent{contract.encrypt("y", inputs.at("y"), client.encryptor),
                         contract.encrypt("x", inputs.at("x"), Encryptor<S>(client.secret))};
  typename Plan<S>::Values outputs;
  for (const auto& [name, tensor] :
       plan.run({load<Tensor<S>>(to_bytes(sent[0]), client.context), sent[1]}, client.keys))
    outputs[name] =
        load<Tensor<S>>(to_bytes(tensor), client.secret).decrypt(Decryptor<S>(client.secret));
  expect_sample_outputs(outputs);
  expect_sample_outputs(plan.run_in_clear(inputs));
  EXPECT_THAT(sent[1].shape(), testing::ElementsAre(2, 3));
  EXPECT_NEAR(static_cast<double>(sent[1].decrypt(Decryptor<S>(client.secret))[1]), -2, 1e-3);

  EXPECT_REFUSED(load<Plan<S>>(to_bytes(contract)), "this is a contract", Kind::wrong_kind);
  EXPECT_REFUSED(load<Plan<S>>(to_bytes(sample_program<S>().plan(toy))), "insecure",
                 Kind::insecure_parameters);
}

TYPED_TEST(Plans, ThatWereStoredStillRun) {
  using S = TypeParam;
  const auto open = [](const char* name) {
    constexpr std::array folders{"ckks/", "bfv/", "bgv/"};
    return std::ifstream(
        join(ZINC_TESTS_DIR "/io/programs/", folders.at(static_cast<size_t>(S::id)), name),
        std::ios::binary);
  };
  const Context<S> context{Parameters<S>(inspect(open("plan.zinc")).parameters)};
  const auto plan = load<Plan<S>>(open("plan.zinc"), context);
  const auto secret = load<SecretKey<S>>(open("secret.key"), context);
  const std::vector sent{load<Tensor<S>>(open("x.zinc"), context),
                         load<Contract<S>>(open("contract.zinc"), context)
                             .encrypt("y", sample_inputs<S>().at("y"), Encryptor<S>(secret))};
  // Only BFV's plan uses each key with all its primes.
  EXPECT_EQ(inspect(open("eval.key")).version, S::id == SchemeId::bfv ? 2 : 3);
  typename Plan<S>::Values outputs;
  for (const auto& [name, tensor] :
       plan.run(sent, load<EvaluationKeys<S>>(open("eval.key"), context)))
    outputs[name] = tensor.decrypt(Decryptor<S>(secret));
  expect_sample_outputs(outputs);
  outputs["totals"] = load<Tensor<S>>(open("totals.zinc"), context).decrypt(Decryptor<S>(secret));
  expect_sample_outputs(outputs);
  expect_sample_outputs(plan.run_in_clear(sample_inputs<S>()));
}

TYPED_TEST(Plans, RefuseWrongInputsAndKeysBeforeAnyWork) {
  using S = TypeParam;
  size_t reports = 0;
  const Client client(sample_program<S>().plan(toy), {.progress = [&](const Progress& progress) {
                        reports += progress.task == Progress::Task::running_plan ? 1 : 0;
                      }});
  const Plan<S>& plan = client.plan;
  const std::vector<Tensor<S>> sent = client.encrypt(sample_inputs<S>());
  Program<S> longer = sample_program<S>();
  output(longer, "more", longer.constant({}, 1));
  const Tensor<S> foreign = Client(longer.plan(toy)).encrypt(sample_inputs<S>())[1];
  const Client stranger(plan, {});

  EXPECT_REFUSED(plan.run({sent[0]}, client.keys), "the input \"y\" is missing");
  EXPECT_REFUSED(plan.run({sent[0], sent[1], sent[0]}, client.keys), "\"x\" is given twice");
  EXPECT_REFUSED(plan.run({sent[0], foreign}, client.keys), "belongs to another plan");
  EXPECT_REFUSED(plan.run({sent[0], stranger.encrypt(sample_inputs<S>())[1]}, client.keys),
                 "different secret keys", Kind::other_key);
  EXPECT_REFUSED(plan.run(sent, stranger.keys), "different secret keys", Kind::other_key);
  EXPECT_REFUSED(plan.run(sent, client.context.generate_evaluation_keys(
                                    client.secret, {.relinearization = false})),
                 "contract's keys()", Kind::missing_key);
  EXPECT_REFUSED(plan.contract().encrypt("z", {1}, client.encryptor), "it has \"x\", \"y\"");
  EXPECT_REFUSED(plan.contract().encrypt("y", {1, 1}, client.encryptor),
                 "3 elements, and there are 2");
  EXPECT_REFUSED(plan.contract().encrypt("x", {0, 0, 1, 0, 3, 1}, client.encryptor),
                 "3 at {1, 1} is outside its range, -2 to 2");
  EXPECT_EQ(reports, 0U);

  const Tensor<S> result = plan.run(sent, client.keys).at("totals");
  EXPECT_GT(reports, 5U);
  EXPECT_REFUSED(plan.run({sent[0], result}, client.keys), "\"totals\" is none of its inputs");
  EXPECT_REFUSED(result.decrypt(Decryptor<S>(stranger.secret)), "different secret keys",
                 Kind::other_key);
}

TYPED_TEST(Plans, ListTheirAssumptionsAndCheckThemInTheClear) {
  const Plan<TypeParam> plan = sample_program<TypeParam>().plan(toy);
  EXPECT_THAT(join(plan), testing::HasSubstr("step 4 (assume): each element is from -3 to 2"));
  auto inputs = sample_inputs<TypeParam>();
  inputs["y"][0] = 1;
  EXPECT_REFUSED(plan.run_in_clear(inputs),
                 "step 4 (assume) is broken: it has the value 3 at {0, 0}");
  inputs.erase("y");
  EXPECT_REFUSED(plan.run_in_clear(inputs), "\"y\" is missing");
}

TYPED_TEST(Plans, KeepAnAssumptionThatMakesAStepConstant) {
  using S = TypeParam;
  Program<S> program;
  const Expression<S> x = program.input("x", {}, {-10, 10});
  output(program, "y", x + relu(assume(x, {-10, 0})));
  const Plan<S> plan = program.plan(toy);
  EXPECT_THAT(join(plan), testing::HasSubstr("(assume): each element is from -10 to 0"));
  EXPECT_REFUSED(plan.run_in_clear({{"x", {3}}}), "(assume) is broken");
}

TEST(PlanAssumptions, AreCheckedAtASmallEndAndForgiveRoundingAtZero) {
  ckks::Program program;
  program.output("y", assume(exp(program.input("x", {}, {-100, 0})), {1e-16, 1}), 1e-3);
  const ckks::Expression z = program.input("z", {3}, {0, 1});
  program.output("variance", assume(mean(z * z) - mean(z) * mean(z), {0, 1}), 1e-3);
  const ckks::Plan plan = program.plan(toy);
  EXPECT_REFUSED(plan.run_in_clear({{"x", {-38}}, {"z", {0, 0, 1}}}), "(assume) is broken");
  for (int k = 0; k < 20; ++k) {
    const auto outputs = plan.run_in_clear({{"x", {-36}}, {"z", std::vector(3, k / 19.0)}});
    EXPECT_NEAR(outputs.at("variance")[0], 0, 1e-15);
  }
}

TEST(PlanAssumptions, StayWhereAFunctionSeemsConstant) {
  ckks::Program program;
  const ckks::Expression x = program.input("x", {}, {0, 1});
  program.output("step", 100 * greater(x, 0.4, 0.5), 1e-3);
  program.output("spike", x + elementwise([](double v) { return v == 0.123 ? 1.0 : 0.0; }, x),
                 1e-3);
  const ckks::Plan plan = program.plan(toy);
  EXPECT_THAT(join(plan), testing::HasSubstr("its operands differ by 0.5 or more"));
  EXPECT_THAT(join(plan), testing::HasSubstr("(elementwise): its polynomial's error is measured"));
  EXPECT_REFUSED(plan.run_in_clear({{"x", {0.3}}}), "(greater) is broken");
}

TYPED_TEST(Plans, ServeExistingParametersOnSeveralThreads) {
  using S = TypeParam;
  const auto parameters = Parameters<S>::preset("n16384");
  const Plan<S> plan = sample_program<S>().plan(parameters);
  EXPECT_EQ(plan.parameters(), parameters);
  expect_sample_outputs(Client(plan, {.threads = 2}).run(sample_inputs<S>()));
  // Those of a plan serve its program again.
  expect_sample_outputs(Client(sample_program<S>().plan(sample_program<S>().plan().parameters()))
                            .run(sample_inputs<S>()));
  EXPECT_REFUSED(sample_program<S>().plan(Parameters<S>::preset("n4096")),
                 "leave the parameters to plan()");
}

/// The function cancels, so the plan has no level for it.
TYPED_TEST(Plans, FitTheirOwnParametersAndNoNoisierOnes) {
  using S = TypeParam;
  Program<S> program;
  const Expression<S> x = program.input("x", {3}, {-9, 9});
  const Expression<S> size = abs(x);
  output(program, "y", x + size - size);
  const Parameters<S> own = program.plan(toy).parameters();
  const Plan<S> again = program.plan(own);
  EXPECT_EQ(again.parameters(), own);
  const auto y = Client(again).run({{"x", {-9, 0, 9}}}).at("y");
  EXPECT_THAT(std::vector<double>(y.begin(), y.end()),
              testing::Pointwise(testing::DoubleNear(1e-3), {-9, 0, 9}));
  ParameterSpec noisier = own.spec();
  noisier.sigma *= 2;
  EXPECT_REFUSED(program.plan(Parameters<S>(noisier)), "leave the parameters to plan()");
}

/// All slots hold the total, and none a partial sum or a neighbour.
TYPED_TEST(Plans, LeaveNothingElseInAnOutputsSlots) {
  using S = TypeParam;
  Program<S> program;
  const Expression<S> x = program.input("x", {5, 3}, {0, 9});
  output(program, "y", slice(sum(x * x, 1), 0, 1, 2) + sum(sum(x, 0)));
  const Client client(program.plan(toy));
  const Tensor<S> y =
      client.plan
          .run(client.encrypt({{"x", {1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 1, 2, 3, 4, 5}}}), client.keys)
          .at("y");
  const planning::Port& port = rlwe::inside(y).place.port;
  const auto& piece = *rlwe::inside(y).pieces.at(0);
  const Poly<Coeff> phase = rlwe::phase(rlwe::inside(client.secret), piece);
  const auto& rules = schemes::rules_of<S>(piece.context());
  std::vector<typename S::Value> slots(client.context.slot_count());
  if constexpr (IntegerScheme<S>) {
    ASSERT_TRUE(rules.try_decode(phase, piece.header.scaling, 0.375, slots));
  } else {
    rules.decode(phase, piece.header, std::span(slots));
  }
  EXPECT_NEAR(static_cast<double>(y.decrypt(Decryptor<S>(client.secret))[0]), 77 + 60, 1e-3);
  const auto worth = IntegerScheme<S> ? 1
                                      : static_cast<double>(std::abs(port.unit.scalar())) *
                                            client.plan.parameters().spec().scale;
  for (const auto slot : slots) EXPECT_NEAR(static_cast<double>(slot - slots[0]) * worth, 0, 2e-3);
}

TEST(PlanRefusals, NameTheStepAndItsRange) {
  const auto plan_of = [](const auto& f, Interval range, double accuracy) {
    ckks::Program program;
    program.output("y", f(program.input("x", {3}, range)), accuracy);
    return program.plan();
  };
  const auto inverse = [](const ckks::Expression& x) { return 1 / (x - 1); };
  EXPECT_REFUSED(plan_of(inverse, {0, 4}, 1e-3),
                 "step 5 (/): its divisor ranges from -1 to 3, and so may be 0");
  EXPECT_REFUSED(plan_of([](const auto& x) { return log(x); }, {0, 4}, 1e-3),
                 "assume() a range above 0");
  EXPECT_REFUSED(plan_of([](const auto& x) { return exp(x); }, {0, 1000}, 1), "past 2^1000");
  EXPECT_REFUSED(plan_of(
                     [](const auto& x) {
                       return assume(x, {5, 6});
                     },
                     {0, 4}, 1),
                 "cannot be from 5 to 6");
  EXPECT_REFUSED(
      plan_of([](const auto& x) { return elementwise([](double v) { return std::log(v); }, x); },
              {0, 1}, 1),
      "the function gives -inf at 0");
  EXPECT_REFUSED(plan_of([](const auto& x) { return sqrt(x); }, {0, 1}, 1e-20),
                 "more than 64 bits of its operand");
  EXPECT_REFUSED(plan_of([](const auto& x) { return greater(x, 0.5, 1e-20); }, {0, 1}, 0.1),
                 "a gap of 1e-20 is too narrow");

  bfv::Program program;
  const auto x = program.input("x", {}, {0, 1000000});
  program.output("y", x > 5);
  EXPECT_REFUSED(program.plan(), "a polynomial with 1000001 terms");
  bgv::Program wide;
  wide.output("y", pow(wide.input("x", {}, {0, 2000000}), 3));
  EXPECT_REFUSED(wide.plan(), "no t of 60 bits holds them");
}

TEST(PlanRefusals, AdviseAnAccuracyThatWorks) {
  const auto plan_for = [](double accuracy) {
    ckks::Program program;
    program.output("y", pow(program.input("x", {2}, {0, 1000}), 3), accuracy);
    return program.plan();
  };
  std::string message;
  try {
    static_cast<void>(plan_for(1e-9));
  } catch (const Error& error) {
    message = error.what();
  }
  EXPECT_THAT(message, testing::HasSubstr("step 2 (pow): its values range from 0 to 1000000000"));
  const std::string before = "ask for an accuracy of ";
  ASSERT_THAT(message, testing::HasSubstr(before));
  const double accuracy = std::stod(message.substr(message.find(before) + before.size()));
  EXPECT_NEAR(Client(plan_for(accuracy)).run({{"x", {1000, 10}}}).at("y")[1], 1000, accuracy);
}

TEST(PlanRefusals, ABrokenAssumptionMayShowAtDecryption) {
  bfv::Program program;
  program.output("y", assume(program.input("x", {}, {0, 100}), {0, 5}) * 2);
  EXPECT_REFUSED(Client(program.plan(toy)).run({{"x", {20}}}), "an assumption is broken",
                 Kind::overflow);
  ckks::Program real;
  real.output("y", 1 / assume(real.input("x", {2}, {0, 100}), {10, 100}), 1e-3);
  const Client client(real.plan(toy));
  for (const double x : {9.5, 5.0})
    EXPECT_REFUSED(client.run({{"x", {x, 50}}}), "an assumption is broken", Kind::overflow);
}

TYPED_TEST(Plans, PutNoConstantInAnOutputsHeader) {
  using S = TypeParam;
  const auto port_for = [](typename S::Value constant) {
    Program<S> program;
    output(program, "y", program.input("x", {}, {0, 1000}) + constant);
    const Client client(program.plan(toy));
    const planning::Port port =
        rlwe::inside(client.plan.run(client.encrypt({{"x", {1}}}), client.keys).at("y")).place.port;
    return std::array{port.range.low.scalar(), port.range.high.scalar(), port.centre.scalar(),
                      port.error};
  };
  EXPECT_EQ(port_for(987654321), port_for(987654322));
}

TEST(Contracts, HoldNoConstant) {
  const auto contract_for = [](double weight) {
    ckks::Program program;
    program.output(
        "y",
        matmul(program.input("x", {4, 2}, {-1, 1}), program.constant({2}, {weight, 1 - weight})) +
            weight,
        1e-3);
    std::string text = join(program.plan().contract());
    return text.substr(text.find("input"));
  };
  EXPECT_EQ(contract_for(0.3), contract_for(0.4));
}

}  // namespace
}  // namespace zinc::test
