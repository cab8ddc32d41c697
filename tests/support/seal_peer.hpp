// An installed SEAL, set up with the same primes as Zinc. For the benchmarks and the optional
// tests.
#pragma once

#include <seal/seal.h>

#include <zinc/schemes/all.hpp>

namespace zinc::test {

template <Scheme S>
seal::EncryptionParameters seal_parameters(const Parameters<S>& parameters) {
  using seal::scheme_type;
  seal::EncryptionParameters result(std::same_as<S, Ckks>  ? scheme_type::ckks
                                    : std::same_as<S, Bfv> ? scheme_type::bfv
                                                           : scheme_type::bgv);
  const ParameterSpec& spec = parameters.spec();
  std::vector<seal::Modulus> primes(spec.primes.begin(), spec.primes.end());
  primes.insert(primes.end(), spec.special_primes.begin(), spec.special_primes.end());
  result.set_poly_modulus_degree(spec.degree);
  result.set_coeff_modulus(primes);
  if (IntegerScheme<S>) result.set_plain_modulus(spec.plain_modulus);
  return result;
}

template <Scheme S>
struct SealPeer {
  using Values = std::vector<typename S::Value>;

  explicit SealPeer(const Parameters<S>& parameters)
      : scale(parameters.spec().scale), context(seal_parameters(parameters)) {}

  [[nodiscard]] seal::Plaintext encode(const Values& values) const {
    seal::Plaintext plain;
    if constexpr (IntegerScheme<S>) {
      encoder.encode(values, plain);
    } else {
      encoder.encode(values, scale, plain);
    }
    return plain;
  }

  [[nodiscard]] seal::Ciphertext encrypt(const Values& values) const {
    seal::Ciphertext x;
    encryptor.encrypt(encode(values), x);
    return x;
  }

  [[nodiscard]] Values decrypt(const seal::Ciphertext& x) {
    seal::Plaintext plain;
    decryptor.decrypt(x, plain);
    Values values;
    encoder.decode(plain, values);
    return values;
  }

  const seal::RelinKeys& relin_keys() {
    if (relin.size() == 0) keygen.create_relin_keys(relin);
    return relin;
  }

  /// For one step to the left.
  const seal::GaloisKeys& galois_keys() {
    if (galois.data().empty()) keygen.create_galois_keys(std::vector{1}, galois);
    return galois;
  }

  /// Relinearizes a product, and rescales it in CKKS.
  void finish(seal::Ciphertext& x) {
    if (x.size() > 2) evaluator.relinearize_inplace(x, relin_keys());
    if (!IntegerScheme<S>) evaluator.rescale_to_next_inplace(x);
  }

  [[nodiscard]] seal::Ciphertext rotate(const seal::Ciphertext& x,
                                        const seal::GaloisKeys& keys) const {
    seal::Ciphertext out;
    IntegerScheme<S> ? evaluator.rotate_rows(x, 1, keys, out)
                     : evaluator.rotate_vector(x, 1, keys, out);
    return out;
  }

  double scale;
  seal::SEALContext context;
  seal::KeyGenerator keygen{context};
  seal::PublicKey public_key = [this] {
    seal::PublicKey key;
    keygen.create_public_key(key);
    return key;
  }();
  seal::Encryptor encryptor{context, public_key, keygen.secret_key()};
  seal::Decryptor decryptor{context, keygen.secret_key()};
  seal::Evaluator evaluator{context};
  std::conditional_t<IntegerScheme<S>, seal::BatchEncoder, seal::CKKSEncoder> encoder{context};
  seal::RelinKeys relin;
  seal::GaloisKeys galois;
};

}  // namespace zinc::test
