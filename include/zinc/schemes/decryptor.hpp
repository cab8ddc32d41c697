/// \file
/// Decryption and decoding.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include <zinc/rlwe/ciphertext.hpp>

namespace zinc {

/// CKKS results carry their noise, and with the ciphertext it reveals the secret key. Round them
/// before anyone who has the ciphertext sees them; docs/security.md has the details.
template <Scheme S>
class Decryptor {
 public:
  using Value = typename S::Value;

  explicit Decryptor(const SecretKey<S>& key) : key_(key) {}

  /// All slots: their real parts in CKKS, and integers in (-t/2, t/2] in BFV and BGV.
  [[nodiscard]] std::vector<Value> decrypt(const Ciphertext<S>& ciphertext) const;
  /// The first out.size() slots, which must be at least one.
  void decrypt(const Ciphertext<S>& ciphertext, std::span<Value> out) const;

  [[nodiscard]] std::vector<std::complex<double>> decrypt_complex(
      const Ciphertext<S>& ciphertext) const requires std::same_as<S, Ckks>;

  /// How often the noise can still double. At 0 decryption may be wrong. A positive budget proves
  /// nothing: noise that has overflowed can look small again. Not in constant time.
  [[nodiscard]] int noise_budget(const Ciphertext<S>& ciphertext) const requires IntegerScheme<S>;

 private:
  SecretKey<S> key_;
};

}  // namespace zinc
