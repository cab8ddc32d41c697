#include <zinc/schemes/decryptor.hpp>

#include <cmath>

#include "ntt/rounding.hpp"
#include "schemes/rules.hpp"
#include "src/ring/mixed_radix.hpp"
#include "src/rlwe/encryption/encryption.hpp"

namespace zinc {
namespace {

template <Scheme S, class Value>
void decrypt_into(const SecretKey<S>& secret_key, const Ciphertext<S>& ciphertext,
                  std::span<Value> out) {
  const NearestRounding rounding;
  const rlwe::SecretKey& key = rlwe::inside(secret_key);
  const auto& x = rlwe::inside(ciphertext);
  schemes::rules_of<S>(*key.origin.context).decode(rlwe::phase(key, x), x.header, out);
}

}  // namespace

template <Scheme S>
std::vector<typename S::Value> Decryptor<S>::decrypt(const Ciphertext<S>& ciphertext) const {
  std::vector<Value> values(state_.context().slot_count());
  decrypt(ciphertext, values);
  return values;
}

template <Scheme S>
void Decryptor<S>::decrypt(const Ciphertext<S>& ciphertext, std::span<Value> out) const {
  if (out.empty()) reject("cannot decrypt into no slots; give the output its size first");
  decrypt_into(state_, ciphertext, out);
}

template <Scheme S>
std::vector<std::complex<double>> Decryptor<S>::decrypt_complex(
    const Ciphertext<S>& ciphertext) const requires std::same_as<S, Ckks> {
  std::vector<std::complex<double>> values(state_.context().slot_count());
  decrypt_into(state_, ciphertext, std::span(values));
  return values;
}

template <Scheme S>
std::vector<typename S::Value> Decryptor<S>::decrypt_residues(
    const Ciphertext<S>& ciphertext) const requires IntegerScheme<S> {
  std::vector<Value> values = decrypt(ciphertext);
  schemes::rules_of<S>(*rlwe::inside(state_).origin.context).to_residues(values);
  return values;
}

template <Scheme S>
int Decryptor<S>::noise_budget(const Ciphertext<S>& ciphertext) const requires IntegerScheme<S> {
  const NearestRounding rounding;
  // Decryption is right while this stays within Q/2.
  Poly<Coeff> noise = rlwe::phase(rlwe::inside(state_), rlwe::inside(ciphertext));
  noise *= static_cast<std::int64_t>(
      schemes::Rules<S>::noise_unit(state_.context().parameters().spec()));
  const long double limit = ring::product(ring::basis(noise.ring())) / 2;
  const long double largest = std::max(ring::MixedRadix(std::move(noise)).largest(), 1.0L);
  return std::max(0, std::ilogb(limit / largest));
}

// Member by member, since Clang 14 would compile those of the other schemes too.
#define ZINC_INSTANTIATE(S)                                                         \
  template std::vector<S::Value> Decryptor<S>::decrypt(const Ciphertext<S>&) const; \
  template void Decryptor<S>::decrypt(const Ciphertext<S>&, std::span<S::Value>) const;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)
template std::vector<std::complex<double>> Decryptor<Ckks>::decrypt_complex(
    const Ciphertext<Ckks>&) const;
template std::vector<std::int64_t> Decryptor<Bfv>::decrypt_residues(const Ciphertext<Bfv>&) const;
template std::vector<std::int64_t> Decryptor<Bgv>::decrypt_residues(const Ciphertext<Bgv>&) const;
template int Decryptor<Bfv>::noise_budget(const Ciphertext<Bfv>&) const;
template int Decryptor<Bgv>::noise_budget(const Ciphertext<Bgv>&) const;

}  // namespace zinc
