// CKKS's encoding, and the scales that only it has.
#include <numbers>

#include <zinc/ckks.hpp>
#include <zinc/study.hpp>

#include "tests/support/backends.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

using Complex = std::complex<double>;

std::vector<Complex> random_complex(Party<Ckks>& party) {
  const std::vector<double> re = party.random_slots();
  const std::vector<double> im = party.random_slots();
  std::vector<Complex> values;
  for (size_t i = 0; i < re.size(); ++i) values.emplace_back(re[i], im[i]);
  return values;
}

ParameterSpec spec_with(const std::vector<int>& bits, double scale) {
  return {
      .degree = 256, .primes = find_primes(256, bits), .scale = scale, .security = Security::none};
}

TEST(Ckks, SlotJIsTheValueAtZetaToThe3ToTheJ) {
  on_every_backend([] {
    for (const size_t n : {8U, 256U, 1024U}) {
      Party<Ckks> party(toy_spec<Ckks>(n));
      const std::vector<Complex> values = random_complex(party);
      const ckks::Ciphertext x = party.encryptor.encrypt(values);
      const std::vector<double> phase = study::noise(party.secret_key, x, 0);
      const std::vector<Complex> decrypted = party.decryptor.decrypt_complex(x);
      for (size_t j = 0, exponent = 1; j < n / 2; ++j, exponent = exponent * 3 % (2 * n)) {
        Complex value = 0;
        for (size_t k = 0; k < n; ++k) {
          value += std::polar(1.0, std::numbers::pi * static_cast<double>(exponent * k % (2 * n)) /
                                       static_cast<double>(n)) *
                   (phase[k] / x.scale());
        }
        ASSERT_LT(std::abs(value - values[j]), 1e-9);
        ASSERT_LT(std::abs(value - decrypted[j]), 1e-13);
      }
    }
  });
}

TEST(Ckks, EncodesRightAroundEveryWordBoundary) {
  Party<Ckks> party(spec_with({60, 60, 60, 60}, 0x1p40));
  for (const int bits : {52, 53, 59, 60, 61, 62, 63, 64, 120, 121, 122, 123, 127, 128, 182, 238}) {
    for (const double nudge : {1 - 0x1p-53, 1.0, 1 + 0x1p-52, -1.0, -1 + 0x1p-53}) {
      const double value = std::ldexp(nudge, bits - 40);
      const double tolerance = 1e-7 + std::abs(value) * 1e-14;
      // Equal slots make one coefficient as large as the value, as a scalar does.
      EXPECT_TRUE(party.holds(party.encryptor.encrypt(value), party.all(value), tolerance))
          << value;
      EXPECT_TRUE(
          party.holds(party.encryptor.encrypt(party.all(value)), party.all(value), tolerance))
          << value;
      const auto mixed = party.product(party.random_slots(), party.all(value));
      EXPECT_TRUE(party.holds(party.encryptor.encrypt(mixed), mixed, tolerance)) << value;
    }
  }
  EXPECT_REFUSED(party.encryptor.encrypt(0x1p199), "too large");
  EXPECT_REFUSED(party.encryptor.encrypt(party.all(-0x1p199)), "too large");
}

TEST(Ckks, WorksWithAModulusBeyondEveryDouble) {
  Party<Ckks> party(spec_with(std::vector(25, 60), 0x1p60));
  for (const double size : {1e-300, 1.0, 1e150, 1e301}) {
    const auto values = party.product(party.random_slots(), party.all(size));
    EXPECT_TRUE(party.holds(party.encryptor.encrypt(values), values, 1e-12 + size * 1e-14)) << size;
    EXPECT_TRUE(party.holds(party.encryptor.encrypt(size), party.all(size), 1e-12 + size * 1e-14))
        << size;
  }
  const ckks::Evaluator evaluator(party.context);
  EXPECT_REFUSED(party.decryptor.decrypt(evaluator.multiply(party.encryptor.encrypt(1e300), 1e100)),
                 "overflowed");
}

TEST(Ckks, RefusesWhatIsNoNumber) {
  const Party<Ckks> party;
  EXPECT_REFUSED(party.encryptor.encrypt(std::nan("")), "finite");
  EXPECT_REFUSED(party.encryptor.encrypt({1.0, -HUGE_VAL}), "slot 1");
  const std::vector<Complex> values{{0, std::nan("")}};
  EXPECT_REFUSED(party.encryptor.encrypt(values), "finite");
}

