#include "src/seal_io/hashes.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace zinc::seal_io {
namespace {

/// Keccak-f[1600]. Lane (x, y) is at x + 5y.
void keccak(std::array<Word, 25>& a) {
  unsigned shift_register = 1;
  for (int round = 0; round < 24; ++round) {
    // theta
    std::array<Word, 5> parity{};
    for (size_t i = 0; i < 25; ++i) parity[i % 5] ^= a[i];
    for (size_t i = 0; i < 25; ++i) a[i] ^= parity[(i + 4) % 5] ^ std::rotl(parity[(i + 1) % 5], 1);
    // rho and pi
    std::array<Word, 25> b{a[0]};
    for (size_t t = 0, x = 1, y = 0; t < 24; ++t) {
      const Word lane = std::rotl(a[x + 5 * y], static_cast<int>((t + 1) * (t + 2) / 2));
      x = std::exchange(y, (2 * x + 3 * y) % 5);
      b[x + 5 * y] = lane;
    }
    // chi
    for (size_t i = 0; i < 25; ++i)
      a[i] = b[i] ^ (~b[i / 5 * 5 + (i + 1) % 5] & b[i / 5 * 5 + (i + 2) % 5]);
    // iota, with its constants from x^8 + x^6 + x^5 + x^4 + 1
    for (int j = 0; j < 7; ++j) {
      a[0] ^= Word{shift_register & 1} << ((1 << j) - 1);
      shift_register = (shift_register << 1) ^ ((shift_register >> 7) * 0x171);
    }
  }
}

}  // namespace

void shake256(ConstRow message, Row out) {
  constexpr size_t rate = 17;
  std::array<Word, 25> state{};
  std::ranges::copy(message, state.begin());
  state.at(message.size()) ^= 0x1f;
  state[rate - 1] ^= Word{1} << 63;
  for (size_t i = 0; i < out.size(); ++i) {
    if (i % rate == 0) keccak(state);
    out[i] = state[i % rate];
  }
}

}  // namespace zinc::seal_io
