// Encrypts three numbers, computes with them under encryption, and decrypts.
#include <iostream>
#include <zinc/ckks.hpp>

int main() {
  using namespace zinc::ckks;
  const Context context(Parameters::choose({.depth = 1, .check_overflow = true}));
  const SecretKey key = context.generate_secret_key();
  const Encryptor encryptor(context.generate_public_key(key));
  const Vector sent = Vector::encrypt(encryptor, {1.5, 2.5, 3.5});

  const Vector x = sent.with(context.generate_evaluation_keys(key));  // what a server gets
  const Vector y = x * x + 1;
  for (const double value : y.decrypt(Decryptor(key)))
    std::cout << value << ' ';  // 3.25 7.25 13.25
}
