// Outputs that are stored without their low bits.
#include <gmock/gmock.h>

#include "src/program/run/low_bits.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/reference.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Replies, Schemes);

TEST(LowBits, ChangeEachCoefficientByOneSmallMultipleOfT) {
  constexpr size_t degree = 256;
  const Ring ring(degree, find_primes(degree, std::vector{30, 21}));
  std::mt19937_64 random(1);
  for (const Word t : {Word{1}, Word{257}}) {
    for (const int bits : {1, 9, planning::most_low_bits(ring.modulus(0).value())}) {
      Poly<Coeff> before(ring);
      for (size_t i = 0; i < ring.size(); ++i)
        std::ranges::copy(extreme_residues(degree, ring.modulus(i).value(), random),
                          before.row(i).begin());
      Poly<Ntt> rounded = to_ntt(before);
      planning::round_low_bits(rounded, bits, t);

      const Poly<Coeff> after = to_coeff(rounded);
      const Buffer high = planning::high_bits(rounded, bits, t);
      const Modulus& q = ring.modulus(0);
      for (size_t k = 0; k < degree; ++k) {
        const std::int64_t steps =
            q.centre(q.multiply(q.subtract(after.row(0)[k], before.row(0)[k]), q.inverse(t)));
        ASSERT_LE(std::abs(steps), 1 << (bits - 1));
        ASSERT_EQ(after.row(1)[k],
                  mod(before.row(1)[k] + mpz_class(steps) * t, ring.modulus(1).value()));
        ASSERT_EQ(after.row(0)[k],
                  mod((mpz_class(high.words()[k]) << static_cast<unsigned>(bits)) * t, q.value()));
        ASSERT_LT(high.words()[k], planning::high_bits_limit(q.value(), bits));
      }
    }
  }
}

TYPED_TEST(Replies, AreShorterThanTheirLastPrimesAndTheSameOnceStored) {
  using S = TypeParam;
  Program<S> program;
  const auto x = program.input("x", {3}, {0, 100});
  output(program, "y", sum(x * x * x));
  const Client client(program.plan());
  const Tensor<S> y = client.plan.run(client.encrypt({{"x", {100, 100, 7}}}), client.keys).at("y");
  const std::vector<std::byte> bytes = to_bytes(y);
  const auto loaded = load<Tensor<S>>(bytes, client.context);

  EXPECT_EQ(loaded.decrypt(Decryptor<S>(client.secret)), y.decrypt(Decryptor<S>(client.secret)));
  EXPECT_NEAR(static_cast<double>(loaded.decrypt(Decryptor<S>(client.secret))[0]), 2000343, 1e-3);
  EXPECT_EQ(to_bytes(loaded), bytes);
  // The values have 22 bits. In CKKS the accuracy has 10 more, and the circuit leaves 2^-6 of it.
  // Each part has some more bits, since its rounding adds up over the coefficients.
  const size_t bits = IntegerScheme<S> ? (22 + 4) + (22 + 13) : (38 + 13) + (38 + 18);
  EXPECT_LE(bytes.size(), client.plan.parameters().degree() * bits / 8 + 500);
}

/// Its coefficients are the plaintext's, so their rounding can all go one way in a slot.
TEST(Reply, KeepsItsAccuracyInAPieceThatHoldsOnlyConstants) {
  for (const double peak : {0.002, 0.004, 0.01, 0.03}) {
    constexpr size_t n = 4096;
    std::vector<double> constants(n);
    constants[5] = peak;
    ckks::Program program;
    program.output("cubes", pow(program.input("x", {n}, {-1, 1}), 3), 1e-6);
    program.output("constants", program.constant({n}, constants), 1e-3);
    EXPECT_THAT(Client(program.plan()).run({{"x", std::vector(n, 0.5)}}).at("constants"),
                testing::Pointwise(testing::DoubleNear(1e-3), constants));
  }
}

}  // namespace
}  // namespace zinc::test
