// Natural numbers of any length, for exact constants. Nothing here takes constant time.
#pragma once

#include <compare>
#include <string>
#include <vector>

#include "ntt/word.hpp"

namespace zinc {

/// GMP ends the process when its allocator fails, and that allocator belongs to the program. So the
/// words are a vector's, which throws, and go only to those of GMP's functions that never allocate.
class Natural {
 public:
  Natural(Word value = 0);  // NOLINT(google-explicit-constructor)

  /// The value modulo 2^64.
  [[nodiscard]] Word low_word() const { return words_.empty() ? 0 : words_.front(); }
  [[nodiscard]] size_t bits() const;
  [[nodiscard]] std::string decimal() const;

  friend Natural operator+(const Natural& a, const Natural& b);
  /// Needs a >= b.
  friend Natural operator-(const Natural& a, const Natural& b);
  friend Natural operator*(const Natural& a, const Natural& b);
  /// Rounds down. Needs b > 0, as does the remainder.
  friend Natural operator/(Natural a, const Natural& b);
  friend Word operator%(const Natural& a, Word b);
  friend Natural operator<<(const Natural& a, size_t bits);
  friend Natural operator>>(const Natural& a, size_t bits);

  friend bool operator==(const Natural&, const Natural&) = default;
  friend std::strong_ordering operator<=>(const Natural& a, const Natural& b);

 private:
  static Natural from_words(std::vector<Word> words);

  /// Lowest first. The last is not 0.
  std::vector<Word> words_;
};

/// Rounds down.
Natural square_root(const Natural& a);

}  // namespace zinc
