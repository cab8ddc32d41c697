// What the reader knows of the words in a table. They only settle what the numbers leave open.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_set>

namespace zinc::cli {

/// The words of a list that has a space after each but the last.
class WordSet {
 public:
  /// The list must outlive the set, and its words have fewer than 32 bytes.
  explicit WordSet(std::string_view list);

  [[nodiscard]] bool has(std::string_view word) const {
    return may_have(word) && words_.contains(word);
  }
  /// For a list in lower case.
  [[nodiscard]] bool has_in_any_case(std::string_view word) const;

 private:
  /// The same for a capital and its small letter.
  static std::size_t initial(std::string_view word) { return word.front() & 0x1f; }
  [[nodiscard]] bool may_have(std::string_view word) const {
    return !word.empty() && word.size() < 32 && (lengths_[initial(word)] >> word.size() & 1) != 0;
  }

  std::unordered_set<std::string_view> words_;
  /// For each initial, a bit for each length. Each cell of text is looked up, and most end here.
  std::array<std::uint32_t, 32> lengths_{};
};

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
inline bool is_letter(char c) { return is_capital(c) || (c >= 'a' && c <= 'z'); }

inline bool is_bracketed(std::string_view text, char open, char close) {
  return text.size() > 2 && text.front() == open && text.back() == close;
}

/// ASCII letters in lower case.
std::string lowered(std::string_view text);
/// The Latin-1, Greek and Cyrillic ones too.
std::string folded(std::string_view text);

/// Nothing but words that name columns, such as "Country code" or "Amount (EUR)".
bool is_column_name(std::string_view cell);
/// The name of a column that people add up: "Price", "net amount".
bool names_amounts(std::string_view name);
/// The name of a column that nobody adds up: "ZIP", "InvoiceNo", "memo".
bool names_codes(std::string_view name);
/// Such a name that may also head what was paid that way, or for it: "card", "phone".
bool may_name_amounts(std::string_view name);

/// "mm", "(hours)", "EUR million".
bool is_unit(std::string_view cell);
/// What a row of units has in place of a label: "Unit", or something in brackets.
bool labels_units(std::string_view cell);
/// A number that is a unit: "1000", "1 000 EUR", "$000".
bool is_factor(std::string_view cell);
/// "Jan" or "January", in English.
bool is_month(std::string_view cell);
/// "Closing balance", "Kontostand".
bool is_balance(std::string_view cell);
/// "Table 3", "Report for May".
bool is_title(std::string_view cell);
/// The start of a line in a title block: "Account:", "Last updated".
bool is_title_key(std::string_view cell);
/// "Source: a survey", "* provisional".
bool is_footnote(std::string_view cell);

enum class TotalLabel {
  none,
  partly,  ///< "North total", "Total Wine", "Population, total"
  wholly,  ///< "Total", "Sum:"
};

TotalLabel total_label(std::string_view cell);

}  // namespace zinc::cli
