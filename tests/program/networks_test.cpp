// Layers, in each kind of layout, against plain loops on exact numbers.
#include <gmock/gmock.h>

#include "ntt/fail.hpp"
#include "src/program/program.hpp"
#include "src/program/stored/stored.hpp"
#include "tests/program/reference.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Layers, Schemes);

/// Small integers from -4 to 4, in no order.
Plain scattered(const Sizes& shape, size_t seed) {
  return Plain::made(shape, [n = seed](const Plain::Index&) mutable {
    n = n * 1103515245 + 12345;
    return mpf_class(static_cast<long>((n >> 16) % 9) - 4);
  });
}

template <Scheme S>
std::vector<typename S::Value> listed(const Plain& plain) {
  std::vector<typename S::Value> values;
  for (const mpf_class& x : plain.values)
    values.push_back(static_cast<typename S::Value>(x.get_d()));
  return values;
}

Plain times(const Plain& a, const Plain& b) { return a.with(b, std::multiplies<mpf_class>()); }

/// A program, and the inputs for which it should give one output.
template <Scheme S>
class LayerCase {
 public:
  Expression<S> input(const Plain& values) {
    const std::string name = join('x', inputs_.size());
    inputs_[name] = listed<S>(values);
    return program_.input(name, values.shape, {-4, 4});
  }
  Expression<S> constant(const Plain& values) {
    return program_.constant(values.shape, listed<S>(values));
  }

  /// Returns all their listings.
  std::string expect_in_each_layout(const Expression<S>& y, const Plain& expected) {
    EXPECT_EQ(y.shape(), expected.shape);
    output(program_, "y", y);
    std::string listings;
    for (size_t kind = 0; const auto plan = planning::with_layout(program_, toy, kind); ++kind) {
      SCOPED_TRACE(plan->listing());
      listings += plan->listing();
      expect_near(Client(*plan).run(inputs_).at("y"), expected);
      if (kind == 0) expect_near(plan->run_in_clear(inputs_).at("y"), expected);
    }
    EXPECT_FALSE(listings.empty());
    return listings;
  }

 private:
  static void expect_near(const std::vector<typename S::Value>& values, const Plain& expected) {
    EXPECT_THAT(std::vector<double>(values.begin(), values.end()),
                testing::Pointwise(testing::DoubleNear(1e-3), listed<Ckks>(expected)));
  }

  Program<S> program_;
  typename Plan<S>::Values inputs_;
};

TYPED_TEST(Layers, ConvolveWithAnyKernel) {
  struct Case {
    Sizes images;
    Sizes kernels;
    Plain::Pair stride = {1, 1};
    Plain::Pair padding = {0, 0};
  };
  for (const auto& [images, kernels, stride, padding] :
       {Case{{1, 1, 4, 5}, {1, 1, 2, 3}}, Case{{3, 4, 4}, {2, 3, 2, 2}},
        Case{{1, 3, 3}, {1, 1, 2, 2}}, Case{{3, 1, 6, 3}, {2, 1, 3, 1}, {2, 3}, {1, 2}},
        Case{{2, 1, 1}, {1, 2, 1, 1}, {3, 3}, {1, 1}}}) {
    const Plain x = scattered(images, 1);
    const Plain w = scattered(kernels, 2);
    LayerCase<TypeParam> layer;
    layer.expect_in_each_layout(
        conv2d(layer.input(x) + 1, layer.constant(w),
               {.stride = {stride[0], stride[1]}, .padding = {padding[0], padding[1]}}),
        x.mapped([](long double v) { return v + 1; }).convolved(w, stride, padding));
  }
}

TYPED_TEST(Layers, ConvolveWithEncryptedKernels) {
  const Plain x = scattered({2, 3, 3}, 3);
  const Plain w = scattered({2, 2, 2, 2}, 4);
  LayerCase<TypeParam> layer;
  const auto images = layer.input(x);
  layer.expect_in_each_layout(conv2d(images * images, layer.input(w), {.padding = 1}),
                              times(x, x).convolved(w, {1, 1}, {1, 1}));
}

