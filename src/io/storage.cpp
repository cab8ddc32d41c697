#include <zinc/io/storage.hpp>

#include <algorithm>

#include "src/io/bodies.hpp"
#include "src/rlwe/bundle_keygen.hpp"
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
  } else if constexpr (kind_of<T> == ObjectKind::bundle_key) {
    return Access::make<T>(share(io::read_bundle_key(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::rekeying_key) {
    return Access::make<T>(share(io::read_rekeying_key(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::bundle) {
    return Access::make<T>(share(io::read_bundle<typename S::Form>(in, origin)));
  } else {
    return Access::make<T>(share(io::read_evaluation_keys(in, origin)));
  }
}

template <Storable T, Scheme S>
T read(Reader& in, const Context<S>& context) {
  T object = read_body<T>(in, context);
  in.finish();
  if constexpr (kind_of<T> == ObjectKind::bundle_key)
    rlwe::check_secrets_differ(rlwe::inside(object));
  return object;
}

/// The noise that a key adds is estimated from its context's sigma. So one that was made with
/// larger errors than `context` would draw gets a context that says so.
template <Storable T, Scheme S>
Context<S> context_for(const ObjectInfo& info, const Context<S>& context) {
  constexpr std::array with_errors{ObjectKind::public_key, ObjectKind::evaluation_keys,
                                   ObjectKind::bundle_key, ObjectKind::rekeying_key};
  const rlwe::Setting& setting = rlwe::inside(context);
  if (std::ranges::count(with_errors, kind_of<T>) == 0 ||
      !(info.parameters.sigma > setting.spec().sigma))
    return context;
  ParameterSpec spec = setting.spec();
  spec.sigma = info.parameters.sigma;
  return Context<S>(Access::make<Parameters<S>>(share(std::move(spec))),
                    {.threads = ring::threads(setting.ring()), .generator = setting.generator()});
}

/// A bundle, or its key, belongs to that key and to the secret of each lane.
template <class HasLanes>
void check_owner(const HasLanes& object, const KeyId& owner, std::string_view action) {
  const auto may_be_owner = [&](const auto& lane) { return lane.secret.value_or(owner) == owner; };
  if (object.origin.key == owner || std::ranges::any_of(object.lanes, may_be_owner)) return;
  fail(Error::Kind::other_key, "cannot ", action,
       ": the given key is neither its bundle key nor the secret of one of its lanes; give one of "
       "those, or the context");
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
  if constexpr (kind_of<T> == ObjectKind::bundle || kind_of<T> == ObjectKind::bundle_key) {
    T object = read<T>(reader, context_for<T>(reader.info(), owner.context()));
    if (const std::optional<KeyId>& id = owner.key_id())
      check_owner(rlwe::inside(object), *id, action);
    return object;
  } else {
    rlwe::common_origin({setting, reader.info().key_id}, {setting, owner.key_id()}, action);
    return read<T>(reader, context_for<T>(reader.info(), owner.context()));
  }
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
#define ZINC_INSTANTIATE(S)               \
  ZINC_INSTANTIATE_ONE(Parameters<S>)     \
  ZINC_INSTANTIATE_ONE(Plaintext<S>)      \
  ZINC_INSTANTIATE_ONE(Ciphertext<S>)     \
  ZINC_INSTANTIATE_ONE(SecretKey<S>)      \
  ZINC_INSTANTIATE_ONE(PublicKey<S>)      \
  ZINC_INSTANTIATE_ONE(EvaluationKeys<S>) \
  ZINC_INSTANTIATE_ONE(BundleKey<S>)      \
  ZINC_INSTANTIATE_ONE(RekeyingKey<S>)    \
  ZINC_INSTANTIATE_ONE(Bundle<S>)
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc
