// Tensors that bring fewer samples than planned.
#include <gmock/gmock.h>

#include "src/program/program.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Streams, Schemes);

/// 1, 2, ..., 9, 1, 2, ...
template <Scheme S>
std::vector<typename S::Value> digits(size_t count) {
  std::vector<typename S::Value> values;
  for (size_t i = 0; i < count; ++i) values.push_back(static_cast<typename S::Value>(1 + i % 9));
  return values;
}

template <class Number>
void expect_numbers(const std::vector<Number>& values, const std::vector<Number>& expected) {
  ASSERT_EQ(values.size(), expected.size());
  for (size_t i = 0; i < values.size(); ++i)
    EXPECT_NEAR(static_cast<double>(values[i] - expected[i]), 0, 1e-3) << "at " << i;
}

TYPED_TEST(Streams, TakeAnyNumberOfSamplesInEachLayout) {
  using S = TypeParam;
  Program<S> program;
  const auto x = program.input("x", {150, 2}, {1, 9});
  const auto offsets = program.input("offsets", {150, 1}, {1, 9});
  output(program, "y", transpose(matmul(x * x, program.constant({2, 2}, {1, -1, 2, 3})) + offsets));

  for (size_t kind = 0; const auto plan = planning::with_layout(program, toy, kind); ++kind) {
    SCOPED_TRACE(plan->listing());
    const Client client(*plan);
    const auto stored = [&](const Tensor<S>& tensor) {
      return load<Tensor<S>>(to_bytes(tensor), client.context);
    };
    for (const size_t n : {size_t{1}, 65 + kind}) {
      const auto rows = digits<S>(2 * n);
      const typename Plan<S>::Values inputs{{"x", rows}, {"offsets", digits<S>(n)}};
      auto expected = rows;
      for (size_t i = 0; i < n; ++i) {
        const auto [a, b] = std::pair(rows[2 * i] * rows[2 * i], rows[2 * i + 1] * rows[2 * i + 1]);
        expected[i] = a + 2 * b + rows[i];
        expected[n + i] = 3 * b - a + rows[i];
      }
      const std::vector<Tensor<S>> sent = client.encrypt(inputs);
      const Tensor<S> y =
          stored(plan->run({stored(sent[0]), stored(sent[1])}, client.keys).at("y"));

      EXPECT_THAT(y.shape(), testing::ElementsAre(2, n));
      expect_numbers(y.decrypt(Decryptor<S>(client.secret)), expected);
      expect_numbers(plan->run_in_clear(inputs).at("y"), expected);
      EXPECT_LT(stored_size(sent[0]) + stored_size(sent[1]), plan->costs().input_bytes);
    }
  }
}

TYPED_TEST(Streams, CountEachBatchByItself) {
  using S = TypeParam;
  Program<S> program;
  const auto stored = program.input("stored", {70, 2}, {1, 9});
  output(program, "scores", matmul(program.input("queries", {3, 2}, {1, 9}), transpose(stored)));
  // The planner knows this one without computing it.
  output(program, "zeros", stored * 0);
  const auto outputs =
      Client(program.plan(toy)).run({{"stored", digits<S>(6)}, {"queries", {1, 2, 9, 1}}});

  expect_numbers(outputs.at("scores"), {5, 11, 17, 11, 31, 51});
  expect_numbers(outputs.at("zeros"), {0, 0, 0, 0, 0, 0});
}

TEST(Batches, StayOpenInEachWayToAProductOfComputedMatrices) {
  ckks::Program program;
  const auto x = program.input("x", {9, 2}, {1, 9});
  const auto w = program.input("w", {2, 2}, {1, 9});
  output(program, "y", matmul(x * x, w * w));
  for (size_t kind = 0; const auto plan = planning::with_layout(program, toy, kind); ++kind)
    expect_numbers(Client(*plan).run({{"x", {1, 2}}, {"w", {1, 2, 3, 4}}}).at("y"), {37, 68});
}

TEST(Batches, KeepTheirSizeWhereSamplesMeet) {
  using Formula = std::function<ckks::Expression(ckks::Program&, const ckks::Expression&)>;
  for (const Formula& formula :
       std::vector<Formula>{[](auto&, const auto&x) { return x - mean(x, 0); },
                            [](auto&, const auto&x) { return sum(x * 0 + 1); },
                            [](auto&, const auto&x) { return softmax(x * 0.1, 0); },
                            [](auto&, const auto&x) { return x + transpose(x); },
                            [](auto&, const auto&x) { return reshape(x, {9}); },
                            [](auto&, const auto&x) { return slice(x, 0, 1, 3); },
                            [](auto&program, const auto&x) {
                              return x * program.constant({3, 1}, {1, 2, 3});
                            },
                            [](auto&program, const auto&x) {
                              return concatenate({x, program.constant({3, 1}, {1, 1, 1})}, 1);
                            }}) {
    ckks::Program program;
    output(program, "y", formula(program, program.input("x", {3, 3}, {1, 9})));
    const Client client(program.plan(toy));
    EXPECT_REFUSED(client.encrypt({{"x", digits<Ckks>(6)}}),
                   "has 9 elements, and there are 6 values");
    EXPECT_REFUSED(client.plan.run_in_clear({{"x", digits<Ckks>(6)}}), "has 9 elements");
  }
}

TEST(Batches, AreRefusedIfTheyDifferOrAreNotWhole) {
  ckks::Program program;
  output(program, "y", program.input("a", {4, 2}, {1, 9}) * program.input("b", {4, 2}, {1, 9}));
  const Client client(program.plan(toy));
  const ckks::Plan::Values uneven{{"a", digits<Ckks>(4)}, {"b", digits<Ckks>(6)}};
  EXPECT_REFUSED(client.run(uneven), "the input \"b\" has 3 samples, and \"a\" has 2");
  EXPECT_REFUSED(client.plan.run_in_clear(uneven), "give both the same number");
  for (const size_t count : {0U, 3U, 10U})
    EXPECT_REFUSED(client.encrypt({{"a", digits<Ckks>(count)}}),
                   "give 2 for each of 1 to 4 samples");
}

TEST(Batches, NameThePlaceOfABrokenAssumption) {
  ckks::Program program;
  output(program, "y", assume(transpose(program.input("x", {9, 2}, {1, 9})), {1, 5}));
  EXPECT_REFUSED(program.plan(toy).run_in_clear({{"x", digits<Ckks>(6)}}), "the value 6 at {1, 2}");
}

/// Zeros in the place of the missing samples would be far outside the polynomial's interval.
TEST(Batches, FillTheirSpareSlotsWithValuesThatKeepAnAssumption) {
  ckks::Program program;
  output(program, "y", 1 / assume(program.input("x", {20}, {-1000, 9}), {1, 9}));
  expect_numbers(Client(program.plan(toy)).run({{"x", {2, 4, 5}}}).at("y"), {0.5, 0.25, 0.2});
}

}  // namespace
}  // namespace zinc::test