TYPED_TEST(Layers, MakeANetworkWithAResidual) {
  const Plain x = scattered({5, 2, 3, 3}, 5);
  const Plain kernels = scattered({2, 2, 3, 3}, 6);
  const Plain weights = scattered({18, 3}, 7);
  LayerCase<TypeParam> layer;
  const auto images = layer.input(x);
  const auto maps = conv2d(images * images, layer.constant(kernels), {.padding = 1}) + images;
  const Plain plain =
      times(x, x).convolved(kernels, {1, 1}, {1, 1}).with(x, std::plus<mpf_class>());
  const std::string listings =
      layer.expect_in_each_layout(matmul(reshape(maps, {5, 18}), layer.constant(weights)),
                                  plain.reshaped({5, 18}).times_matrix(weights));
  // By diagonals, and on whole ciphertexts.
  EXPECT_THAT(listings, testing::ContainsRegex("windows of [^\n]*by diagonals\n"));
  EXPECT_THAT(listings, testing::ContainsRegex("windows of [^\n]*[0-9]\n"));
}

TYPED_TEST(Layers, SumAlongTheSecondAxisOfAMatrixThatIsNotSquare) {
  const Plain x = scattered({3, 5}, 8);
  LayerCase<TypeParam> layer;
  layer.expect_in_each_layout(sum(layer.input(x), 1),
                              x.folded(1, std::plus<mpf_class>()).reshaped({3}));
}

TYPED_TEST(Layers, MultiplyEncryptedMatricesOfAnyShape) {
  for (const auto& [left, right] :
       {std::pair<Sizes, Sizes>{{5, 7}, {7}}, {{7}, {7, 3}}, {{2, 3, 9}, {9, 5}}}) {
    const Plain a = scattered(left, 9);
    const Plain b = scattered(right, 10);
    LayerCase<TypeParam> layer;
    const auto x = layer.input(a);
    const auto y = layer.input(b);
    layer.expect_in_each_layout(matmul(x * x, y * y), times(a, a).times_matrix(times(b, b)));
  }
  const Plain a = scattered({4, 3}, 11);
  LayerCase<TypeParam> layer;
  const auto square = pow(layer.input(a), 2);
  layer.expect_in_each_layout(matmul(square, transpose(square)),
                              times(a, a).times_matrix(times(a, a).transposed()));
}

TEST(Pooling, AveragesEachWindow) {
  const Plain x = scattered({2, 5, 4}, 12);
  LayerCase<Ckks> halved;
  halved.expect_in_each_layout(average_pool(pow(halved.input(x), 2), {.size = 2}),
                               times(x, x).pooled({2, 2}, {2, 2}, {0, 0}));
  LayerCase<Ckks> padded;
  padded.expect_in_each_layout(
      average_pool(padded.input(x), {.size = {3, 2}, .stride = 1, .padding = {1, 0}}),
      x.pooled({3, 2}, {1, 1}, {1, 0}));
}

TEST(Windows, AreRefusedWithTheirCause) {
  ckks::Program program;
  const auto x = program.input("x", {1, 3, 4, 4}, {0, 1});
  const auto kernels = [&](const Sizes& shape) {
    return program.constant(shape, std::vector(product_of(shape), 1.0));
  };
  EXPECT_REFUSED(conv2d(x, kernels({1, 2, 2, 2})),
                 "the images have 3 channels, and the kernels take 2");
  EXPECT_REFUSED(conv2d(x, kernels({3, 2, 2})),
                 "kernels have the shape {channels out, channels in");
  EXPECT_REFUSED(conv2d(sum(sum(x, 0), 0), kernels({1, 1, 2, 2})), "images have the shape");
  EXPECT_REFUSED(conv2d(x, kernels({1, 3, 7, 2}), {.padding = 1}),
                 "the window has 7 rows, and an image with its padding 6");
  EXPECT_REFUSED(conv2d(x, kernels({1, 3, 2, 2}), {.stride = 0}), "the stride is 0");
  EXPECT_REFUSED(conv2d(x, kernels({1, 3, 2, 2}), {.padding = {-1, 0}}), "is negative");
  EXPECT_REFUSED(average_pool(x, {.size = 0}), "the size is 0");
  EXPECT_REFUSED(average_pool(sum(x), {.size = 1}), "images have the shape");
}

