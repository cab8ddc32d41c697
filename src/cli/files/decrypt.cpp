#include <algorithm>
#include <utility>

#include <zinc/schemes/all.hpp>

#include "src/cli/files/accuracy.hpp"
#include "src/cli/files/commands.hpp"
#include "src/cli/files/encrypted_table.hpp"
#include "src/cli/schemes.hpp"

namespace zinc::cli {
namespace {

std::string csv_name(std::string name) {
  // A spreadsheet would run this as a formula. The apostrophe keeps it text.
  if (name.find_first_of("=+-@\t\r") == 0) name.insert(0, 1, '\'');
  // The other delimiters too, or a spreadsheet that splits at them would find a formula further in.
  if (!name.empty() && name.find_first_of(",;\t\"\r\n") == std::string::npos) return name;
  std::string text = "\"";
  for (const char c : name) text.append(c == '"' ? 2 : 1, c);
  return text + '"';
}

std::string csv_value(std::int64_t value, int decimals) {
  return fmt::format("{}{}{:0<{}}", value, decimals > 0 ? "." : "", "", decimals);
}

std::string csv_value(double value, int decimals) {
  const std::string text = fmt::format("{:.{}f}", value, decimals);
  return text.find_first_not_of("-0.") == std::string::npos ? fmt::format("{:.{}f}", 0.0, decimals)
                                                            : text;
}

/// As many as were typed. Digits that would show CKKS's noise are never printed.
template <Scheme S>
int decimals_to_print(const TableDescription& table, size_t column, const Ciphertext<S>& x) {
  const int typed = table.columns[column].decimals;
  const bool unknown = typed == TableDescription::unknown_decimals;
  if constexpr (IntegerScheme<S>) {
    return unknown ? 0 : typed;
  } else {
    const int clear =
        clear_decimals(x.context().parameters().spec(), x.scale(), table.summed_blocks);
    // A ciphertext from elsewhere has been through who knows what, and a double has its limit too.
    constexpr int most_unknown = 9;
    return unknown ? std::clamp(clear - 1, 0, most_unknown) : std::min(typed, clear);
  }
}

/// Bare ciphertexts may each have another history, and any of them may be refused.
template <Scheme S>
void try_each(const SecretKey<S>& key, InputFile& file) {
  const Decryptor<S> decryptor(key);
  std::array<typename S::Value, 1> slot{};
  file.read([&](std::istream& in) {
    Progress progress("trying ciphertexts", 0);
    for (std::uint64_t done = 0; !file.at_end(); progress.update(++done))
      decryptor.decrypt(load<Ciphertext<S>>(in, key), slot);
  });
  file.rewind();
}

template <Scheme S>
void print_rows(const SecretKey<S>& key, const TableDescription& table, InputFile& file) {
  const Decryptor<S> decryptor(key);
  const size_t columns = table.columns.size();
  std::vector<std::vector<typename S::Value>> block(columns);
  std::vector<int> decimals(columns);

  // The header waits for the first block, so that a wrong key prints nothing.
  std::string text;
  for (size_t i = 0; i < columns && table.has_header; ++i)
    text += csv_name(table.columns[i].name) + (i + 1 < columns ? ',' : '\n');

  Progress progress("decrypting rows", table.rows);
  for (std::uint64_t done = 0; done < table.rows; progress.update(done)) {
    const size_t rows = std::min<std::uint64_t>(key.context().slot_count(), table.rows - done);
    for (size_t i = 0; i < columns; ++i) {
      block[i].resize(rows);
      file.read([&](std::istream& in) {
        const auto x = load<Ciphertext<S>>(in, key);
        decryptor.decrypt(x, block[i]);
        decimals[i] = decimals_to_print(table, i, x);
      });
    }
    for (size_t row = 0; row < rows; ++row) {
      for (size_t i = 0; i < columns; ++i)
        text += csv_value(block[i][row], decimals[i]) + (i + 1 < columns ? ',' : '\n');
      if (text.size() > 1 << 16) print(std::exchange(text, {}));
    }
    done += rows;
  }
  print(text);
}

}  // namespace

void decrypt(const FileOptions& options) {
  InputFile key_file(options.key);
  with_scheme(key_file.peek().scheme, [&]<Scheme S>(S) {
    const auto key = key_file.load_only<SecretKey<S>>();
    InputFile file(options.inputs.front());
    const bool is_bare = file.peek().kind == ObjectKind::ciphertext;
    const TableDescription table = open_encrypted(file);
    if (is_bare) try_each(key, file);
    print_rows(key, table, file);
  });
}

}  // namespace zinc::cli
