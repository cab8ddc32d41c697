// SEAL's wire format. Its bytes do not name their kind, so each input is tried as every kind.
#include <algorithm>

#include <zinc/seal_io.hpp>

#include "tests/fuzz/fuzzing.hpp"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace zinc;
  // The header's size is made to fit, or each mutation that changes the length would stop there.
  std::vector<std::uint8_t> input(data, data + size);
  if (size >= 16 && input[6] == 0)
    std::copy_n(reinterpret_cast<const std::uint8_t*>(&size), 8, &input[8]);
  const auto bytes = std::as_bytes(std::span(input));

  fuzz::for_each_world([&]<Scheme S>(const fuzz::World<S>& world) {
    fuzz::attempt([&] { world.use(seal_io::load_parameters<S>(bytes)); });
    fuzz::attempt([&] { world.use(seal_io::load<Plaintext<S>>(bytes, world.context)); });
    fuzz::attempt([&] { world.use(seal_io::load<Ciphertext<S>>(bytes, world.context)); });
    fuzz::attempt([&] { world.use(seal_io::load<SecretKey<S>>(bytes, world.context)); });
    fuzz::attempt([&] { world.use(seal_io::load<PublicKey<S>>(bytes, world.context)); });
    fuzz::attempt([&] { world.use(seal_io::load_evaluation_keys<S>(bytes, {}, world.context)); });
    fuzz::attempt([&] { world.use(seal_io::load_evaluation_keys<S>({}, bytes, world.context)); });
  });
  return 0;
}