TEST(Windows, InAStoredPlanMustReadDifferentAxes) {
  bfv::Program program;
  const auto x = program.input("x", {1, 4, 4}, {0, 3});
  program.output("y", conv2d(x * x, program.constant({1, 1, 3, 3}, {1, 2, 3, 4, 5, 6, 7, 8, 9})));
  const bfv::Plan plan = program.plan(toy);
  planning::Choices choices = rlwe::inside(plan).choices;
  auto& instructions = choices.circuit.instructions;
  const auto linear = std::ranges::find(instructions, planning::Instruction::Kind::linear,
                                        &planning::Instruction::kind);
  ASSERT_TRUE(linear != instructions.end() && linear->movements.size() == 2);
  planning::Movement& second = linear->movements[1];
  second.from.push_back(linear->movements[0].from[0]);
  second.window = {3, 13, 0};
  EXPECT_REFUSED(planning::as_stored(plan.parameters(), choices), "a window is malformed",
                 Kind::damaged);
}

TEST(DeepNetwork, BootstrapsBetweenItsReLUs) {
  Plain plain = scattered({3, 4}, 13);
  ckks::Program program;
  ckks::Expression x = program.input("x", plain.shape, {-4, 4});
  const ckks::Plan::Values inputs{{"x", listed<Ckks>(plain)}};
  for (size_t layer = 0; layer < 6; ++layer) {
    const Plain weights =
        scattered({4, 4}, 20 + layer).mapped([](long double w) { return (w + 1) / 8; });
    plain = plain.mapped([&](long double v) { return layer == 0 ? v : std::max(v, 0.0L); })
                .times_matrix(weights);
    x = assume(matmul(layer == 0 ? x : relu(x), program.constant({4, 4}, listed<Ckks>(weights))),
               {-6, 6});
  }
  program.output("y", x, 0.01);
  const ckks::Plan plan =
      program.plan(ckks::Parameters({.degree = 256,
                                     .depth = 8,
                                     .security = Security::none,
                                     .bootstrapping = {{.slots = 64, .precision_bits = 30}}}));

  EXPECT_TRUE(plan.contract().keys().bootstrapping);
  EXPECT_GT(std::abs(std::ranges::max(listed<Ckks>(plain))), 0.1);
  EXPECT_THAT(Client(plan).run(inputs).at("y"),
              testing::Pointwise(testing::DoubleNear(0.01), listed<Ckks>(plain)));
}

/// At 128 bits, with weights as large as training gives them.
TEST(SmallNetwork, HasSmallMessagesAndBoundedMemory) {
  const auto costs_for = [](size_t batch) {
    ckks::Program program;
    const auto weights = [&](const Sizes& shape, long double size) {
      return program.constant(
          shape, listed<Ckks>(scattered(shape, 1).mapped([=](long double w) { return w * size; })));
    };
    const auto maps = conv2d(program.input("x", {batch, 1, 28, 28}, {0, 1}),
                             weights({4, 1, 7, 7}, 0.041), {.stride = 3});
    const auto hidden = matmul(reshape(maps * maps, {batch, 256}), weights({256, 64}, 0.029));
    program.output("y", matmul(hidden * hidden, weights({64, 10}, 0.051)), 0.01);
    const ckks::Plan plan = program.plan();
    EXPECT_THAT(plan.listing(), testing::Not(testing::HasSubstr("move")));
    return plan.costs();
  };
  const PlanCosts one = costs_for(1);
  EXPECT_LE(one.secret_input_bytes, 600000U);
  EXPECT_LE(one.output_bytes, 200000U);
  EXPECT_LE(one.key_bytes, 50000000U);
  const PlanCosts all = costs_for(10000);
  EXPECT_LE(all.memory_bytes, 4000000000U);
  EXPECT_LE(all.key_bytes, 2000000U);
}

}  // namespace
}  // namespace zinc::test
