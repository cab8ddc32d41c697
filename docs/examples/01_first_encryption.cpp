// Encrypts two numbers, squares them under encryption, and decrypts.
#include <iostream>
#include <zinc/ckks.hpp>

int main() {
  using namespace zinc::ckks;
  const Context context(Parameters::choose({.depth = 1, .check_overflow = true}));
  const SecretKey key = context.generate_secret_key();
  const Ciphertext x = Encryptor(context.generate_public_key(key)).encrypt({1.5, 2.5});
  const Ciphertext square = Evaluator(context.generate_evaluation_keys(key)).multiply(x, x);
  const std::vector<double> slots = Decryptor(key).decrypt(square);
  std::cout << slots[0] << ' ' << slots[1] << '\n';  // 2.25 6.25
}
