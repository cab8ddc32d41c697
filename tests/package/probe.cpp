// Encrypts and decrypts on two threads, and prints the standard that it was compiled as.
#include <iostream>

#include <zinc/bfv.hpp>

int main() {
  using namespace zinc::bfv;
  const Context context(Parameters::preset("n16384"), {.threads = 2});
  const SecretKey key = context.generate_secret_key();
  const Ciphertext x = Encryptor(context.generate_public_key(key)).encrypt({4, 5});
  if (Decryptor(key).decrypt(x)[1] != 5) return 1;
  std::cout << __cplusplus << '\n';
}
