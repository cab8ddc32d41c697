// Zinc and SEAL in one program, which is linked in each order. Both hash parameters, expand the
// other's seeds, and use zstd.
#include <sstream>

#include <zinc/seal_io.hpp>

#include "tests/support/schemes.hpp"
#include "tests/support/seal_peer.hpp"

namespace zinc::test {
namespace {

TEST(LinkOrder, EachLibraryReadsTheOthersSeededCiphertext) {
  Party<Bfv> ours(Parameters<Bfv>::preset("n4096"));
  SealPeer<Bfv> theirs(ours.context.parameters());
  const auto values = ours.random_slots();

  std::stringstream wire;
  theirs.keygen.secret_key().save(wire);
  theirs.encryptor.encrypt_symmetric(theirs.encode(values)).save(wire);
  const auto key = seal_io::load<SecretKey<Bfv>>(wire, ours.context);
  const auto x = seal_io::load<Ciphertext<Bfv>>(wire, ours.context);
  EXPECT_TRUE(Decryptor<Bfv>(key).decrypt(x) == values);

  seal_io::save(key, wire);
  seal_io::save(x, wire, {.seeded_with = key});
  seal::SecretKey same_key;
  seal::Ciphertext y;
  same_key.load(theirs.context, wire);
  y.load(theirs.context, wire);
  EXPECT_TRUE(same_key.data() == theirs.keygen.secret_key().data());
  EXPECT_TRUE(theirs.decrypt(y) == values);
}

}  // namespace
}  // namespace zinc::test
