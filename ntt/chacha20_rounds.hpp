// The twenty rounds of ChaCha20 (RFC 8439), on 32-bit words or on vectors of them.
#pragma once

#include <array>

namespace zinc::ntt {

/// Rotator::rotate<bits>(x) turns each 32-bit word left.
template <class Rotator, class T>
[[gnu::always_inline]] inline void quarter_round(T& a, T& b, T& c, T& d) {
  a += b;
  d = Rotator::template rotate<16>(d ^ a);
  c += d;
  b = Rotator::template rotate<12>(b ^ c);
  a += b;
  d = Rotator::template rotate<8>(d ^ a);
  c += d;
  b = Rotator::template rotate<7>(b ^ c);
}

/// Replaces a state by its block of output.
template <class Rotator, class T>
[[gnu::always_inline]] inline void chacha20_block(std::array<T, 16>& state) {
  std::array<T, 16> x = state;
  for (int double_round = 0; double_round < 10; ++double_round) {
    quarter_round<Rotator>(x[0], x[4], x[8], x[12]);
    quarter_round<Rotator>(x[1], x[5], x[9], x[13]);
    quarter_round<Rotator>(x[2], x[6], x[10], x[14]);
    quarter_round<Rotator>(x[3], x[7], x[11], x[15]);
    quarter_round<Rotator>(x[0], x[5], x[10], x[15]);
    quarter_round<Rotator>(x[1], x[6], x[11], x[12]);
    quarter_round<Rotator>(x[2], x[7], x[8], x[13]);
    quarter_round<Rotator>(x[3], x[4], x[9], x[14]);
  }
#pragma GCC unroll 16
  for (unsigned i = 0; i < 16; ++i) state[i] += x[i];
}

}  // namespace zinc::ntt
