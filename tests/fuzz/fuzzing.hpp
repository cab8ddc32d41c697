// What the fuzzers share. A zinc::Error is a fine answer to any input; all else is a finding.
#pragma once

#include <cstdlib>
#include <sstream>

#include <zinc/schemes/all.hpp>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace zinc::fuzz {

template <class Work>
void attempt(const Work& work) {
  try {
    work();
  } catch (const Error&) {
    return;
  }
}

inline void require(bool condition) {
  if (!condition) std::abort();
}

/// A toy ring with fixed keys. Whatever loads is also used, since a load that lets nonsense through
/// only does harm later.
template <Scheme S>
struct World {
  static const World& get() {
    static const World world;
    return world;
  }

  void use(const Ciphertext<S>& y) const {
    require(to_bytes(load<Ciphertext<S>>(to_bytes(y), y.context())) == to_bytes(y));
    attempt([&] { static_cast<void>(Decryptor<S>(secret_key).decrypt(y)); });
    attempt([&] { static_cast<void>(evaluator.add(x, y)); });
    attempt([&] { static_cast<void>(evaluator.add(y, {1, 2})); });
    attempt([&] { static_cast<void>(evaluator.rotate(evaluator.multiply(y, x), 1)); });
    attempt([&] { static_cast<void>(evaluator.rescale(y)); });
    attempt([&] { static_cast<void>(evaluator.drop_level(y)); });
  }
  void use(const Plaintext<S>& plaintext) const {
    attempt([&] { use(Encryptor<S>(public_key).encrypt(plaintext)); });
    attempt([&] { static_cast<void>(evaluator.multiply(x, plaintext)); });
  }
  void use(const SecretKey<S>& key) const { use(Encryptor<S>(key).encrypt(1)); }
  void use(const PublicKey<S>& key) const { use(Encryptor<S>(key).encrypt(1)); }
  void use(const EvaluationKeys<S>& other) const {
    attempt([&] { static_cast<void>(Evaluator<S>(other).square(x)); });
    attempt([&] { static_cast<void>(Evaluator<S>(other).rotate(x, 1)); });
  }
  void use(const BundleKey<S>& key) const {
    use(BundleEncryptor<S>(key).encrypt(std::vector(key.lanes(), 1)));
  }
  void use(const RekeyingKey<S>& key) const {
    attempt([&] { use(Rekeyer<S>(key).rekey(bundle).back()); });
  }
  void use(const Bundle<S>& other) const {
    use(other.lane(other.lanes() - 1));
    attempt([&] { static_cast<void>(Evaluator<S>(context).subtract(bundle, other)); });
    attempt([&] { use(Rekeyer<S>(rekeying_key).rekey(other).back()); });
  }
  void use(const Vector<S>& y) const {
    attempt([&] { require(y.decrypt(Decryptor<S>(secret_key)).size() == y.size()); });
    attempt([&] { static_cast<void>(rotate(y.with(keys), 1)); });
    attempt([&] { static_cast<void>(dot(y.with(keys), y)); });
    attempt([&] { static_cast<void>(evaluate(Polynomial<S>({1, 2, 3}), y.with(keys))); });
  }
  static void use(const Parameters<S>& parameters) {
    std::ostringstream text;
    text << parameters;
    require(load<Parameters<S>>(to_bytes(parameters)) == parameters);
  }

  std::vector<std::uint64_t> primes = find_primes(8, std::array{50, 30, 30, 51});
  Context<S> context{Parameters<S>({.degree = 8,
                                    .primes = {primes[0], primes[1], primes[2]},
                                    .special_primes = {primes[3]},
                                    .plain_modulus = IntegerScheme<S> ? 17 : 0,
                                    .security = Security::none}),
                     {.generator = Generator::seeded_for_study(1)}};
  SecretKey<S> secret_key = context.generate_secret_key();
  PublicKey<S> public_key = context.generate_public_key(secret_key);
  EvaluationKeys<S> keys = context.generate_evaluation_keys(secret_key, {.rotations = {1}});
  Evaluator<S> evaluator{keys};
  Ciphertext<S> x = Encryptor<S>(public_key).encrypt({1, 2});
  std::vector<SecretKey<S>> secrets{context.generate_secret_key(), context.generate_secret_key()};
  BundleKey<S> bundle_key = context.generate_bundle_key(secrets);
  RekeyingKey<S> rekeying_key = context.generate_rekeying_key(secrets, secret_key);
  Bundle<S> bundle = BundleEncryptor<S>(bundle_key).encrypt(std::array{1, 2});
};

template <class Work>
void for_each_world(const Work& work) {
  work(World<Ckks>::get());
  work(World<Bfv>::get());
  work(World<Bgv>::get());
}

}  // namespace zinc::fuzz
