#include <zinc/schemes/all.hpp>

#include "src/cli/files/accuracy.hpp"
#include "src/cli/files/commands.hpp"
#include "src/cli/files/encrypted_table.hpp"
#include "src/cli/files/output.hpp"
#include "src/cli/schemes.hpp"
#include "src/io/envelope.hpp"

namespace zinc::cli {
namespace {

/// Throws, with the line, if the column has a value that the scheme cannot hold.
template <Scheme S>
void check_values(const Context<S>& context, const Column& column) {
  const auto check = [&](const Cell& cell) {
    const auto value = as_value<S>(parse_number(cell.text, column.mark).value(), cell.line);
    try {
      static_cast<void>(Encoder<S>(context).encode(value));
    } catch (const Error& error) {
      refuse("line {}, column {}: {}", cell.line, column.label, error.what());
    }
  };
  if (column.reading.fraction) check(*column.reading.fraction);
  if (column.reading.largest > 0) check(column.reading.largest_cell);
}

/// Holds one block of rows at a time: row i of a block goes into slot i.
template <Scheme S>
void write_blocks(const Table& table, const Encryptor<S>& encryptor, std::ostream& out) {
  const size_t slots = encryptor.context().slot_count();
  std::vector<std::vector<typename S::Value>> block(table.columns().size());
  Ciphertext<S> ciphertext;
  Progress progress("encrypting rows", table.rows());
  std::uint64_t done = 0;
  table.read(table.rows(), [&](std::uint64_t line, std::span<const Number> row) {
    for (size_t i = 0; i < row.size(); ++i) block[i].push_back(as_value<S>(row[i], line));
    if (++done % slots != 0 && done != table.rows()) return;
    for (auto& values : block) {
      encryptor.encrypt(values, ciphertext);
      save(ciphertext, out);
      values.clear();
      progress.update(done);
    }
  });
}

template <Scheme S, class State>
void encrypt_with(const Key<S, State>& key, const FileOptions& options,
                  const TableOptions& table_options) {
  const std::string& path = options.inputs.front();
  OutputFile out(options.out, std::array{path, options.key});
  const Table table = open_table(path, table_options);
  const Context<S> context = key.context();
  const Parameters<S> parameters = context.parameters();

  TableDescription description{.has_header = table.has_header(), .rows = table.rows()};
  for (const Column& column : table.columns()) {
    about_file(path, [&] { check_values(context, column); });
    description.columns.push_back({column.name, column.reading.decimals});
  }
  for (const Column& column : table.columns()) {
    warn_about_limits(S::id, parameters.spec(), column, description.blocks(context.slot_count()));
  }

  write_description(out.stream(), description, S::id, parameters.spec(), key.key_id());
  write_blocks(table, Encryptor<S>(key), out.stream());
  out.commit();
  std::vector<std::string> labels;
  for (const Column& column : table.columns()) labels.push_back(column.label);
  note(
      fmt::format("encrypted {} rows of column{} {}. The names, the number of rows and the number "
                  "of decimals are not hidden.",
                  table.rows(), labels.size() == 1 ? "" : "s", fmt::join(labels, ", ")));
}

}  // namespace

void encrypt(const FileOptions& options, const TableOptions& table_options) {
  InputFile key_file(options.key);
  const ObjectInfo key = key_file.peek();
  with_scheme(key.scheme, [&]<Scheme S>(S) {
    if (key.kind == ObjectKind::public_key)
      return encrypt_with(key_file.load_only<PublicKey<S>>(), options, table_options);
    if (key.kind == ObjectKind::secret_key)
      return encrypt_with(key_file.load_only<SecretKey<S>>(), options, table_options);
    refuse("{}: wrong kind of object: this is {}, not a public or a secret key", options.key,
           io::name(key.kind));
  });
}

}  // namespace zinc::cli
