// The methods that give single ciphertexts: their values, their cost, their noise and what they
// leak.
#include <map>
#include <set>

#include <zinc/study.hpp>

#include "ntt/access.hpp"
#include "schemes/zinc/error_bank.hpp"
#include "tests/schemes/methods.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/reading.hpp"

namespace zinc::test {
namespace {

SCHEME_SUITE(Encryption, Schemes);

TYPED_TEST(Encryption, EveryMethodDecryptsAndIsTheSameOnEveryBackEnd) {
  for (const ParameterSpec& spec :
       {toy_spec<TypeParam>(8), toy_spec<TypeParam>(256, 0), toy_spec<TypeParam>(512, 2)}) {
    expect_backends_agree([&] {
      Party<TypeParam> party(spec);
      const auto a = party.random_slots();
      Slots<TypeParam> padded = party.all(0);
      padded[0] = 3;
      padded[1] = -4;
      std::vector<Words> all;
      const auto check = [&](const Ciphertext<TypeParam>& x, const Slots<TypeParam>& expected) {
        EXPECT_TRUE(party.holds(x, expected));
        all.push_back(words_of(x));
      };
      for (const auto& method : methods_of(party)) {
        SCOPED_TRACE(method.name);
        check(method.encrypt(a), a);
        check(method.encrypt(party.encoder.encode(a)), a);
        check(method.encrypt(-7), party.all(-7));
        check(method.encrypt({3, -4}), padded);
        EXPECT_NE(words_of(method.encrypt(1)), words_of(method.encrypt(1)));
      }
      for (const Word radix : {2U, 10U}) {
        const insecure::RacheEncryptor<TypeParam> rache(party.encryptor,
                                                        {.pivots = 10, .radix = radix});
        for (const int value : {0, 1, 678, 1023})
          check(rache.encrypt(static_cast<Word>(value)), party.all(value));
      }
      return all;
    });
  }
}

TYPED_TEST(Encryption, AMessageOwnsWhatWouldNotOutliveIt) {
  const Party<TypeParam> party;
  std::vector<Message<TypeParam>> messages;
  for (typename TypeParam::Value i = 1; i <= 2; ++i) messages.push_back({i, 10});
  messages.emplace_back(Slots<TypeParam>{3, 10});
  messages.emplace_back(std::vector<int>{4, 10});
  messages.emplace_back(party.encoder.encode({5, 10}));
  auto all = party.encryptor.encrypt_batch(messages);
  all.push_back(party.encryptor.encrypt_batch(std::vector<Slots<TypeParam>>{{6, 10}})[0]);
  Slots<TypeParam> expected = party.all(0);
  expected[1] = 10;
  for (const auto& x : all) {
    ++expected[0];
    EXPECT_TRUE(party.holds(x, expected));
  }
  EXPECT_REFUSED(party.decryptor.decrypt(all[0], {}), "no slots");
}

TYPED_TEST(Encryption, WorksAtEveryPreset) {
  for (const char* name : {"paper", "n4096", "n8192", "n16384", "n32768", "n65536"}) {
    Party<TypeParam> party(Parameters<TypeParam>::preset(name));
    const auto a = party.random_slots();
    const double unit = static_cast<double>(party.context.parameters().degree()) /
                        party.context.parameters().spec().scale;
    EXPECT_TRUE(party.holds(party.encryptor.encrypt(a), a, 3 * unit)) << name;
  }
}

TYPED_TEST(Encryption, RunsTheStatedNumberOfTransforms) {
  Party<TypeParam> party;
  constexpr bool bfv = std::same_as<TypeParam, Bfv>;
  // Four primes, and the special one for `public`.
  const std::map<std::string, std::uint64_t> expected{{"public", 15},
                                                      {"secret", bfv ? 8 : 4},
                                                      {"zinc-once", 0},
                                                      {"zinc-ntt", 0},
                                                      {"zinc", bfv ? 0 : 8}};
  const auto plaintext = party.encoder.encode(party.random_slots());
  const auto counted = [](const auto& work) {
    const std::uint64_t before = transform_count();
    static_cast<void>(work());
    return transform_count() - before;
  };
  for (const auto& method : methods_of(party)) {
    EXPECT_EQ(counted([&] { return method.encrypt(5); }), expected.at(method.name)) << method.name;
    EXPECT_EQ(counted([&] { return method.encrypt(plaintext); }), expected.at(method.name))
        << method.name;
  }
  const insecure::RacheEncryptor<TypeParam> rache(party.encryptor, {.pivots = 4});
  EXPECT_EQ(counted([&] { return rache.encrypt(5); }), 0U);
  // A vector shares its error's transform. Batching adds one, modulo t.
  EXPECT_EQ(counted([&] {
              return party.encryptor.encrypt({1, 2});
            }),
            IntegerScheme<TypeParam> ? 16U : 15U);
}

/// Within 5% either way: too little noise is a broken encryption.
TYPED_TEST(Encryption, HasTheNoiseOfItsFormula) {
  constexpr size_t degree = 8192;
  constexpr double n = degree;
  constexpr double variance = 3.2 * 3.2;
  constexpr double unit = std::same_as<TypeParam, Bgv> ? plain_modulus : 1;
  const double rounding = (1 + 2 * n / 3) / 12;
  const double zinc = rounding + variance * (1 + 2 * n / 3);
  const std::map<std::string, double> expected{{"public", rounding},
                                               {"secret", variance},
                                               {"zinc-once", rounding},
                                               {"zinc-ntt", zinc},
                                               {"zinc", zinc}};

  const auto measured = [&](const Party<TypeParam>& owner, const Ciphertext<TypeParam>& x,
                            int value) {
    return deviation(study::noise(owner.secret_key, x, value)) / unit;
  };
  const Party<TypeParam> party(toy_spec<TypeParam>(degree));
  for (const auto& method : methods_of(party)) {
    EXPECT_NEAR(measured(party, method.encrypt(9), 9) / std::sqrt(expected.at(method.name)), 1,
                0.05)
        << method.name;
  }
  // Without a special prime to divide by, e*u + e0 + e1*s shows in full.
  const Party<TypeParam> undivided(toy_spec<TypeParam>(degree, 0));
  EXPECT_NEAR(measured(undivided, undivided.encryptor.encrypt(9), 9) /
                  std::sqrt(variance * (1 + 4 * n / 3)),
              1, 0.05);

  // Rache with two pivots makes 3 as P0 + P1 or, on heads, as -P0 + 2*P1.
  const insecure::RacheEncryptor<TypeParam> rache(party.encryptor, {.pivots = 2});
  std::map<long, int> sums_of_squares;
  for (int i = 0; i < 20; ++i)
    ++sums_of_squares[std::lround(std::pow(measured(party, rache.encrypt(3), 3), 2) / rounding)];
  EXPECT_GT(sums_of_squares[2], 0);
  EXPECT_GT(sums_of_squares[5], 0);
  EXPECT_EQ(sums_of_squares.size(), 2U);
}

/// The division by P hides e0 and e1 in the noise. A tiny P leaves them visible.
TYPED_TEST(Encryption, PublicKeyErrorsSurviveTheDivision) {
  constexpr double n = 8;
  ParameterSpec spec = toy_spec<TypeParam>(8);
  spec.special_primes = {17};
  spec.sigma = 60;
  double sum = 0;
  constexpr int runs = 1000;
  const Party<TypeParam> party(spec);
  for (int run = 0; run < runs; ++run) {
    const auto key = party.context.generate_secret_key();
    const Encryptor<TypeParam> encryptor(party.context.generate_public_key(key));
    sum += std::pow(deviation(study::noise(key, encryptor.encrypt(0), 0)), 2);
  }
  const double unit = std::same_as<TypeParam, Bgv> ? plain_modulus : 1;
  const double expected = 60 * 60 * (1 + 4 * n / 3) / (17 * 17) + (1 + 2 * n / 3) / 12;
  EXPECT_NEAR(sum / runs / (unit * unit) / expected, 1, 0.05);
}

TYPED_TEST(Encryption, AReusedZeroLeaksEveryValueAndTheSecureMethodsNone) {
  const Party<TypeParam> party;
  for (const auto& method : methods_of(party)) {
    const auto known = method.encrypt(100);
    int read = 0;
    for (int value = 200; value < 207; ++value) {
      const auto difference = to_coeff(as_ntt(method.encrypt(value).part(0) - known.part(0)));
      read += 100 + read_without_key(known, difference) == value ? 1 : 0;
    }
    EXPECT_EQ(read, method.secure ? 0 : 7) << method.name;
  }
}

TYPED_TEST(Encryption, RacheLeaksRelationsAmongItsValues) {
  const Party<TypeParam> party;
  const insecure::RacheEncryptor<TypeParam> rache(party.encryptor, {.pivots = 3});
  // It has only four ciphertexts for each value, so equal values soon show as equal ciphertexts.
  std::set<Words> different;
  for (int i = 0; i < 40; ++i) different.insert(words_of(rache.encrypt(5)));
  EXPECT_EQ(different.size(), 4U);
}

TYPED_TEST(Encryption, RefusesBadInput) {
  const Party<TypeParam> party;
  for (const auto& method : methods_of(party)) {
    EXPECT_REFUSED(method.encrypt(Slots<TypeParam>(party.context.slot_count() + 1)), "do not fit");
  }
  using Rache = insecure::RacheEncryptor<TypeParam>;
  EXPECT_REFUSED(Rache(party.encryptor, {.pivots = 4}).encrypt(16), "more pivots");
  EXPECT_REFUSED(Rache(party.encryptor, {.pivots = 65}), "1 to 64 pivots");
  EXPECT_REFUSED(Rache(party.encryptor, {.radix = 1}), "radix");
  EXPECT_REFUSED(insecure::ZincNttEncryptor<TypeParam>(party.encryptor, 0), "1 to 1024");
}

TEST(ZincNtt, AnErrorIsASignedPermutationOfItsBankEntry) {
  on_every_backend([] {
    for (const size_t n : {8U, 64U, 128U, 4096U}) {
      const Context<Ckks> context{Parameters<Ckks>(toy_spec<Ckks>(n))};
      const Ring& ring = context.ring();
      const insecure::ErrorBank bank(*Access::state(context), 3);
      const Generator generator = Generator::seeded_for_study(n);
      for (int i = 0; i < 10; ++i) {
        const auto draw =
            i == 0 ? insecure::ErrorBank::Draw{0, 2 * n - 1, 2 * n - 1} : bank.draw(generator)[0];
        Poly<Ntt> error(ring);
        const std::uint64_t before = transform_count();
        const insecure::ErrorBank::Error drawn(bank, draw);
        for (size_t p = 0; p < ring.size(); ++p)
          drawn.add(p, ring::basis(ring)[p], error.row(p), error.row(p), 0);
        ASSERT_EQ(transform_count(), before);

        const Poly<Coeff> entry = to_coeff(bank.entry(draw.entry));
        std::vector<std::int64_t> expected(n);
        for (size_t k = 0; k < n; ++k) {
          const std::int64_t b = ring.modulus(0).centre(entry.row(0)[k]);
          ASSERT_LE(std::abs(b), 29);
          const size_t exponent = k * draw.g + draw.r;
          expected[exponent % n] = exponent / n % 2 == 0 ? b : -b;
        }
        ASSERT_TRUE(to_coeff(error) == Poly<Coeff>(ring, expected))
            << "r = " << draw.r << ", g = " << draw.g;
      }
    }
  });
}

}  // namespace
}  // namespace zinc::test
