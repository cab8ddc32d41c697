// BLAKE2b, from RFC 7693. SEAL and libb2 both export functions named blake2b_*, over different
// structs, so a program that links SEAL cannot safely link libb2 too.
#include "src/random/blake2b.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace zinc::random {
namespace {

using State = std::array<Word, 8>;
using Block = std::array<Word, 16>;

/// The first 64 bits of the fractions of the square roots of the first eight primes.
constexpr State initial{0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b,
                        0xa54ff53a5f1d36f1, 0x510e527fade682d1, 0x9b05688c2b3e6c1f,
                        0x1f83d9abfb41bd6b, 0x5be0cd19137e2179};

/// The order in which round r mod 10 takes the block's words: a hex digit each, from the left.
constexpr std::array<Word, 10> schedule{0x0123456789abcdef, 0xea489fd61c02b753, 0xb8c052fdae367194,
                                        0x7931dcbe265a40f8, 0x905724afe1bc683d, 0x2c6a0b834d75fe19,
                                        0xc51fed4a0763928b, 0xdb7ec13950f4862a, 0x6fe9b308c2d714a5,
                                        0xa2847615fb9e3cd0};

/// The RFC's G.
[[gnu::always_inline]] inline void mix(Word& a, Word& b, Word& c, Word& d, Word x, Word y) {
  a += x + b;
  d = std::rotr(d ^ a, 32);
  c += d;
  b = std::rotr(b ^ c, 24);
  a += y + b;
  d = std::rotr(d ^ a, 16);
  c += d;
  b = std::rotr(b ^ c, 63);
}

/// The RFC's F. `bytes` counts the input up to the end of this block, without padding.
void compress(State& h, const Block& block, Word bytes, bool last) {
  Block v{};
  std::ranges::copy(h, v.begin());
  std::ranges::copy(initial, v.begin() + 8);
  v[12] ^= bytes;
  if (last) v[14] = ~v[14];
    // Unrolled, every index is a constant and v stays in registers.
#pragma GCC unroll 12
  for (size_t round = 0; round < 12; ++round) {
    const auto m = [&](size_t i) { return block[(schedule[round % 10] >> (60 - 4 * i)) & 15]; };
    // v is a 4 by 4 matrix: its columns, and then its diagonals.
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) mix(v[i], v[4 + i], v[8 + i], v[12 + i], m(2 * i), m(2 * i + 1));
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) {
      mix(v[i], v[4 + (i + 1) % 4], v[8 + (i + 2) % 4], v[12 + (i + 3) % 4], m(8 + 2 * i),
          m(9 + 2 * i));
    }
  }
  for (size_t i = 0; i < 8; ++i) h[i] ^= v[i] ^ v[8 + i];
}

/// The parameter block, with BLAKE2X's output length in the high half of the node offset.
struct Shape {
  std::uint8_t digest_bytes = sizeof(State);
  std::uint8_t key_bytes = 0;
  std::uint8_t fanout = 1;
  std::uint8_t depth = 1;
  std::uint32_t leaf_bytes = 0;
  std::uint32_t node_offset = 0;
  std::uint32_t output_bytes = 0;
  std::uint8_t node_depth = 0;
  std::uint8_t inner_bytes = 0;
  std::array<std::uint8_t, 46> unused{};
};

Block padded(std::span<const std::byte> bytes) {
  Block block{};
  std::ranges::copy(bytes, std::as_writable_bytes(std::span(block)).begin());
  return block;
}

/// The digest is the first shape.digest_bytes of the result.
State hash(const Shape& shape, std::span<const std::byte> key, std::span<const std::byte> message) {
  auto h = std::bit_cast<State>(shape);
  for (size_t i = 0; i < 8; ++i) h[i] ^= initial[i];
  // A key fills a block of its own.
  Word bytes = key.empty() ? 0 : sizeof(Block);
  if (!key.empty()) compress(h, padded(key), bytes, message.empty());
  if (key.empty() && message.empty()) compress(h, {}, 0, true);
  while (!message.empty()) {
    const std::span<const std::byte> piece = message.first(std::min(message.size(), sizeof(Block)));
    message = message.subspan(piece.size());
    bytes += piece.size();
    compress(h, padded(piece), bytes, message.empty());
  }
  return h;
}

}  // namespace

std::array<Word, 4> blake2b_256(std::span<const std::byte> message) {
  const State h = hash({.digest_bytes = 32}, {}, message);
  return {h[0], h[1], h[2], h[3]};
}

void blake2xb(std::span<const std::byte> key, std::span<const std::byte> message,
              std::span<std::byte> out) {
  const auto length = static_cast<std::uint32_t>(out.size());
  const State root = hash(
      {.key_bytes = static_cast<std::uint8_t>(key.size()), .output_bytes = length}, key, message);
  // Piece i of the output is the hash of the root, at node offset i.
  Shape leaf{.fanout = 0,
             .depth = 0,
             .leaf_bytes = sizeof root,
             .output_bytes = length,
             .inner_bytes = sizeof root};
  for (; !out.empty(); out = out.subspan(sizeof root), ++leaf.node_offset) {
    const State piece = hash(leaf, {}, std::as_bytes(std::span(root)));
    std::memcpy(out.data(), piece.data(), sizeof piece);
  }
}

}  // namespace zinc::random
