// Party, its messages, and combine().
#include "src/python/native/classes.hpp"
#include "src/python/native/numbers.hpp"
#include "src/python/native/party.hpp"

namespace zinc::python {
namespace {

template <template <class> class T>
nb::class_<Any<T>> message_class(nb::module_& module, const char* name, const char* doc) {
  auto type = scheme_class<Any<T>>(module, name, doc, [](const auto& x) { return join(x); });
  add_storage(type);
  add_context(type);
  return type.def_prop_ro(
      "sender",
      [](const Any<T>& self) {
        return self.template read<size_t>([](const auto& x) { return x.sender(); });
      },
      "The party's index.");
}

void bind_party(nb::module_& module) {
  using Self = const LockedParty&;
  nb::class_<LockedParty> type(
      module, "Party",
      "One of several who share a secret key that none of them has; see docs/parties.md.\n\n"
      "Its bytes and its pickle are secret. A copy of one that is ready shares its count of\n"
      "decryptions, and one that was loaded or unpickled counts on by itself.",
      nb::is_final(), nb::is_weak_referenceable());
  add_scheme(type, "Party", [](const auto& x) { return join(x); });
  add_storage(type);
  add_context(type);
  add_key_id(type);
  type.def(
          "__init__",
          [](LockedParty* self, const Any<Contract>& contract, std::string_view label,
             std::int64_t index, std::int64_t threads) {
            new (self)
                LockedParty(contract.compute<LockedParty>([&]<Scheme S>(const Contract<S>& own) {
                  return Party<S>(own, label, counted(index, "index"), context_options(threads));
                }));
          },
          "contract"_a, "label"_a, "index"_a, nb::kw_only(), "threads"_a = 1,
          "All parties give the same contract and label, and each its own index, from 0.")
      .def("__copy__", &LockedParty::copy)
      .def("__deepcopy__", [](Self self, nb::handle /*memo*/) { return self.copy(); })
      .def_prop_ro("contract",
                   [](Self self) {
                     return self.read<Any<Contract>>([](const auto& x) { return x.contract(); });
                   })
      .def_prop_ro(
          "index",
          [](Self self) { return self.read<size_t>([](const auto& x) { return x.index(); }); })
      .def_prop_ro(
          "round",
          [](Self self) { return self.read<size_t>([](const auto& x) { return x.round(); }); },
          "The round that it is to speak and hear in, from 1.")
      .def_prop_ro(
          "ready",
          [](Self self) { return self.read<bool>([](const auto& x) { return x.ready(); }); },
          "Whether it has heard the last round, and so has the keys.")
      .def(
          "speak",
          [](Self self) {
            return self.compute<Any<Broadcast>>([](const auto& x) { return x.speak(); });
          },
          "Its message in this round. Each call gives the same one.")
      .def(
          "hear",
          [](Self self, const std::vector<Any<Broadcast>>& round) {
            self.compute<void>([&]<Scheme S>(Party<S>& x) { x.hear(all_as<S>(round)); });
          },
          "round"_a, "Takes this round's message from each party, itself too, in any order.")
      .def_prop_ro(
          "public_key",
          [](Self self) {
            return self.compute<Any<PublicKey>>([](const auto& x) { return x.public_key(); });
          },
          "The joint one, which all parties have once they are ready.")
      .def_prop_ro(
          "evaluation_keys",
          [](Self self) {
            return self.compute<Any<EvaluationKeys>>(
                [](const auto& x) { return x.evaluation_keys(); });
          },
          "The joint ones that its contract asks for.")
      .def(
          "share",
          [](Self self, const Any<Tensor>& tensor, const std::vector<std::int64_t>& decryptors) {
            return self.compute<Any<DecryptionShare>>([&]<Scheme S>(Party<S>& x) {
              return x.share(as<S>(tensor), counted(decryptors, "an index"));
            });
          },
          "tensor"_a, "decryptors"_a,
          "Its part in decrypting an output, with the parties of these indices, itself too.\n\n"
          "That takes one of its decryptions, unless it has had the same tensor and set before.\n"
          "Save the party before you send the share.")
      .def_prop_ro("decryptions_left", [](Self self) {
        return self.read<size_t>([](const auto& x) { return x.decryptions_left(); });
      });
}

}  // namespace

void bind_parties(nb::module_& module) {
  message_class<Broadcast>(module, "Broadcast",
                           "One party's message to all, in one round of making the keys.")
      .def_prop_ro("round", [](const Any<Broadcast>& self) {
        return self.read<size_t>([](const auto& x) { return x.round(); });
      });
  message_class<DecryptionShare>(module, "DecryptionShare",
                                 "One party's part in decrypting one tensor.");
  bind_party(module);
  module.def(
      "combine",
      [](const Any<Tensor>& tensor, const std::vector<Any<DecryptionShare>>& shares) {
        return array_of(tensor.compute<List>([&]<Scheme S>(const Tensor<S>& x) {
          return combine(x, all_as<S>(shares));
        }),
                        shape_of(tensor));
      },
      "tensor"_a, "shares"_a,
      "The tensor's values, from one share of each party of a set. It needs no secret.");
}

}  // namespace zinc::python
