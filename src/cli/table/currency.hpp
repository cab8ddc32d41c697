// Currency signs and codes.
#pragma once

#include <optional>
#include <string_view>

namespace zinc::cli {

struct Currency {
  /// One name for each currency where that is certain: "EUR" for the euro sign, but "$" for "$".
  std::string_view name;
  /// It also starts codes and words, as in R100 or TOP10.
  bool easily_mistaken = false;
};

/// The result may point into `sign`.
std::optional<Currency> currency_named(std::string_view sign);

/// Whether its amounts are written with three decimals or more, as a dinar's are.
bool has_fine_decimals(std::string_view name);

}  // namespace zinc::cli
