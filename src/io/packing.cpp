// Eight values fill a whole number of bytes. With the width as a template argument, every shift
// within such a group is a constant.
#include "src/io/packing.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <utility>

namespace zinc::io {
namespace {

static_assert(std::endian::native == std::endian::little, "the stored formats are little-endian");

template <size_t bits>
void pack_as(ConstRow values, std::byte* out) {
  for (size_t i = 0; i < values.size(); i += 8, out += bits) {
    Word pending = 0;
#pragma GCC unroll 8
    for (size_t k = 0; k < 8; ++k) {
      const size_t shift = k * bits % 64;
      const Word value = values[i + k];
      pending |= value << shift;
      if (shift + bits < 64) continue;
      std::memcpy(out + k * bits / 64 * 8, &pending, 8);
      pending = value >> 1 >> (63 - shift);
    }
    std::memcpy(out + bits / 8 * 8, &pending, 8);
  }
}

template <size_t bits>
bool unpack_as(const std::byte* in, Word limit, Row values) {
  Word all_below = ~Word{0};
  for (size_t i = 0; i < values.size(); i += 8, in += bits) {
#pragma GCC unroll 8
    for (size_t k = 0; k < 8; ++k) {
      const std::byte* start = in + k * bits / 8;
      const size_t shift = k * bits % 8;
      Word value = 0;
      std::memcpy(&value, start, 8);
      value >>= shift;
      if (shift + bits > 64) value |= std::to_integer<Word>(start[8]) << 1 << (63 - shift);
      value &= (Word{1} << bits) - 1;
      values[i + k] = value;
      all_below &= value - limit;
    }
  }
  return (all_below >> 63) != 0;
}

template <size_t... bits>
constexpr auto by_width(std::index_sequence<bits...> /*widths*/) {
  return std::array{std::pair{&pack_as<bits>, &unpack_as<bits>}...};
}

constexpr auto functions = by_width(std::make_index_sequence<Modulus::max_bits + 1>());

}  // namespace

void pack(ConstRow values, int bits, std::byte* out) {
  functions.at(static_cast<size_t>(bits)).first(values, out);
}

bool unpack(const std::byte* in, int bits, Word limit, Row values) {
  return functions.at(static_cast<size_t>(bits)).second(in, limit, values);
}

}  // namespace zinc::io
