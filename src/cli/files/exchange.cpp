// zinc import and zinc export.
#include <cmath>

#include <zinc/schemes/all.hpp>

#include "src/cli/files/commands.hpp"
#include "src/cli/files/encrypted_table.hpp"
#include "src/cli/files/output.hpp"
#include "src/cli/schemes.hpp"
#include "src/io/envelope.hpp"
#include "src/rlwe/encryption/ciphertext.hpp"
#include "src/rlwe/keys/keys.hpp"

namespace zinc::cli {

#ifdef ZINC_HAVE_SEAL_IO

namespace {

using seal_io::KeySet;

template <Scheme S>
void import_as(SealKind kind, const Context<S>& context, InputFile& file, std::ostream& out) {
  const auto convert = [&](const auto& load) { save(file.read(load), out); };
  const auto keys = [&](std::istream& in) {
    const auto part = [&](SealKind other) {
      return kind == other ? std::nullopt : std::optional<Input>(in);
    };
    return seal_io::load_evaluation_keys(part(SealKind::galois_keys), part(SealKind::relin_keys),
                                         context);
  };
  switch (kind) {
    case SealKind::parameters:
      return convert([&](std::istream& in) {
        return seal_io::load_parameters<S>(in, context.parameters().spec().scale);
      });
    case SealKind::plaintext:
      return convert([&](std::istream& in) { return seal_io::load<Plaintext<S>>(in, context); });
    case SealKind::ciphertext:
      return convert([&](std::istream& in) { return seal_io::load<Ciphertext<S>>(in, context); });
    case SealKind::secret_key:
      return convert([&](std::istream& in) { return seal_io::load<SecretKey<S>>(in, context); });
    case SealKind::public_key:
      return convert([&](std::istream& in) { return seal_io::load<PublicKey<S>>(in, context); });
    case SealKind::relin_keys:
    case SealKind::galois_keys:
    case SealKind::evaluation_keys:
      return convert(keys);
  }
}

/// The kind that an object becomes if no other is asked for.
SealKind natural_kind(ObjectKind kind) {
  constexpr std::array kinds{SealKind::parameters, SealKind::plaintext,  SealKind::ciphertext,
                             SealKind::secret_key, SealKind::public_key, SealKind::evaluation_keys,
                             SealKind::ciphertext};
  if (kind == ObjectKind::vector)
    refuse("this is a vector, not a table, and SEAL's format cannot hold it; export ciphertexts");
  if (kind > ObjectKind::vector) refuse("SEAL's format cannot hold {}", io::name(kind));
  if (kind > ObjectKind::table)
    refuse("SEAL's format cannot hold {}; export single lanes as ciphertexts", io::name(kind));
  return kinds.at(static_cast<size_t>(kind) - 1);
}

template <Scheme S>
class Exporter {
 public:
  Exporter(const ExchangeOptions& options, InputFile& file, std::ostream& out)
      : options_{.compression = options.compression, .version = options.version},
        file_(file),
        out_(out) {}

  void write(SealKind kind, const ObjectInfo& first) {
    switch (kind) {
      case SealKind::parameters:
        return seal_io::save(parameters(first), out_, options_);
      case SealKind::plaintext:
        return write_all<Plaintext<S>>(first);
      case SealKind::ciphertext:
        return write_all<Ciphertext<S>>(first, open_encrypted(file_));
      case SealKind::secret_key:
        return seal_io::save(file_.load_only<SecretKey<S>>(), out_, options_);
      case SealKind::public_key:
        return seal_io::save(file_.load_only<PublicKey<S>>(), out_, options_);
      case SealKind::relin_keys:
      case SealKind::galois_keys:
      case SealKind::evaluation_keys:
        return write_keys(kind);
    }
  }

 private:
  Parameters<S> parameters(const ObjectInfo& info) {
    return about_file(file_.path(), [&] { return io::checked_parameters<S>(info); });
  }

  template <class T>
  void write_all(const ObjectInfo& first, const TableDescription& table = {}) {
    const Context<S> context(parameters(first));
    std::uint64_t count = 0;
    for (Progress progress("exporting", 0); !file_.at_end(); progress.update(++count)) {
      seal_io::save(file_.read([&](std::istream& in) { return load<T>(in, context); }), out_,
                    options_);
      file_.read([&](std::istream& in) { skip_mask(in, table, count + 1, context.slot_count()); });
    }
    if (table.masks) note("a missing cell is exported as 0");
    if (count > 1)
      note(fmt::format(
          "wrote {} objects, one after another; a table has one for each column, block by block",
          count));
  }

  void write_keys(SealKind kind) {
    const auto keys = file_.load_only<EvaluationKeys<S>>();
    const bool all = kind == SealKind::evaluation_keys;
    const bool relin =
        all ? !rlwe::inside(keys).relinearization.empty() : kind == SealKind::relin_keys;
    const bool galois =
        all ? !rlwe::inside(keys).galois.empty() || !relin : kind == SealKind::galois_keys;
    if (relin) seal_io::save(keys, KeySet::relinearization, out_, options_);
    if (galois) seal_io::save(keys, KeySet::galois, out_, options_);
    if (relin && galois)
      note("wrote the relinearization keys, and then the Galois keys; --as picks one of them");
  }

  seal_io::SaveOptions<S> options_;
  InputFile& file_;
  std::ostream& out_;
};

Content content_of(SealKind kind) {
  return kind == SealKind::secret_key ? Content::secret_key : Content::binary;
}

}  // namespace

void import_file(const ExchangeOptions& options) {
  const SealKind kind = options.kind.value();
  InputFile parameters_file(options.parameters);
  InputFile file(options.input);
  OutputFile out(options.out, std::array{options.input, options.parameters}, content_of(kind));
  with_scheme(parameters_file.read([](std::istream& in) { return seal_io::scheme_of(in); }),
              [&]<Scheme S>(S) {
                parameters_file.rewind();
                const double scale =
                    options.scale_bits ? std::exp2(static_cast<double>(*options.scale_bits)) : 0;
                const Context<S> context(parameters_file.read(
                    [&](std::istream& in) { return seal_io::load_parameters<S>(in, scale); }));
                import_as(kind, context, file, out.stream());
                Progress progress("importing", 0);
                for (std::uint64_t count = 1; !file.at_end(); progress.update(++count)) {
                  if (kind != SealKind::ciphertext && kind != SealKind::plaintext) {
                    refuse(
                        "{}: more bytes follow the object; --as evaluation-keys takes both kinds "
                        "of key from one file",
                        options.input);
                  }
                  import_as(kind, context, file, out.stream());
                }
              });
  out.commit();
}

void export_file(const ExchangeOptions& options) {
  InputFile file(options.input);
  const ObjectInfo first = file.peek();
  const SealKind kind = options.kind ? *options.kind : natural_kind(first.kind);
  OutputFile out(options.out, std::array{options.input}, content_of(kind), &first);
  with_scheme(first.scheme,
              [&]<Scheme S>(S) { Exporter<S>(options, file, out.stream()).write(kind, first); });
  out.commit();
}

#else

void import_file(const ExchangeOptions& /*options*/) {
  refuse("this build cannot exchange with SEAL; configure it with -DZINC_BUILD_SEAL_IO=ON");
}

void export_file(const ExchangeOptions& options) { import_file(options); }

#endif

}  // namespace zinc::cli
