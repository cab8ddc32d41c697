// What needs no SEAL: refusals, limits, and the hashes.
#include <cstring>
#include <sstream>

#include <zinc/seal_io.hpp>
#include <zinc/study.hpp>

#include "src/seal_io/identity.hpp"
#include "src/seal_io/wire.hpp"
#include "tests/support/reference.hpp"
#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

using seal_io::Compression;
using seal_io::KeySet;

SCHEME_SUITE(SealFormat, Schemes);

template <class... Arguments>
std::vector<std::byte> saved(const auto& options, const Arguments&... arguments) {
  std::ostringstream out;
  seal_io::save(arguments..., out, options);
  const std::string text = out.str();
  const auto bytes = std::as_bytes(std::span(text));
  return {bytes.begin(), bytes.end()};
}

TEST(SealFormat, Shake256IsThatOfFips202) {
  Words digest(4);
  seal_io::shake256({}, digest);
  // 46 b9 dd 2b 0b a8 8d 13 ..., read as little-endian words
  EXPECT_EQ(digest, (Words{0x138da80b2bddb946, 0x24eb3e74eb3f3b23, 0x821bb862ea52cd3f,
                           0x2f76d56e64270cb5}));
}

TYPED_TEST(SealFormat, RefusesWhatSealCannotRepresent) {
  using Options = seal_io::SaveOptions<TypeParam>;
  EXPECT_REFUSED(saved(Options(), Party<TypeParam>(toy_spec<TypeParam>(8, 2)).public_key),
                 "one special prime", Kind::unsupported);
  EXPECT_REFUSED(saved(Options(), Parameters<TypeParam>(toy_spec<TypeParam>(8, 0))), "have none",
                 Kind::unsupported);
  const Party<TypeParam> p;
  const auto x = p.encryptor.encrypt(1);
  EXPECT_REFUSED(saved(Options{.seeded_with = p.secret_key}, p.evaluator().tensor(x, x)),
                 "relinearize first", Kind::unsupported);
  EXPECT_REFUSED(
      saved(Options{.seeded_with = Party<TypeParam>(toy_spec<TypeParam>(), 2).secret_key}, x),
      "seeded", Kind::other_key);
  EXPECT_REFUSED(saved(Options(), p.context.generate_evaluation_keys(p.secret_key), KeySet::galois),
                 "no Galois key", Kind::missing_key);
  EXPECT_REFUSED(saved(Options(),
                       p.context.generate_evaluation_keys(p.secret_key,
                                                          {.most_primes = {.relinearization = 1}}),
                       KeySet::relinearization),
                 "lack primes", Kind::unsupported);
  if constexpr (std::same_as<TypeParam, Bgv>) {
    EXPECT_REFUSED(saved(Options{.version = seal_io::Version::v3_6}, x), "no BGV",
                   Kind::unsupported);
  }
}

