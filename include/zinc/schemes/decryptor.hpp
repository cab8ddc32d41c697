/// \file
/// Decryption and decoding.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include <zinc/rlwe/ciphertext.hpp>

namespace zinc {

/// In BFV and BGV a decryption is right, or it throws `overflow`. CKKS throws that where it can see
/// that a value has overflowed, which is always with `check_overflow`. It throws `invalid_argument`
/// if the values were multiplied by something so small that the scale rounded much of it away, or
/// if they exceed 2^1000.
///
/// CKKS results carry their noise, and with the ciphertext it reveals the secret key. Round them
/// before anyone who has the ciphertext sees them; docs/security.md has the details.
template <Scheme S>
class Decryptor {
 public:
  using Value = typename S::Value;

  explicit Decryptor(const SecretKey<S>& key) : state_(key) {}

  /// All slots: their real parts in CKKS, and integers in (-t/2, t/2] in BFV and BGV.
  [[nodiscard]] std::vector<Value> decrypt(const Ciphertext<S>& ciphertext) const;
  /// The first out.size() slots. Throws `invalid_argument` if that is 0, or more than there are.
  void decrypt(const Ciphertext<S>& ciphertext, std::span<Value> out) const;

  [[nodiscard]] std::vector<std::complex<double>> decrypt_complex(
      const Ciphertext<S>& ciphertext) const requires std::same_as<S, Ckks>;
  /// All slots, in [0, t).
  [[nodiscard]] std::vector<Value> decrypt_residues(const Ciphertext<S>& ciphertext) const requires
      IntegerScheme<S>;

  /// How often the noise that the key shows can still double. It never throws `overflow`, so a
  /// positive budget proves nothing: noise that has overflowed can look small again. Not in
  /// constant time.
  [[nodiscard]] int noise_budget(const Ciphertext<S>& ciphertext) const requires IntegerScheme<S>;

 private:
  friend detail::Access;
  SecretKey<S> state_;
};

}  // namespace zinc
