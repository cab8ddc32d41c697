#include <zinc/schemes/decryptor.hpp>

#include <cmath>

#include "ntt/rounding.hpp"
#include "schemes/rules.hpp"
#include "src/ring/mixed_radix.hpp"
#include "src/rlwe/encryption.hpp"

namespace zinc {
namespace {

template <Scheme S, class Value>
void decrypt_into(const SecretKey<S>& secret_key, const Ciphertext<S>& ciphertext,
                  std::span<Value> out) {
  const NearestRounding rounding;
  const rlwe::SecretKey& key = rlwe::inside(secret_key);
  const auto& x = rlwe::inside(ciphertext);
  schemes::rules_of<S>(*key.origin.setting).decode(rlwe::phase(key, x), x.header.scaling, out);
}

}  // namespace

template <Scheme S>
std::vector<typename S::Value> Decryptor<S>::decrypt(const Ciphertext<S>& ciphertext) const {
  std::vector<Value> values(key_.context().slot_count());
  decrypt(ciphertext, values);
  return values;
}

template <Scheme S>
void Decryptor<S>::decrypt(const Ciphertext<S>& ciphertext, std::span<Value> out) const {
  if (out.empty()) reject("cannot decrypt into no slots; give the output its size first");
  decrypt_into(key_, ciphertext, out);
}

template <Scheme S>
std::vector<std::complex<double>> Decryptor<S>::decrypt_complex(
    const Ciphertext<S>& ciphertext) const requires std::same_as<S, Ckks> {
  std::vector<std::complex<double>> values(key_.context().slot_count());
  // Clang 14 compiles this member for the other schemes too.
  if constexpr (std::same_as<S, Ckks>) decrypt_into(key_, ciphertext, std::span(values));
  return values;
}

template <Scheme S>
int Decryptor<S>::noise_budget(const Ciphertext<S>& ciphertext) const requires IntegerScheme<S> {
  const NearestRounding rounding;
  // Decryption is right while this stays within Q/2. In BFV, t * phase is t*e modulo Q.
  Poly<Coeff> noise = rlwe::phase(rlwe::inside(key_), rlwe::inside(ciphertext));
  if constexpr (std::same_as<S, Bfv>) {
    noise *= static_cast<std::int64_t>(key_.context().parameters().spec().plain_modulus);
  }
  const long double limit = ring::product(ring::basis(noise.ring())) / 2;
  const long double largest = std::max(ring::MixedRadix(std::move(noise)).largest(), 1.0L);
  return std::max(0, std::ilogb(limit / largest));
}

#define ZINC_INSTANTIATE(S) template class Decryptor<S>;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc
