// Prints a number with the digits that are right, and no others.
#pragma once

#include <cstdint>
#include <string>

#include "src/cli/files/accuracy.hpp"

namespace zinc::cli {

/// units * 10^-decimals
struct Decimal {
  std::int64_t units;
  int decimals;
};

/// Rounds the values of one ciphertext.
class Rounder {
 public:
  /// For values that were typed with this many decimals, or with unknown_decimals.
  Rounder(ErrorBound bound, int typed);

  /// The decimals that a value gets if it loses none.
  [[nodiscard]] static int wanted(int typed);

  /// The longest rounding on which all values within the bound agree.
  [[nodiscard]] Decimal round(double value) const;

 private:
  ErrorBound bound_;
  int typed_;
  int most_;
  long double scale_;  // 10^most_
};

/// With negative decimals it has an exponent, since zeros at the end would be digits too.
void append(std::string& text, Decimal number);

}  // namespace zinc::cli