TYPED_TEST(SealFormat, RefusesOtherKindsParametersAndVersions) {
  using Cipher = Ciphertext<TypeParam>;
  const seal_io::SaveOptions<TypeParam> plain{.compression = Compression::none};
  const Party<TypeParam> p;
  auto bytes = saved(plain, p.encryptor.encrypt(1));
  const Cipher x = seal_io::load<Cipher>(bytes, p.context);
  EXPECT_FALSE(x.key_id());
  EXPECT_EQ(p.evaluator().square(x).key_id(), p.secret_key.key_id());

  EXPECT_REFUSED(seal_io::load<PublicKey<TypeParam>>(bytes, p.context), "lacks the special prime",
                 Kind::wrong_kind);
  EXPECT_REFUSED(seal_io::load<Cipher>(saved(plain, p.public_key), p.context), "as only keys do",
                 Kind::wrong_kind);
  EXPECT_REFUSED(seal_io::load<SecretKey<TypeParam>>(saved(plain, p.public_key), p.context),
                 "not a secret key", Kind::wrong_kind);
  EXPECT_REFUSED(seal_io::load<Cipher>(bytes, Party<TypeParam>(toy_spec<TypeParam>(8)).context),
                 "other parameters", Kind::other_parameters);
  EXPECT_REFUSED(seal_io::load_parameters<TypeParam>(saved(plain, p.context.parameters())),
                 "insecure", Kind::insecure_parameters);
  EXPECT_REFUSED(seal_io::load<Cipher>(to_bytes(x), p.context), "not SEAL's", Kind::damaged);
  EXPECT_REFUSED(load<Cipher>(bytes, p.context), "zinc import", Kind::wrong_kind);
  const auto relin =
      saved(plain, p.context.generate_evaluation_keys(p.secret_key), KeySet::relinearization);
  EXPECT_REFUSED(seal_io::load_evaluation_keys<TypeParam>({}, relin, p.context),
                 "not a set of Galois keys", Kind::wrong_kind);

  bytes.back() = std::byte{0xff};
  EXPECT_REFUSED(seal_io::load<Cipher>(bytes, p.context), "not below its modulus", Kind::damaged);
  bytes[3] = std::byte{5};
  EXPECT_REFUSED(seal_io::load<Cipher>(bytes, p.context), "from SEAL 5.", Kind::newer_version);
}

TYPED_TEST(SealFormat, NoticesEveryCut) {
  const Party<TypeParam> p(toy_spec<TypeParam>(8));
  for (const Compression method : {Compression::none, Compression::zlib, Compression::zstd}) {
    const auto whole =
        saved(seal_io::SaveOptions<TypeParam>{.compression = method}, p.encryptor.encrypt(1));
    for (Word length = 16; length < whole.size(); ++length) {
      // The header is made to agree, so that the cut is only found inside.
      std::vector<std::byte> cut(whole.data(), whole.data() + length);
      std::memcpy(&cut[8], &length, 8);
      EXPECT_REFUSED(seal_io::load<Ciphertext<TypeParam>>(cut, p.context), "damaged", Kind::damaged)
          << length;
    }
  }
}

/// A few kilobytes that would unpack into a switching key for every Galois element.
TEST(SealFormat, RefusesACompressionBomb) {
  const Party<Ckks> p;
  auto key = saved(seal_io::SaveOptions<Ckks>{.compression = Compression::none},
                   p.context.generate_evaluation_keys(p.secret_key), KeySet::relinearization);
  std::stringstream bomb;
  seal_io::write_object(bomb, {3, 6}, Compression::zstd, [&](seal_io::WireWriter& out) {
    out.write(std::span(key).subspan(16, 32));
    out.put<Word>(256);
    for (int entry = 0; entry < 256; ++entry) out.write(std::span(key).subspan(16 + 32 + 8));
  });
  EXPECT_REFUSED(seal_io::load_evaluation_keys<Ckks>({}, bomb, p.context), "16 times its size",
                 Kind::damaged);
}

/// With the old error alone, the difference of the two forms would be a multiple of s.
TYPED_TEST(SealFormat, TheSeededFormHasAFreshError) {
  const Party<TypeParam> p;
  const auto x = p.encryptor.encrypt(5);
  const auto bytes = saved(seal_io::SaveOptions<TypeParam>{.compression = Compression::none,
                                                           .seeded_with = p.secret_key},
                           x);
  EXPECT_LT(bytes.size(), words_of(x).size() * 8 * 6 / 10);
  const auto difference = Evaluator<TypeParam>(p.context).subtract(
      seal_io::load<Ciphertext<TypeParam>>(bytes, p.context), x);
  const double unit = std::same_as<TypeParam, Bgv> ? plain_modulus : 1;
  EXPECT_NEAR(deviation(study::noise(p.secret_key, difference, 0)) / unit, 3.2, 0.6);
}

}  // namespace
}  // namespace zinc::test
