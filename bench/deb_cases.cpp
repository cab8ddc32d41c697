// deb's encryption, encoding included. Each call makes a new ciphertext in NTT form.
//
// deb fixes its parameters when it is built. These cases need presets with the primes of `paper`,
// for 1, 4 and 16 secrets, under any names. A case whose preset is missing reports an error.
#include <deb/Encryptor.hpp>
#include <deb/KeyGenerator.hpp>
#include <deb/SecretKeyGenerator.hpp>

#include <algorithm>
#include <span>

#include "bench/cases.hpp"

namespace zinc::bench {
namespace {

template <class Preset>
consteval bool has_sizes(deb::Size secrets) {
  return Preset::degree == 32768 && Preset::num_p == 16 && Preset::encryption_level == 14 &&
         Preset::rank == 1 && Preset::num_secret == secrets;
}

/// The preset with the sizes of `paper` and that many secrets, or PRESET_EMPTY. Found at compile
/// time, because deb has an encryptor specialized for each preset.
consteval deb::Preset find_preset(deb::Size secrets) {
#define X(name) \
  if (has_sizes<deb::name>(secrets)) return deb::name::preset;
  PRESET_LIST
#undef X
  return deb::PRESET_EMPTY;
}

bool has_primes(deb::Preset preset, const ParameterSpec& spec) {
  if (preset == deb::PRESET_EMPTY) return false;
  std::vector<std::uint64_t> primes = spec.primes;
  primes.insert(primes.end(), spec.special_primes.begin(), spec.special_primes.end());
  return std::ranges::equal(primes, std::span(deb::get_primes(preset), deb::get_num_p(preset)));
}

template <deb::Preset P>
struct DebFixture {
  explicit DebFixture(const Parameters<Ckks>& parameters) {
    const auto values = input(parameters);
    const deb::Message message(std::vector<deb::Complex>(values.begin(), values.end()));
    messages.assign(deb::get_num_secret(P), message);
    options.Scale(parameters.spec().scale);
  }

  /// One vector under each secret of the preset, with one mask for all.
  template <class Key>
  [[nodiscard]] deb::Ciphertext encrypt(const Key& key) const {
    deb::Ciphertext out(P);
    encryptor.encrypt(messages, key, out, options);
    return out;
  }

  deb::SecretKey secret_key = deb::SecretKeyGenerator::GenSecretKey(P);
  deb::SwitchKey public_key = deb::KeyGenerator(P).genEncKey(secret_key);
  deb::EncryptorT<P> encryptor{P};
  deb::EncryptOptions options;
  std::vector<deb::Message> messages;
};

template <deb::Size Secrets>
void add_preset_cases() {
  constexpr deb::Preset preset = find_preset(Secrets);
  using F = DebFixture<preset>;
  const auto parameters = Parameters<Ckks>::preset("paper");
  const std::string name = case_name<Ckks>("paper");
  const std::string count = std::to_string(Secrets);
  const Lazy<F> fixture = lazy<F>(parameters);
  const auto add = [&](const std::string& operation, auto step) {
    if (has_primes(preset, parameters.spec())) {
      add_step(operation, "deb", name, fixture, step);
      return;
    }
    const std::string error =
        "deb was built without a preset of LOG_DEGREE 15, CHAIN_LENGTH 15, GADGET_RANK 15, "
        "LOG_BP_SIZE 55, LOG_QP_SIZE 55, LOG_TP_SIZE 56 and NUM_SECRET " +
        count;
    add_case(operation, "deb", name,
             [error](benchmark::State& state) { state.SkipWithError(error.c_str()); });
  };

  add(Secrets == 1 ? "encrypt_public" : "encrypt_shared_" + count,
      [](F& f) { return f.encrypt(f.public_key); });
  if (Secrets == 1) add("encrypt_secret", [](F& f) { return f.encrypt(f.secret_key); });
}

}  // namespace

void add_deb_cases() {
  benchmark::AddCustomContext("deb", ZINC_DEB_VERSION);
  add_preset_cases<1>();
  add_preset_cases<4>();
  add_preset_cases<16>();
}

}  // namespace zinc::bench
