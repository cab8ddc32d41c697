// SEAL's wire format. Its bytes do not name their kind, so a first byte picks that and the scheme.
#include <algorithm>

#include <zinc/seal_io.hpp>

#include "tests/fuzz/fuzzing.hpp"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace zinc;
  if (size-- == 0) return 0;
  // The header's size is made to fit, or each mutation that changes the length would stop there.
  std::vector<std::uint8_t> input(data + 1, data + 1 + size);
  if (size >= 16 && input[6] == 0)
    std::copy_n(reinterpret_cast<const std::uint8_t*>(&size), 8, &input[8]);
  const auto bytes = std::as_bytes(std::span(input));
  const int kind = data[0] % 8;

  fuzz::for_each_world([&]<Scheme S>(const fuzz::World<S>& world) {
    if (data[0] / 8 % 3 != static_cast<int>(S::id)) return;
    fuzz::attempt([&] {
      if (kind == 0) static_cast<void>(seal_io::scheme_of(bytes));
      if (kind == 1) world.use(seal_io::load_parameters<S>(bytes));
      if (kind == 2) world.use(seal_io::load<Plaintext<S>>(bytes, world.context));
      if (kind == 3) world.use(seal_io::load<Ciphertext<S>>(bytes, world.context));
      if (kind == 4) world.use(seal_io::load<SecretKey<S>>(bytes, world.context));
      if (kind == 5) world.use(seal_io::load<PublicKey<S>>(bytes, world.context));
      if (kind == 6) world.use(seal_io::load_evaluation_keys<S>(bytes, {}, world.context));
      if (kind == 7) world.use(seal_io::load_evaluation_keys<S>({}, bytes, world.context));
    });
  });
  return 0;
}