TEST(Ckks, ConjugatesAndMultipliesComplexSlots) {
  Party<Ckks> party;
  const auto evaluator = party.evaluator({.conjugation = true});
  const std::vector<Complex> values = random_complex(party);
  const ckks::Plaintext plain = party.encoder.encode(values);
  const ckks::Ciphertext x = party.encryptor.encrypt(plain);
  const auto result = party.decryptor.decrypt_complex(
      evaluator.multiply(evaluator.conjugate(evaluator.square(x)), plain));
  const auto decoded = party.encoder.decode_complex(plain);
  for (size_t i = 0; i < values.size(); ++i) {
    EXPECT_LT(std::abs(result[i] - std::conj(values[i] * values[i]) * values[i]), 1e-8);
    EXPECT_LT(std::abs(decoded[i] - values[i]), 1e-11);
  }
}

TEST(Ckks, AComplexNumberGoesIntoEverySlotAndAListIntoTheFirst) {
  const Party<Ckks> party;
  const ckks::Ciphertext x = party.encryptor.encrypt(Complex(1, 2));
  const auto turned =
      party.decryptor.decrypt_complex(ckks::Evaluator(party.context).multiply(x, Complex(0, 1)));
  for (const Complex slot : turned) EXPECT_LT(std::abs(slot - Complex(-2, 1)), 1e-8);

  const auto listed = party.decryptor.decrypt_complex(party.encryptor.encrypt({Complex(1, 2)}));
  EXPECT_LT(std::abs(listed[0] - Complex(1, 2)), 1e-8);
  EXPECT_LT(std::abs(listed[1]), 1e-8);
  static_assert(!std::convertible_to<Complex, Message<Bgv>>);
}

/// These primes are far from the scale, so overwriting a scale would be off by a large factor.
TEST(Ckks, AlignsScalesThatDifferWidely) {
  ParameterSpec spec = spec_with({60, 43, 44, 42}, 0x1.7p43);
  spec.special_primes = find_primes(256, std::vector{59});
  Party<Ckks> party(spec);
  const auto evaluator = party.evaluator();
  const auto a = party.random_slots();
  const auto square = party.product(a, a);
  const ckks::Ciphertext x = party.encryptor.encrypt(a);
  const ckks::Ciphertext x2 = evaluator.square(x);
  const ckks::Ciphertext x4 = evaluator.square(x2);
  ASSERT_GT(x4.scale() / x.scale(), 2);
  EXPECT_TRUE(party.holds(evaluator.add(x4, x), party.sum(party.product(square, square), a)));
  EXPECT_TRUE(party.holds(evaluator.add(x, evaluator.tensor(x, x)), party.sum(a, square)));
  EXPECT_TRUE(party.holds(evaluator.add(x2, evaluator.tensor(x, x)), party.sum(square, square)));

  // The same level with another scale: both spend a level.
  spec.scale = 0x1.1p43;
  const Party<Ckks> other(spec);
  const ckks::Ciphertext sum = evaluator.add(x, party.encryptor.encrypt(other.encoder.encode(a)));
  EXPECT_EQ(sum.level(), 2U);
  EXPECT_TRUE(party.holds(sum, party.sum(a, a)));
  EXPECT_REFUSED(evaluator.rescale(x), "rescale only products");
}

TEST(Ckks, ChosenParametersHaveTheirPrecisionAndMagnitude) {
  Party<Ckks> precise(
      ckks::Parameters::choose({.depth = 1, .precision_bits = 35, .max_magnitude = 1}));
  const auto a = precise.random_slots();
  const auto rotated =
      precise.evaluator({.rotations = {1}}).rotate(precise.encryptor.encrypt(a), 1);
  EXPECT_TRUE(precise.holds(rotated, precise.rotated(a, 1), 0x1p-35));

  for (const double magnitude : {1e6, 1e15}) {
    const Party<Ckks> party(ckks::Parameters::choose({.depth = 1, .max_magnitude = magnitude}));
    EXPECT_GE(party.context.parameters().spec().scale, 0x1p40);
    const auto product = party.evaluator().multiply(party.encryptor.encrypt(-1000),
                                                    party.encryptor.encrypt(magnitude / 1000));
    EXPECT_TRUE(party.holds(product, party.all(-magnitude), magnitude * 1e-9));
  }
}

}  // namespace
}  // namespace zinc::test
