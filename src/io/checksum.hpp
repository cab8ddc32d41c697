// XXH64 with seed 0. It finds accidents at the speed of memory; it does not stop a forger.
#pragma once

#include <array>
#include <cstddef>

#include "ntt/word.hpp"

namespace zinc::io {

class Checksum {
 public:
  Checksum();
  Checksum(const Checksum&) = default;
  Checksum& operator=(const Checksum&) = default;
  ~Checksum();

  void update(std::span<const std::byte> bytes);
  [[nodiscard]] Word value() const;

 private:
  static constexpr size_t stripe = 32;

  void add_stripes(std::span<const std::byte> bytes);

  std::array<Word, 4> lanes_;
  std::array<std::byte, stripe> tail_{};
  Word length_ = 0;
};

}  // namespace zinc::io
