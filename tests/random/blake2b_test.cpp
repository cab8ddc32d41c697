// BLAKE2b and BLAKE2Xb against values from elsewhere.
#include <gtest/gtest.h>

#include <numeric>

#include "src/random/blake2b.hpp"

namespace zinc::test {
namespace {

std::string hex(std::span<const std::byte> bytes) {
  std::string text;
  for (const std::byte byte : bytes) {
    for (const int shift : {4, 0}) text += "0123456789abcdef"[static_cast<int>(byte >> shift) & 15];
  }
  return text;
}

/// The words 1 to n, on both sides of a block's end. The digests are from Python's hashlib.
TEST(Blake2b, AgreesWithHashlib) {
  const auto digest = [](size_t n) {
    std::vector<Word> words(n);
    std::iota(words.begin(), words.end(), 1);
    const std::array<Word, 4> result = random::blake2b_256(std::as_bytes(std::span(words)));
    return hex(std::as_bytes(std::span(result)));
  };
  EXPECT_EQ(digest(0), "0e5751c026e543b2e8ab2eb06099daa1d1e5df47778f7787faab45cdf12fe3a8");
  EXPECT_EQ(digest(1), "1dbd7d0b561a41d23c2a469ad42fbd70d5438bae826f6fd607413190c37c363b");
  EXPECT_EQ(digest(16), "dd43000f084987d1770939c9fea7ef39116f3cb92e3223383a4575b87379c06e");
  EXPECT_EQ(digest(17), "8a61d1e03d941a661a286440d36afadc33c11f7beefe0e6359cfba309c2a2010");
  EXPECT_EQ(digest(131), "528b428e3fb7a60cf81ea50b9109cba44c9ec047634b6f568f0997ce132e1079");
}

/// From the BLAKE2 authors' blake2-kat.json: the bytes 0 to 255, under the key 0 to 63.
TEST(Blake2b, ExpandsAsThePublishedVectors) {
  const auto last_32_of = [](size_t length) {
    std::array<std::uint8_t, 256> counting{};
    std::iota(counting.begin(), counting.end(), 0);
    const std::span<const std::byte> message = std::as_bytes(std::span(counting));
    std::vector<std::byte> out(length);
    random::blake2xb(message.first(64), message, out);
    return hex(std::span(out).last(32));
  };
  EXPECT_EQ(last_32_of(64), "d34a7fb2d67561d101955d448b67577eb30dfee96a95c7f921ef53e20be8bc44");
  EXPECT_EQ(last_32_of(192), "2f8baf72e15e6b3cafebcdf449a6436ed2c398b675f79c644747c57553bf7ea2");
}

}  // namespace
}  // namespace zinc::test
