// Seeds, and the ChaCha20 streams that expand them.
#pragma once

#include <array>
#include <cstdint>

#include <zinc/random/generator.hpp>

#include "ntt/secret.hpp"
#include "ntt/word.hpp"

namespace zinc::random {

/// A 256-bit ChaCha20 key.
struct Seed {
  std::array<Word, 4> words{};

  Seed() = default;
  Seed(const Seed&) = default;
  Seed& operator=(const Seed&) = default;
  ~Seed() { wipe(std::span(words)); }
};

/// A new secret seed.
Seed draw_seed(const Generator& generator);

/// The key stream of RFC 8439, read as little-endian words.
class Stream {
 public:
  /// State words 12 to 15. The RFC calls them a counter and a nonce. Here the first three are one
  /// 96-bit counter, which cannot run out, and the last tells the streams of a seed apart.
  using Position = std::array<std::uint32_t, 4>;

  Stream(const Seed& seed, const Position& start);
  Stream(const Seed& seed, size_t id) : Stream(seed, {0, 0, 0, static_cast<std::uint32_t>(id)}) {}
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  /// The next words. A block has 8; what is left of the last one is skipped.
  void fill(Row out);

 private:
  void fill_blocks(Row out);

  std::array<std::uint32_t, 16> state_{};
};

}  // namespace zinc::random
