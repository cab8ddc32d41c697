// Loading an object of any kind and scheme.
#include <zinc/algebra/vector.hpp>
#include <zinc/ntt/runtime.hpp>
#include <zinc/program/plan.hpp>

#include "src/io/envelope.hpp"
#include "src/python/native/classes.hpp"
#include "src/python/native/numbers.hpp"
#include "src/python/native/party.hpp"

namespace zinc::python {
namespace {

using Loaded = Annotated<"typing.Any">;
using AnyOwner = std::variant<Any<Context>, Any<SecretKey>, Any<PublicKey>, Any<EvaluationKeys>>;

/// The contexts of the last objects that came with no owner, the newest first. Without them, each
/// unpickled tensor would make and hold tables of its own. The GIL guards them.
class RecentContexts {
 public:
  /// The stored parameters, and the threads.
  using Key = std::pair<std::vector<std::byte>, size_t>;

  std::optional<Any<Context>> find(const Key& key) const {
    const auto found = std::ranges::find(entries_, key, &Entry::first);
    return found == entries_.end() ? std::nullopt : std::optional(found->second);
  }
  void put_first(const Key& key, const Any<Context>& context) {
    std::erase_if(entries_, [&](const Entry& entry) { return entry.first == key; });
    entries_.emplace(entries_.begin(), key, context);
    if (entries_.size() > most) entries_.pop_back();
  }
  void clear() { entries_.clear(); }

 private:
  using Entry = std::pair<Key, Any<Context>>;
  static constexpr size_t most = 4;
  std::vector<Entry> entries_;
};

RecentContexts recent_contexts;

/// A pickle can run any code, so checking its ring would guard nothing.
enum class ToyRings { refused, taken };

struct Request {
  /// Each call reads from the start.
  std::function<Input()> input;
  std::optional<AnyOwner> owner;
  ContextOptions options;
  ToyRings toy_rings = ToyRings::refused;
};

template <Storable T, Scheme S = SchemeOf<T>>
T with_no_owner(const Request& request, const ObjectInfo& info) {
  const bool is_toy =
      request.toy_rings == ToyRings::taken && info.parameters.security == Security::none;
  const auto parameters = [&] {
    return is_toy ? Parameters<S>(info.parameters) : io::checked_parameters<S>(info);
  };
  const auto anew = [&] {
    return is_toy ? load<T>(request.input(), Context<S>(parameters(), request.options))
                  : load<T>(request.input(), request.options);
  };
  if constexpr (requires(T object) { object.context(); }) {
    const RecentContexts::Key key(without_gil([&] { return to_bytes(parameters()); }),
                                  request.options.threads);
    const std::optional<Any<Context>> known = recent_contexts.find(key);
    T object =
        without_gil([&] { return known ? load<T>(request.input(), as<S>(*known)) : anew(); });
    recent_contexts.put_first(key, object.context());
    return object;
  } else {
    return without_gil(anew);
  }
}

template <template <class> class T, class Object = Any<T>>
Loaded loaded_as(const Request& request, const ObjectInfo& info) {
  return Loaded(nb::cast(in_scheme<Object>(info.scheme, [&]<Scheme S>(S) {
    if (!request.owner) return with_no_owner<T<S>>(request, info);
    const Owner<S> owner =
        std::visit([](const auto& any) { return Owner<S>(as<S>(any)); }, *request.owner);
    return without_gil([&] { return load<T<S>>(request.input(), owner); });
  })));
}

Loaded loaded(const Request& request) {
  const ObjectInfo info = without_gil([&] { return io::Reader(request.input()).info(); });
  switch (info.kind) {
    case ObjectKind::parameters:
      return loaded_as<Parameters>(request, info);
    case ObjectKind::ciphertext:
      return loaded_as<Ciphertext>(request, info);
    case ObjectKind::secret_key:
      return loaded_as<SecretKey>(request, info);
    case ObjectKind::public_key:
      return loaded_as<PublicKey>(request, info);
    case ObjectKind::evaluation_keys:
      return loaded_as<EvaluationKeys>(request, info);
    case ObjectKind::vector:
      return loaded_as<Vector>(request, info);
    case ObjectKind::plan:
      return loaded_as<Plan>(request, info);
    case ObjectKind::contract:
      return loaded_as<Contract>(request, info);
    case ObjectKind::tensor:
      return loaded_as<Tensor>(request, info);
    case ObjectKind::party:
      return loaded_as<Party, LockedParty>(request, info);
    case ObjectKind::broadcast:
      return loaded_as<Broadcast>(request, info);
    case ObjectKind::decryption_share:
      return loaded_as<DecryptionShare>(request, info);
    default:
      fail(Error::Kind::unsupported, "cannot load ", io::name(info.kind),
           ": Python has no class for it; use ",
           info.kind == ObjectKind::table ? "the zinc command" : "C++");
  }
}

Loaded from_bytes(const Array& data, const std::optional<AnyOwner>& owner, std::int64_t threads,
                  ToyRings toy_rings) {
  const auto array = nb::cast<nb::ndarray<nb::ro, nb::c_contig>>(data);
  const std::span bytes(static_cast<const std::byte*>(array.data()), array.nbytes());
  return loaded({[&] { return Input(bytes); }, owner, context_options(threads), toy_rings});
}

Loaded from_file(const nb::bytes& path, const std::optional<AnyOwner>& owner,
                 std::int64_t threads) {
  std::ifstream in(path.c_str(), std::ios::binary);
  Loaded object = loaded({[&] { return Input(in.seekg(0)); }, owner, context_options(threads)});
  if (in.peek() != EOF)
    fail(Error::Kind::damaged,
         "cannot load: more bytes follow the object; give a file that holds one");
  return object;
}

}  // namespace

void bind_loading(nb::module_& module) {
  nb::enum_<ToyRings>(module, "ToyRings")
      .value("refused", ToyRings::refused)
      .value("taken", ToyRings::taken);
  module.def("from_bytes", from_bytes, "data"_a, "owner"_a.none(), "threads"_a, "toy_rings"_a);
  module.def("from_file", from_file, "path"_a, "owner"_a.none(), "threads"_a);
  module.def(
      "release_cached_memory",
      [] {
        recent_contexts.clear();
        without_gil(release_cached_memory);
      },
      "Gives back the freed buffers that are kept for reuse, and the tables that loading keeps.");
}

}  // namespace zinc::python
