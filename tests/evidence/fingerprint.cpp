// Prints the back end, and a hash of every integer that one seed leads to: parameters, keys,
// ciphertexts and decrypted values in the three schemes. It fails if the hash depends on the
// floating-point rounding mode. .ci/checks/machines.sh compares it across CPUs.
#include <cfenv>
#include <iostream>

#include <zinc/insecure.hpp>
#include <zinc/schemes/all.hpp>

namespace {

using namespace zinc;

/// FNV-1a.
struct Hash {
  std::uint64_t value = 0xcbf29ce484222325;

  void add(std::span<const std::byte> bytes) {
    for (const std::byte byte : bytes)
      value = (value ^ std::to_integer<std::uint64_t>(byte)) * 0x100000001b3;
  }
};

template <Scheme S>
void add_scheme(Hash& hash) {
  for (const std::size_t depth : {0U, 2U, 9U})
    hash.add(to_bytes(Parameters<S>::choose({.depth = depth})));
  hash.add(to_bytes(Parameters<S>::preset("n8192")));

  const auto primes = find_primes(512, std::array{60, 55, 45, 45, 59});
  const Context<S> context(Parameters<S>({.degree = 512,
                                          .primes = {primes.begin(), primes.end() - 1},
                                          .special_primes = {primes.back()},
                                          .plain_modulus = IntegerScheme<S> ? 65537 : 0,
                                          .security = Security::none}),
                           {.generator = Generator::seeded_for_study(1)});
  const auto secret_key = context.generate_secret_key();
  const auto keys = context.generate_evaluation_keys(secret_key, {.rotations = {3}});
  const Encryptor<S> encryptor(context.generate_public_key(secret_key));
  const Evaluator<S> e(keys);
  hash.add(to_bytes(keys));

  std::vector<typename S::Value> values(context.slot_count());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = static_cast<typename S::Value>(i * i % 1000) - 500;
  const auto x = encryptor.encrypt(values);
  const auto y = Encryptor<S>(secret_key).encrypt(values);
  const auto z = insecure::ZincNttEncryptor<S>(encryptor).encrypt(3);
  const std::vector secrets{context.generate_secret_key(), context.generate_secret_key()};
  const auto bundle =
      BundleEncryptor<S>(context.generate_bundle_key(secrets)).encrypt(std::vector(2, values));
  const Rekeyer<S> rekeyer(context.generate_rekeying_key(secrets, secret_key));
  hash.add(to_bytes(rekeyer.rekey(e.add(bundle, bundle))[1]));
  const auto result = e.multiply(e.rotate(e.add(e.multiply(x, y), z), 3), values);
  hash.add(to_bytes(result));
  const auto slots = Decryptor<S>(secret_key).decrypt(result);
  hash.add(std::as_bytes(std::span(slots)));

  const Matrix<S> matrix(context, 2, 3, {1, 2, 3, 0, -1, 1});
  const auto list = Vector<S>::encrypt(encryptor, {1, 0, -1})
                        .with(context.generate_evaluation_keys(secret_key, {.rotations = {1}}));
  hash.add(to_bytes(evaluate(Polynomial<S>({1, 2, 3}), matrix * list)));

  const auto expected = (values[3] * values[3] + 3) * values[0];
  const auto difference = static_cast<std::int64_t>(slots[0] - expected);
  if ((IntegerScheme<S> ? difference % 65537 : difference) != 0)
    throw std::runtime_error("the result is wrong");
}

void add_bootstrapping(Hash& hash) {
  hash.add(to_bytes(Parameters<Ckks>::choose({.depth = 9, .bootstrapping = true})));
  const Context<Ckks> context(Parameters<Ckks>({.degree = 256,
                                                .depth = 1,
                                                .security = Security::none,
                                                .bootstrapping = {{.slots = 64}}}),
                              {.generator = Generator::seeded_for_study(1)});
  const auto secret_key = context.generate_secret_key();
  const Evaluator<Ckks> e(context.generate_evaluation_keys(secret_key, {.bootstrapping = true}));
  hash.add(to_bytes(e.bootstrap(Encryptor<Ckks>(secret_key).encrypt({0.5, -1}))));
}

}  // namespace

int main() try {
  std::optional<std::uint64_t> first;
  for (const int mode : {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
    std::fesetround(mode);
    Hash hash;
    add_scheme<Ckks>(hash);
    add_scheme<Bfv>(hash);
    add_scheme<Bgv>(hash);
    add_bootstrapping(hash);
    if (std::fegetround() != mode) throw std::runtime_error("the rounding mode was not restored");
    if (first.value_or(hash.value) != hash.value)
      throw std::runtime_error("the rounding mode matters");
    first = hash.value;
  }
  std::cout << backend_name() << ' ' << std::hex << first.value_or(0) << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
