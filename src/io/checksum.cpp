#include "src/io/checksum.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "ntt/secret.hpp"

namespace zinc::io {
namespace {

constexpr Word prime1 = 0x9e3779b185ebca87;
constexpr Word prime2 = 0xc2b2ae3d27d4eb4f;
constexpr Word prime3 = 0x165667b19e3779f9;
constexpr Word prime4 = 0x85ebca77c2b2ae63;
constexpr Word prime5 = 0x27d4eb2f165667c5;

template <class T>
Word read(const std::byte* bytes) {
  T value = 0;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

Word round(Word lane, Word input) {
  lane = std::rotl(lane + input * prime2, 31) * prime1;
  asm("" : "+r"(lane));  // SSE2 has no 64-bit multiply, so vectorizing the four lanes slows them
  return lane;
}

}  // namespace

Checksum::Checksum() : lanes_{prime1 + prime2, prime2, 0, 0 - prime1} {}

Checksum::~Checksum() {
  wipe(std::span(lanes_));
  wipe(std::span(tail_));
}

void Checksum::add_stripes(std::span<const std::byte> bytes) {
  std::array<Word, 4> lanes = lanes_;
  for (size_t i = 0; i < bytes.size(); i += stripe) {
#pragma GCC unroll 4
    for (size_t k = 0; k < lanes.size(); ++k)
      lanes[k] = round(lanes[k], read<Word>(&bytes[i + 8 * k]));
  }
  lanes_ = lanes;
}

void Checksum::update(std::span<const std::byte> bytes) {
  const size_t waiting = length_ % stripe;
  length_ += bytes.size();
  if (waiting != 0) {
    const size_t taken = std::min(bytes.size(), stripe - waiting);
    std::ranges::copy(bytes.first(taken), tail_.begin() + waiting);
    if (waiting + taken < stripe) return;
    add_stripes(tail_);
    bytes = bytes.subspan(taken);
  }
  add_stripes(bytes.first(bytes.size() / stripe * stripe));
  std::ranges::copy(bytes.last(bytes.size() % stripe), tail_.begin());
}

Word Checksum::value() const {
  Word hash = prime5;
  if (length_ >= stripe) {
    hash = std::rotl(lanes_[0], 1) + std::rotl(lanes_[1], 7) + std::rotl(lanes_[2], 12) +
           std::rotl(lanes_[3], 18);
    for (const Word lane : lanes_) hash = (hash ^ round(0, lane)) * prime1 + prime4;
  }
  hash += length_;

  const size_t end = length_ % stripe;
  size_t i = 0;
  for (; i + 8 <= end; i += 8)
    hash = std::rotl(hash ^ round(0, read<Word>(&tail_[i])), 27) * prime1 + prime4;
  for (; i + 4 <= end; i += 4)
    hash = std::rotl(hash ^ read<std::uint32_t>(&tail_[i]) * prime1, 23) * prime2 + prime3;
  for (; i < end; ++i) hash = std::rotl(hash ^ read<std::uint8_t>(&tail_[i]) * prime5, 11) * prime1;

  hash = (hash ^ (hash >> 33)) * prime2;
  hash = (hash ^ (hash >> 29)) * prime3;
  return hash ^ (hash >> 32);
}

}  // namespace zinc::io
