#include "src/cli/files/digits.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace zinc::cli {

int Rounder::wanted(int typed) { return typed == TableDescription::unknown_decimals ? 9 : typed; }

Rounder::Rounder(ErrorBound bound, int typed) : bound_(bound), typed_(typed) {
  // A ciphertext from elsewhere has been through who knows what, so it gets a digit to spare.
  const double margin = typed == TableDescription::unknown_decimals ? 20 : 1;
  const double clear = std::floor(-std::log10(margin * bound.shared));
  most_ = static_cast<int>(std::clamp<double>(clear, -400, wanted(typed)));
  scale_ = std::pow(10.0L, most_);
}

Decimal Rounder::round(double value) const {
  const double error = bound_.at(value);
  long double scale = scale_;
  for (int decimals = most_;; --decimals, scale /= 10) {
    // What was typed is a whole number of units, so there it is enough that only one is in reach.
    const long double room = (decimals == typed_ ? 1 : 0.5L) - error * scale;
    if (room <= 0) continue;
    const std::int64_t units = std::llrint(value * scale);
    if (std::abs(value * scale - units) < room) return {units, decimals};
  }
}

void append(std::string& text, Decimal number) {
  if (number.units < 0) text += '-';
  const fmt::format_int formatted(std::abs(number.units));
  const std::string_view digits(formatted.data(), formatted.size());
  if (number.decimals < 0) {
    text += fmt::format("{}{}{}e+{}", digits[0], digits.size() > 1 ? "." : "", digits.substr(1),
                        std::ssize(digits) - 1 - number.decimals);
    return;
  }
  const auto decimals = static_cast<size_t>(number.decimals);
  if (digits.size() <= decimals) text.append(decimals + 1 - digits.size(), '0');
  text += digits;
  if (decimals > 0) text.insert(text.size() - decimals, 1, '.');
}

}  // namespace zinc::cli
