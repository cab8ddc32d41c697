// Encrypts three numbers, computes with them under encryption, and decrypts.
#include <iostream>
#include <zinc/ckks.hpp>

int main() {
  using namespace zinc::ckks;
  const Context context(Parameters::choose({.depth = 2, .check_overflow = true}));
  const SecretKey key = context.generate_secret_key();
  const Vector sent = Vector::encrypt(Encryptor(context.generate_public_key(key)), {1, 2, 6});

  // A server can do this, with public keys only.
  const Vector x = sent.with(context.generate_evaluation_keys(key, {.sum_slots = true}));
  const Vector d = x - mean(x);
  const Vector squares = d * d;

  for (const double value : squares.decrypt(Decryptor(key))) std::cout << value << ' ';  // 4 1 9
}
