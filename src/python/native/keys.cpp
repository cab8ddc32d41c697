// Context, KeyRequest and the keys.
#include "src/python/native/classes.hpp"
#include "src/rlwe/parameters/context.hpp"

namespace zinc::python {
namespace {

using AnyContext = Any<Context>;
/// Those of some rotations, of conjugation, and of relinearization.
using Limits = std::tuple<std::vector<std::pair<int, size_t>>, size_t, size_t>;

void bind_key_request(nb::module_& module) {
  value_class<KeyRequest>(module, "KeyRequest", "Which evaluation keys to make.")
      .def(
          "__init__",
          [](KeyRequest* self, const std::vector<int>& rotations, bool sum_slots, bool conjugation,
             bool relinearization, bool bootstrapping, const std::optional<Limits>& most_primes,
             bool public_key) {
            new (self) KeyRequest{rotations,     sum_slots, conjugation, relinearization,
                                  bootstrapping, {},        public_key};
            auto& [of_rotations, of_conjugation, of_relinearization] = self->most_primes;
            std::tie(of_rotations, of_conjugation, of_relinearization) =
                most_primes.value_or(Limits());
          },
          nb::kw_only(), "rotations"_a = std::vector<int>(), "sum_slots"_a = false,
          "conjugation"_a = false, "relinearization"_a = true, "bootstrapping"_a = false,
          "most_primes"_a = nb::none(), "public_key"_a = false)
      .def_ro("rotations", &KeyRequest::rotations, "The steps for rotate(); positive is left.")
      .def_ro("sum_slots", &KeyRequest::sum_slots,
              "For sum_slots(), and for all that a Vector does.")
      .def_ro("conjugation", &KeyRequest::conjugation, "For conjugate() and swap_rows().")
      .def_ro("relinearization", &KeyRequest::relinearization, "For multiplying two ciphertexts.")
      .def_ro("bootstrapping", &KeyRequest::bootstrapping, "For bootstrap(). They take gigabytes.")
      .def_prop_ro(
          "most_primes",
          [](const KeyRequest& self) {
            const auto& [rotations, conjugation, relinearization] = self.most_primes;
            return Limits(rotations, conjugation, relinearization);
          },
          "A contract's limits for some rotations, for conjugation and for relinearization.")
      .def_ro("public_key", &KeyRequest::public_key, "For a plan that hides its constants.")
      .def("__repr__", [](const KeyRequest& self) {
        return join("<zinc_fhe.KeyRequest for ", self.rotations.size(), " rotations",
                    self.sum_slots ? ", sum_slots" : "", self.conjugation ? ", conjugation" : "",
                    self.relinearization ? ", relinearization" : "",
                    self.bootstrapping ? ", bootstrapping" : "",
                    self.public_key ? ", public_key" : "", '>');
      });
}

template <template <class> class T>
nb::class_<Any<T>> key_class(nb::module_& module, const char* name, const char* doc) {
  auto type = scheme_class<Any<T>>(module, name, doc, its_ring);
  add_storage(type);
  add_context(type);
  add_key_id(type);
  return type;
}

ContextOptions options_of(const AnyContext& context) {
  return context.read<ContextOptions>([](const auto& x) { return rlwe::inside(x).options(); });
}

Any<EvaluationKeys> evaluation_keys(const AnyContext& self, const Any<SecretKey>& secret_key,
                                    const KeyRequest& request) {
  return self.compute<Any<EvaluationKeys>>([&]<Scheme S>(const Context<S>& context) {
    return context.generate_evaluation_keys(as<S>(secret_key), request);
  });
}

}  // namespace

void bind_keys(nb::module_& module) {
  bind_key_request(module);
  key_class<SecretKey>(module, "SecretKey",
                       "It decrypts. Its bytes and its pickle hold it in the clear.");
  key_class<PublicKey>(module, "PublicKey", "With it anyone can encrypt.");
  key_class<EvaluationKeys>(module, "EvaluationKeys",
                            "The public keys that a server needs to multiply and rotate.")
      .def_prop_ro(
          "rotations",
          [](const Any<EvaluationKeys>& self) {
            return self.read<std::vector<int>>([](const auto& keys) { return keys.rotations(); });
          },
          "The steps that have a key of their own.");

  scheme_class<AnyContext>(module, "Context", "Parameters with their tables: where keys come from.",
                           [](const auto& x) { return join("N = ", x.parameters().degree()); })
      .def(
          "__init__",
          [](AnyContext* self, const Any<Parameters>& parameters, std::int64_t threads,
             std::int64_t key_cache_bytes) {
            ContextOptions options = context_options(threads);
            options.key_cache_bytes = counted(key_cache_bytes, "key_cache_bytes");
            new (self) AnyContext(parameters.compute<AnyContext>(
                [&]<Scheme S>(const Parameters<S>& own) { return Context<S>(own, options); }));
          },
          "parameters"_a, nb::kw_only(), "threads"_a = 1,
          "key_cache_bytes"_a = ContextOptions().key_cache_bytes,
          "One call may use so many threads. The results depend on neither option.")
      .def_prop_ro(
          "parameters",
          [](const AnyContext& self) {
            return self.read<Any<Parameters>>([](const auto& x) { return x.parameters(); });
          })
      .def_prop_ro("slot_count",
                   [](const AnyContext& self) {
                     return self.read<size_t>([](const auto& x) { return x.slot_count(); });
                   })
      .def_prop_ro("threads", [](const AnyContext& self) { return options_of(self).threads; })
      .def_prop_ro(
          "key_cache_bytes",
          [](const AnyContext& self) { return options_of(self).key_cache_bytes; },
          "The memory that evaluation keys may take for a second form, which is faster.")
      .def(
          "generate_secret_key",
          [](const AnyContext& self) {
            return self.compute<Any<SecretKey>>(
                [](const auto& x) { return x.generate_secret_key(); });
          },
          "A new one at each call, from the operating system's randomness.")
      .def(
          "generate_public_key",
          [](const AnyContext& self, const Any<SecretKey>& secret_key) {
            return self.compute<Any<PublicKey>>([&]<Scheme S>(const Context<S>& context) {
              return context.generate_public_key(as<S>(secret_key));
            });
          },
          "secret_key"_a, "An encryption of zero.")
      .def("generate_evaluation_keys", evaluation_keys, "secret_key"_a, "request"_a,
           "Those of a request, such as Contract.keys.")
      .def(
          "generate_evaluation_keys",
          [](const AnyContext& self, const Any<SecretKey>& secret_key, const nb::kwargs& fields) {
            return evaluation_keys(self, secret_key,
                                   nb::cast<KeyRequest>(nb::type<KeyRequest>()(**fields)));
          },
          "secret_key"_a, "fields"_a,
          nb::sig("def generate_evaluation_keys(self, secret_key: SecretKey, **fields: typing.Any) "
                  "-> EvaluationKeys"),
          "With the fields of a KeyRequest, as in `sum_slots=True`.");
}

}  // namespace zinc::python
