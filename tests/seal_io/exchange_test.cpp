// Exchange with a real SEAL, which runs as another program: node-seal, and an installed SEAL if
// there is one. That peer works in a folder with our.parameters, saves in the mode that its
// argument names, and follows a script. OWNER is `our` or `their`, and picks files such as
// OWNER.public.
//
//   keygen                         writes their.parameters, .secret, .public, .relin and .galois
//   encode VALUES OUT              decode PLAINTEXT OUT
//   encrypt OWNER VALUES OUT       decrypt OWNER CIPHERTEXT OUT
//   compute OWNER CIPHERTEXT OUT   squares, relinearizes, drops a prime, and rotates left by 1
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>

#include <zinc/seal_io.hpp>

#include "tests/support/schemes.hpp"

namespace zinc::test {
namespace {

namespace fs = std::filesystem;
using seal_io::Compression;
using seal_io::KeySet;

template <Scheme S>
Parameters<S> shared_parameters() {
  auto primes = find_primes(8192, std::vector{50, 40, 40});
  // A 60-bit prime at which SEAL's sampler rejects one word in 17: 2^64 is just short of 17 of
  // them.
  std::uint64_t special = (UINT64_MAX / 17 / 16384 + 1) * 16384 + 1;
  while (!Modulus(special).is_prime()) special += 16384;
  return Parameters<S>({.degree = 8192,
                        .primes = primes,
                        .special_primes = {special},
                        .plain_modulus = IntegerScheme<S> ? 65537 : 0});
}

template <Scheme S>
class Exchange : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = fs::temp_directory_path() / "zinc-exchange-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder_ = name;
  }
  void TearDown() override { fs::remove_all(folder_); }

  void exchange(const std::string& peer, const std::string& mode,
                std::optional<seal_io::Version> version = {}) {
    SCOPED_TRACE(mode);
    peer_ = peer + " " + mode;
    options_ = {.compression = mode == "none"   ? Compression::none
                               : mode == "zlib" ? Compression::zlib
                                                : Compression::zstd,
                .version = version};
    if (mode.ends_with("seeded")) options_.seeded_with = p_.secret_key;
    ASSERT_NO_FATAL_FAILURE(under_our_keys());
    ASSERT_NO_FATAL_FAILURE(under_their_keys());
  }

  /// After exchange(): SEAL's own secret is one lane of a bundle, and ours is another.
  void exchange_lanes() {
    const auto theirs = take<SecretKey<S>>("their.secret");
    const std::vector twice{p_.secret_key, take<SecretKey<S>>("our.secret")};
    EXPECT_REFUSED(p_.context.generate_bundle_key(twice), "the same secret");
    const std::vector secrets{p_.secret_key, theirs};
    const auto bundle = BundleEncryptor<S>(p_.context.generate_bundle_key(secrets))
                            .encrypt(std::array{a_, computed_});
    options_.seeded_with.reset();
    give("our.lane", bundle.lane(0));
    give("their.lane", bundle.lane(1));
    give("rekeyed",
         Rekeyer<S>(p_.context.generate_rekeying_key(p_.secret_key, theirs)).rekey(bundle.lane(0)));
    ASSERT_TRUE(
        run("decrypt our our.lane first\ndecrypt their their.lane second\ndecrypt their rekeyed "
            "third"));
    expect_values("first", a_);
    expect_values("second", computed_);
    expect_values("third", a_);
  }

 private:
  void under_our_keys() {
    const auto keys = p_.context.generate_evaluation_keys(p_.secret_key, {.rotations = {1}});
    give("our.parameters", p_.context.parameters());
    give("our.secret", p_.secret_key);
    give("our.public", p_.public_key);
    give("our.relin", keys, KeySet::relinearization);
    give("our.galois", keys, KeySet::galois);
    give("our.plain", p_.encoder.encode(a_));
    give("our.cipher", p_.encryptor.encrypt(a_));
    std::ofstream values(folder_ / "a");
    values.precision(17);
    for (const auto value : a_) values << value << '\n';
    values.close();

    ASSERT_TRUE(
        run("keygen\nencode a their.plain\ndecode our.plain decoded\nencrypt our a for_us\nencrypt "
            "their a their.cipher\n"
            "decrypt our our.cipher decrypted\ncompute our our.cipher computed"));
    expect_values("decoded", a_);
    expect_values("decrypted", a_);
    EXPECT_TRUE(p_.holds(take<Ciphertext<S>>("for_us"), a_));
    EXPECT_TRUE(p_.holds(take<Ciphertext<S>>("computed"), computed_));
    EXPECT_TRUE(p_.holds(p_.encryptor.encrypt(take<Plaintext<S>>("their.plain")), a_));
  }

  void under_their_keys() {
    std::ifstream parameters(folder_ / "their.parameters");
    EXPECT_EQ(seal_io::load_parameters<S>(parameters), p_.context.parameters());
    const auto secret_key = take<SecretKey<S>>("their.secret");
    const auto x = take<Ciphertext<S>>("their.cipher");
    expect_near(Decryptor<S>(secret_key).decrypt(x), a_);

    std::ifstream relin(folder_ / "their.relin");
    std::ifstream galois(folder_ / "their.galois");
    const Evaluator<S> evaluator(seal_io::load_evaluation_keys<S>(relin, galois, p_.context));
    const auto y = Encryptor<S>(take<PublicKey<S>>("their.public")).encrypt(a_);
    if (options_.seeded_with) options_.seeded_with = secret_key;
    give("for_them", y);
    give("ours_computed", evaluator.rotate(evaluator.multiply(x, y), 1));
    options_.seeded_with.reset();
    give("three_parts", evaluator.tensor(x, y));
    ASSERT_TRUE(
        run("decrypt their for_them first\ndecrypt their ours_computed second\ndecrypt their "
            "three_parts third"));
    expect_values("first", a_);
    expect_values("second", computed_);
    expect_values("third", p_.product(a_, a_));
  }

  template <class... Object>
  void give(const std::string& name, const Object&... object) {
    std::ofstream file(folder_ / name);
    seal_io::save(object..., file, options_);
  }

  template <class T>
  T take(const std::string& name) {
    std::ifstream file(folder_ / name);
    return seal_io::load<T>(file, p_.context);
  }

  bool run(const std::string& script) {
    std::ofstream(folder_ / "script") << script;
    return std::system(("cd '" + folder_.string() + "' && " + peer_ + " < script").c_str()) == 0;
  }

  static void expect_near(const Slots<S>& got, const Slots<S>& expected) {
    ASSERT_EQ(got.size(), expected.size());
    for (size_t i = 0; i < got.size(); ++i)
      ASSERT_NEAR(static_cast<double>(got[i]), static_cast<double>(expected[i]), 1e-6) << i;
  }

  void expect_values(const std::string& name, const Slots<S>& expected) {
    SCOPED_TRACE(name);
    std::ifstream file(folder_ / name);
    expect_near({std::istream_iterator<typename S::Value>(file), {}}, expected);
  }

  fs::path folder_;
  std::string peer_;
  seal_io::SaveOptions<S> options_;
  Party<S> p_{shared_parameters<S>()};
  Slots<S> a_ = p_.random_slots();
  Slots<S> computed_ = p_.rotated(p_.product(a_, a_), 1);
};
TYPED_TEST_SUITE(Exchange, Schemes, /* default names */);

TYPED_TEST(Exchange, WithNodeSeal) {
  const std::string node = "NODE_PATH='" ZINC_NODE_MODULES "' node";
  if (std::system((node + " -e 'require.resolve(\"node-seal\")' 2> /dev/null").c_str()) != 0) {
    ASSERT_EQ(std::getenv("ZINC_REQUIRE_NODE"), nullptr) << "Node or node-seal is missing";
    GTEST_SKIP()
        << "Node or node-seal is missing; ./dev test installs node-seal if there is a Node";
  }
  const std::string peer = node + " '" ZINC_TESTS_DIR "/seal_io/peer.js'";
  for (const char* mode : {"none", "zlib", "seeded"}) this->exchange(peer, mode);
  this->exchange(peer, "zstd", seal_io::Version::v4_1);
  this->exchange_lanes();
}

#ifdef ZINC_SEAL_PEER
TYPED_TEST(Exchange, WithInstalledSeal) {
  for (const char* mode : {"none", "zlib", "zstd", "seeded", "shake_seeded"})
    this->exchange("'" ZINC_SEAL_PEER "'", mode);
  this->exchange_lanes();
  if (std::string(ZINC_SEAL_VERSION).starts_with("4.4")) {
    for (const auto version : {seal_io::Version::v4_0, seal_io::Version::v4_4})
      this->exchange("'" ZINC_SEAL_PEER "'", "seeded", version);
  }
}
#endif

}  // namespace
}  // namespace zinc::test
