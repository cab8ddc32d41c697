// The commands that work on files. docs/commands.md describes them.
#pragma once

#include <zinc/seal_io.hpp>

#include "src/cli/table/options.hpp"

namespace zinc::cli {

struct KeygenOptions {
  std::string folder;
  SchemeId scheme = SchemeId::ckks;
  std::string preset;  ///< Empty for the parameters made for tables.
};

/// What encrypt, sum and decrypt share.
struct FileOptions {
  std::vector<std::string> inputs;
  std::string key;
  std::string out = "-";
};

enum class SealKind {
  parameters,
  plaintext,
  ciphertext,
  secret_key,
  public_key,
  relin_keys,
  galois_keys,
  evaluation_keys
};

struct ExchangeOptions {
  std::string input;
  std::string out;
  std::optional<SealKind> kind;
  std::string parameters;                                         ///< import
  std::optional<std::uint64_t> scale_bits;                        ///< import
  std::optional<seal_io::Version> version;                        ///< export
  seal_io::Compression compression = seal_io::Compression::zstd;  ///< export
};

void keygen(const KeygenOptions& options);
void encrypt(const FileOptions& options, const TableOptions& table_options);
void sum(const FileOptions& options);
void decrypt(const FileOptions& options);
void inspect_file(const std::string& path);
void import_file(const ExchangeOptions& options);
void export_file(const ExchangeOptions& options);

}  // namespace zinc::cli
