// The mpn_sec functions take their scratch memory from the caller. mpn_mul, mpn_tdiv_qr,
// mpn_sqrtrem and mpn_get_str may ask GMP's allocator for it.
#include "src/random/natural.hpp"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <concepts>

namespace zinc {
namespace {

static_assert(std::same_as<mp_limb_t, Word> && GMP_NAIL_BITS == 0);

using Words = std::vector<Word>;

Words scratch(mp_size_t size) { return Words(static_cast<size_t>(size)); }

}  // namespace

Natural::Natural(Word value) : words_(value == 0 ? 0 : 1, value) {}

Natural Natural::from_words(Words words) {
  while (!words.empty() && words.back() == 0) words.pop_back();
  Natural result;
  result.words_ = std::move(words);
  return result;
}

size_t Natural::bits() const {
  if (words_.empty()) return 0;
  return 64 * words_.size() - static_cast<size_t>(std::countl_zero(words_.back()));
}

std::string Natural::decimal() const {
  constexpr size_t group_digits = 19;
  constexpr Word group = 10'000'000'000'000'000'000U;
  std::string digits;  // lowest first
  for (Words rest = words_; !rest.empty();) {
    Word remainder = mpn_divrem_1(rest.data(), 0, rest.data(), std::ssize(rest), group);
    if (rest.back() == 0) rest.pop_back();
    for (size_t i = 0; i < group_digits && (remainder != 0 || !rest.empty()); ++i, remainder /= 10)
      digits += static_cast<char>('0' + remainder % 10);
  }
  return digits.empty() ? "0" : std::string(digits.rbegin(), digits.rend());
}

Natural operator+(const Natural& a, const Natural& b) {
  if (b.words_.empty()) return a;
  Words sum(std::max(a.words_.size(), b.words_.size()) + 1);
  std::ranges::copy(a.words_, sum.begin());
  mpn_add(sum.data(), sum.data(), std::ssize(sum), b.words_.data(), std::ssize(b.words_));
  return Natural::from_words(std::move(sum));
}

Natural operator-(const Natural& a, const Natural& b) {
  if (b.words_.empty()) return a;
  Words rest = a.words_;
  mpn_sub(rest.data(), rest.data(), std::ssize(rest), b.words_.data(), std::ssize(b.words_));
  return Natural::from_words(std::move(rest));
}

Natural operator*(const Natural& a, const Natural& b) {
  const mp_size_t m = std::ssize(a.words_);
  const mp_size_t n = std::ssize(b.words_);
  if (m < n) return b * a;
  if (n == 0) return 0;
  Words product(a.words_.size() + b.words_.size());
  mpn_sec_mul(product.data(), a.words_.data(), m, b.words_.data(), n,
              scratch(mpn_sec_mul_itch(m, n)).data());
  return Natural::from_words(std::move(product));
}

Natural operator/(Natural a, const Natural& b) {
  const mp_size_t m = std::ssize(a.words_);
  const mp_size_t n = std::ssize(b.words_);
  if (m < n) return 0;
  Words quotient(a.words_.size() - b.words_.size() + 1);
  quotient.back() = mpn_sec_div_qr(quotient.data(), a.words_.data(), m, b.words_.data(), n,
                                   scratch(mpn_sec_div_qr_itch(m, n)).data());
  return Natural::from_words(std::move(quotient));
}

Word operator%(const Natural& a, Word b) {
  return a.words_.empty() ? 0 : mpn_mod_1(a.words_.data(), std::ssize(a.words_), b);
}

Natural operator<<(const Natural& a, size_t bits) {
  if (a.words_.empty()) return 0;
  Words shifted(bits / 64 + a.words_.size() + 1);
  shifted.back() =
      mpn_mul_1(&shifted[bits / 64], a.words_.data(), std::ssize(a.words_), Word{1} << (bits % 64));
  return Natural::from_words(std::move(shifted));
}

Natural operator>>(const Natural& a, size_t bits) {
  if (bits >= a.bits()) return 0;
  Words shifted(a.words_.begin() + static_cast<std::ptrdiff_t>(bits / 64), a.words_.end());
  if (bits % 64 != 0) mpn_rshift(shifted.data(), shifted.data(), std::ssize(shifted), bits % 64);
  return Natural::from_words(std::move(shifted));
}

std::strong_ordering operator<=>(const Natural& a, const Natural& b) {
  if (a.words_.size() != b.words_.size()) return a.words_.size() <=> b.words_.size();
  return mpn_cmp(a.words_.data(), b.words_.data(), std::ssize(a.words_)) <=> 0;
}

Natural square_root(const Natural& a) {
  if (a == 0) return 0;
  // From above, Newton's step x -> (x + a/x) / 2 falls until it has reached the root.
  Natural x = Natural(1) << ((a.bits() + 1) / 2);
  for (;;) {
    Natural next = (x + a / x) >> 1;
    if (next >= x) return x;
    x = std::move(next);
  }
}

}  // namespace zinc
