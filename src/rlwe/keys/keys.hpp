// The inside of the keys. None of it depends on the scheme.
#pragma once

#include <map>
#include <vector>

#include "src/random/stream.hpp"
#include "src/rlwe/encryption/parts.hpp"
#include "src/rlwe/estimate/sketch.hpp"
#include "src/rlwe/parameters/context.hpp"

namespace zinc::rlwe {

struct SecretKey {
  Origin origin;
  Poly<Ntt> s;
};

/// (-a*s + e + m, a), with the seed of a if it is known.
struct Sample {
  Parts<Ntt> parts;
  std::optional<random::Seed> mask_seed;
};

struct PublicKey {
  Origin origin;
  Sample zero;
};

/// One sample for each digit. key_switching.hpp says what they hold. Copies share them.
class SwitchingKey {
 public:
  /// No key.
  SwitchingKey() = default;
  /// With a limit, its samples have only so many primes of Q, and then those of P.
  explicit SwitchingKey(std::vector<Sample> samples, std::optional<size_t> limit = {})
      : limit_(limit) {
    if (samples.empty()) return;
    hash_ = hash_of(samples.front().parts[1].row(0));
    samples_ = std::make_shared<const std::vector<Sample>>(std::move(samples));
  }
  /// A key that serves a dry run only.
  explicit SwitchingKey(MaskHash hash, std::optional<size_t> limit = {})
      : hash_(hash), limit_(limit) {}

  [[nodiscard]] bool empty() const { return !hash_; }
  [[nodiscard]] std::optional<size_t> limit() const { return limit_; }
  /// Whether it switches a ciphertext of so many primes.
  [[nodiscard]] bool serves(size_t primes) const {
    return !empty() && primes <= limit_.value_or(primes);
  }
  /// Throws `missing_key` unless it does.
  void check_serves(size_t primes) const;
  [[nodiscard]] std::span<const Sample> samples() const {
    return samples_ ? std::span(*samples_) : std::span<const Sample>();
  }
  [[nodiscard]] const Sample& operator[](size_t digit) const { return (*samples_)[digit]; }
  /// Of its mask, for the noise estimate.
  [[nodiscard]] MaskHash hash() const { return hash_.value(); }

 private:
  std::shared_ptr<const std::vector<Sample>> samples_;
  std::optional<MaskHash> hash_;
  std::optional<size_t> limit_;
};

/// What stands for the relinearization key in a list of Galois elements, none of which is even.
inline constexpr Word relinearization_element = 0;

struct BootstrappingKeys;

struct EvaluationKeys {
  Origin origin;
  /// From s^2 to s. Empty if it was not asked for.
  SwitchingKey relinearization = {};
  /// From s(X^g) to s, by g.
  std::map<Word, SwitchingKey> galois = {};
  std::shared_ptr<const BootstrappingKeys> bootstrapping = {};

  /// The place of the key for this element.
  SwitchingKey& at(Word g) { return g == relinearization_element ? relinearization : galois[g]; }
  /// Whether a key has a limit.
  [[nodiscard]] bool has_limits() const;
  /// Only those for ciphertexts of so many primes, so that no route leads over another.
  [[nodiscard]] EvaluationKeys serving(size_t primes) const;
};

}  // namespace zinc::rlwe
