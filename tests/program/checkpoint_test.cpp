// A call that is stopped at any checkpoint changes nothing.
#include "ntt/checkpoint.hpp"

#include <zinc/program.hpp>

#include "ntt/lazy.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

struct Stopped {};

std::int64_t checkpoints_left = 0;

void count_down() {
  if (checkpoints_left-- == 0) throw Stopped();
}

/// Stops it at the first checkpoint, then at later and later ones, until it ends.
auto after_stops(const auto& call) {
  for (std::int64_t first = 0;; first += 1 + first / 16) {
    checkpoints_left = first;
    at_checkpoint = count_down;
    try {
      auto result = call();
      at_checkpoint = nullptr;
      EXPECT_GT(first, 0);
      EXPECT_GE(checkpoints_left, 0) << "a stop was swallowed";
      return result;
    } catch (const Stopped&) {
      at_checkpoint = nullptr;
    }
  }
}

SCHEME_SUITE(Checkpoints, Schemes);

TYPED_TEST(Checkpoints, LeaveAllAsItWas) {
  using S = TypeParam;
  Program<S> program;
  const Expression<S> x = program.input("x", {3}, {-2, 2});
  const Expression<S> y = matmul(program.constant({2, 3}, {1, 2, 3, 4, 5, 6}), x * x);
  if constexpr (IntegerScheme<S>) {
    program.output("y", y + sum(abs(x)));
  } else {
    program.output("y", y + sum(abs(x)), 0.01);
  }
  const Plan<S> plan = after_stops([&] { return program.plan({.security = Security::none}); });
  EXPECT_TRUE(after_stops([&] { return to_bytes(plan); }) ==
              to_bytes(program.plan({.security = Security::none})));

  const Context<S> context(plan.parameters());
  const SecretKey<S> secret = context.generate_secret_key();
  const auto keys =
      after_stops([&] { return context.generate_evaluation_keys(secret, plan.contract().keys()); });
  const auto sent = after_stops([&] {
    return plan.contract().encrypt("x", {1, -2, 0}, Encryptor<S>(secret));
  });
  const auto reply = after_stops([&] { return plan.run({sent}, keys).at("y"); });
  EXPECT_TRUE(
      agree<S>(after_stops([&] { return reply.decrypt(Decryptor<S>(secret)); }), {12, 27}, 0.01));
}

TEST(Callback, DoesNotWaitForItsOwnCall) {
  const Lazy lazy;
  const auto seven = [] { return 7; };
  EXPECT_REFUSED(lazy.get([&] { return lazy.get(seven); }), "in a callback");
  EXPECT_EQ(lazy.get(seven), 7);
}

}  // namespace
}  // namespace zinc::test
