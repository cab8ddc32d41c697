// Encrypts under a public key in SEAL's format, and writes the ciphertext in that format.
#include <iostream>
#include <sstream>

#include <zinc/bfv.hpp>
#include <zinc/seal_io.hpp>

namespace bfv = zinc::bfv;
namespace seal_io = zinc::seal_io;

namespace {

void encrypt_for_seal(std::istream& parameters, std::istream& public_key, std::ostream& out) {
  const bfv::Context context(seal_io::load_parameters<zinc::Bfv>(parameters));
  const bfv::Encryptor encryptor(seal_io::load<bfv::PublicKey>(public_key, context));
  seal_io::save(encryptor.encrypt({4, 5, 6}), out);
}

}  // namespace

int main() {
  // Zinc stands in for SEAL's side here.
  const bfv::Context theirs(bfv::Parameters::preset("n4096"));
  const auto secret_key = theirs.generate_secret_key();
  std::stringstream from_seal;
  seal_io::save(theirs.parameters(), from_seal);
  seal_io::save(theirs.generate_public_key(secret_key), from_seal);

  std::stringstream to_seal;
  encrypt_for_seal(from_seal, from_seal, to_seal);
  const auto slots =
      bfv::Decryptor(secret_key).decrypt(seal_io::load<bfv::Ciphertext>(to_seal, theirs));
  std::cout << slots[0] << ' ' << slots[1] << ' ' << slots[2] << '\n';
  return slots[0] == 4 && slots[2] == 6 ? 0 : 1;
}
