#include <zinc/io/storage.hpp>

#include "src/io/bodies.hpp"
#include "src/rlwe/spec.hpp"

namespace zinc {
namespace {

using io::ByteSink;
using io::Reader;

template <class T>
constexpr ObjectKind kind_of = detail::Stored<T>::kind;

template <Storable T>
void write(const T& object, ByteSink& sink) {
  constexpr SchemeId scheme = SchemeOf<T>::id;
  if constexpr (kind_of<T> == ObjectKind::parameters) {
    io::write_object(sink, kind_of<T>, scheme, object.spec(), {}, [](io::Writer&) {});
  } else {
    std::optional<KeyId> key;
    if constexpr (kind_of<T> != ObjectKind::plaintext) key = object.key_id();
    io::write_object(sink, kind_of<T>, scheme, object.context().parameters().spec(), key,
                     [&](io::Writer& out) { io::write_body(out, rlwe::inside(object)); });
  }
}

template <Storable T, Scheme S>
T read_body(Reader& in, const Context<S>& context) {
  const rlwe::Origin origin{Access::state(context), in.info().key_id};
  if constexpr (kind_of<T> == ObjectKind::parameters) {
    return context.parameters();
  } else if constexpr (kind_of<T> == ObjectKind::plaintext) {
    return Access::make<T>(share(io::read_plaintext(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::ciphertext) {
    T result;
    rlwe::assign(result, io::read_ciphertext<typename S::Form>(in, origin));
    return result;
  } else if constexpr (kind_of<T> == ObjectKind::secret_key) {
    return Access::make<T>(share(io::read_secret_key(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::public_key) {
    return Access::make<T>(share(io::read_public_key(in, origin)));
  } else {
    return Access::make<T>(share(io::read_evaluation_keys(in, origin)));
  }
}

template <Storable T, Scheme S>
T read(Reader& in, const Context<S>& context) {
  T object = read_body<T>(in, context);
  in.finish();
  return object;
}

}  // namespace

template <Storable T>
std::uint64_t stored_size(const T& object) {
  ByteSink counter;
  write(object, counter);
  return counter.written();
}

template <Storable T>
void save(const T& object, std::ostream& out) {
  ByteSink sink(out);
  write(object, sink);
}

template <Storable T>
size_t save(const T& object, std::span<std::byte> out) {
  const Word size = stored_size(object);
  if (out.size() < size)
    reject("cannot save ", io::name(kind_of<T>), " in ", out.size(), " bytes: it takes ", size);
  ByteSink sink(out);
  write(object, sink);
  return size;
}

template <Storable T>
T load(const Input& in, const Owner<SchemeOf<T>>& owner) {
  Reader reader(in);
  reader.expect(kind_of<T>, SchemeOf<T>::id);
  const std::string action = join("load ", io::name(kind_of<T>));
  const Shared<rlwe::Setting>& setting = Access::state(owner.context());
  rlwe::check_compatible(reader.info().parameters, setting->spec(), action);
  rlwe::common_origin({setting, reader.info().key_id}, {setting, owner.key_id()}, action);
  return read<T>(reader, owner.context());
}

template <Storable T>
T load(const Input& in, [[maybe_unused]] const ContextOptions& options) {
  using S = SchemeOf<T>;
  Reader reader(in);
  reader.expect(kind_of<T>, S::id);
  const Parameters<S> parameters = io::checked_parameters<S>(reader.info());
  if constexpr (kind_of<T> == ObjectKind::parameters) {
    reader.finish();
    return parameters;
  } else {
    // No body is smaller than a bit for each coefficient. A short file must not cost any tables.
    if (kind_of<T> != ObjectKind::evaluation_keys) reader.expect_bytes(parameters.degree() / 8);
    return read<T>(reader, Context<S>(parameters, options));
  }
}

ObjectInfo inspect(const Input& in) {
  Reader reader(in);
  reader.skip_and_finish();
  return reader.info();
}

#define ZINC_INSTANTIATE_ONE(T)                                \
  template std::uint64_t stored_size(const T&);                \
  template void save(const T&, std::ostream&);                 \
  template size_t save(const T&, std::span<std::byte>);        \
  template T load<T>(const Input&, const Owner<SchemeOf<T>>&); \
  template T load<T>(const Input&, const ContextOptions&);
#define ZINC_INSTANTIATE(S)           \
  ZINC_INSTANTIATE_ONE(Parameters<S>) \
  ZINC_INSTANTIATE_ONE(Plaintext<S>)  \
  ZINC_INSTANTIATE_ONE(Ciphertext<S>) \
  ZINC_INSTANTIATE_ONE(SecretKey<S>)  \
  ZINC_INSTANTIATE_ONE(PublicKey<S>)  \
  ZINC_INSTANTIATE_ONE(EvaluationKeys<S>)
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc
