// The file that `zinc encrypt` writes: a description in the clear, and then the ciphertexts. Each
// block of rows has one for each column.
#pragma once

#include <string>
#include <vector>

#include "src/cli/files/input.hpp"

namespace zinc::cli {

struct TableDescription {
  /// For a ciphertext from elsewhere, whose values were never typed.
  static constexpr int unknown_decimals = 0xffff;

  struct Column {
    std::string name;
    int decimals;
  };

  std::vector<Column> columns = {};
  bool has_header = false;
  std::uint64_t rows = 0;
  /// Not 0 for totals: how many blocks went into them. A total is in every slot.
  std::uint64_t summed_blocks = 0;

  [[nodiscard]] std::uint64_t blocks(std::uint64_t slots) const {
    return rows / slots + (rows % slots == 0 ? 0 : 1);
  }
};

void write_description(std::ostream& out, const TableDescription& table, SchemeId scheme,
                       const ParameterSpec& spec, const std::optional<KeyId>& key);

TableDescription read_description(const Input& in);

/// Verifies the checksums of a whole file, and leaves it at its first ciphertext. A file of bare
/// ciphertexts counts as one column with a row for each slot.
TableDescription open_encrypted(InputFile& file);

}  // namespace zinc::cli
