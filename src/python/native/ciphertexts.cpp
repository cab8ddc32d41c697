// Ciphertext, Encryptor, Decryptor and Evaluator.
#include <zinc/schemes/decryptor.hpp>
#include <zinc/schemes/encryptor.hpp>
#include <zinc/schemes/evaluator.hpp>

#include "ntt/access.hpp"
#include "src/python/native/classes.hpp"
#include "src/python/native/numbers.hpp"

namespace zinc::python {
namespace {

using AnyCiphertext = Any<Ciphertext>;
using AnyEvaluator = Any<Evaluator>;
using EitherKey = std::variant<Any<PublicKey>, Any<SecretKey>>;

constexpr auto its_keys_ring = [](const auto& x) { return its_ring(Access::state(x)); };

void bind_ciphertext(nb::module_& module) {
  auto type = scheme_class<AnyCiphertext>(
      module, "Ciphertext",
      "The slots of one ring element, encrypted. An Evaluator computes on them.",
      [](const auto& x) { return join(its_ring(x), ", level ", x.level()); });
  add_encrypted(type);
  type.def_prop_ro(
          "level",
          [](const AnyCiphertext& self) {
            return self.read<size_t>([](const auto& x) { return x.level(); });
          },
          "How many more multiplications in a row it can take.")
      .def_prop_ro(
          "size",
          [](const AnyCiphertext& self) {
            return self.read<size_t>([](const auto& x) { return x.size(); });
          },
          "Its parts: 2, or 3 for a product that is not relinearized.")
      .def_prop_ro(
          "scale",
          [](const AnyCiphertext& self) {
            return self.scheme() == SchemeId::ckks ? std::optional(as<Ckks>(self).scale())
                                                   : std::nullopt;
          },
          "What CKKS has multiplied its values by. None in BFV and BGV.")
      .def_prop_ro(
          "estimated_noise_budget",
          [](const AnyCiphertext& self) {
            return self.compute<std::optional<int>>([]<Scheme S>(const Ciphertext<S>& x) {
              if constexpr (IntegerScheme<S>) return x.estimated_noise_budget();
              return std::optional<int>();
            });
          },
          "How often the noise can still double in BFV and BGV, by a safe estimate. None in CKKS.");
}

void bind_encryptor(nb::module_& module) {
  using Self = Any<Encryptor>;
  auto type = scheme_class<Self>(module, "Encryptor",
                                 "It encrypts with either key. The secret key is faster, and its "
                                 "ciphertexts are stored in half the bytes.",
                                 its_ring);
  add_context(type);
  type.def(
          "__init__",
          [](Self* self, const EitherKey& key) {
            const auto of = []<Scheme S, class State>(const Key<S, State>& own) {
              return Encryptor<S>(own);
            };
            new (self)
                Self(std::visit([&](const auto& any) { return any.template read<Self>(of); }, key));
          },
          "key"_a)
      .def_prop_ro("key",
                   [](const Self& self) {
                     return self.read<EitherKey>([]<Scheme S>(const Encryptor<S>& x) -> EitherKey {
                       if (const auto* key = std::get_if<PublicKey<S>>(&Access::state(x)))
                         return Any<PublicKey>(*key);
                       return Any<SecretKey>(std::get<SecretKey<S>>(Access::state(x)));
                     });
                   })
      .def(
          "encrypt",
          [](const Self& self, const ArrayLike& values) {
            const Numbers numbers(values, self.scheme());
            return self.compute<AnyCiphertext>(
                [&]<Scheme S>(const Encryptor<S>& x) { return x.encrypt(numbers.message<S>()); });
          },
          "values"_a,
          "A number goes into every slot. A list fills the first ones, and the rest are 0.");
}

void bind_decryptor(nb::module_& module) {
  using Self = Any<Decryptor>;
  scheme_class<Self>(module, "Decryptor",
                     "It gives the slots back.\n\n"
                     "A CKKS result carries its noise, which with the ciphertext reveals the key.\n"
                     "Round it before anyone who has the ciphertext sees it; see docs/security.md.",
                     its_keys_ring)
      .def(
          "__init__",
          [](Self* self, const Any<SecretKey>& key) {
            new (self) Self(key.read<Self>(
                []<Scheme S>(const SecretKey<S>& own) { return Decryptor<S>(own); }));
          },
          "key"_a)
      .def_prop_ro(
          "key",
          [](const Self& self) {
            return self.read<Any<SecretKey>>([](const auto& x) { return Access::state(x); });
          })
      .def(
          "decrypt",
          [](const Self& self, const AnyCiphertext& ciphertext) {
            return array_of(self.compute<List>(
                [&]<Scheme S>(const Decryptor<S>& x) { return x.decrypt(as<S>(ciphertext)); }));
          },
          "ciphertext"_a, "All slots: their real parts in CKKS, and else integers in (-t/2, t/2].")
      .def(
          "decrypt_complex",
          [](const Self& self, const AnyCiphertext& ciphertext) {
            return array_of(where_it_exists<List>(
                self, "decrypt_complex",
                [&](const Decryptor<Ckks>& x) { return x.decrypt_complex(as<Ckks>(ciphertext)); }));
          },
          "ciphertext"_a, "All slots, in CKKS.")
      .def(
          "decrypt_residues",
          [](const Self& self, const AnyCiphertext& ciphertext) {
            return array_of(where_it_exists<List>(self, "decrypt_residues",
                                                  [&]<IntegerScheme S>(const Decryptor<S>& x) {
                                                    return x.decrypt_residues(as<S>(ciphertext));
                                                  }));
          },
          "ciphertext"_a, "All slots in [0, t), in BFV and BGV.")
      .def(
          "noise_budget",
          [](const Self& self, const AnyCiphertext& ciphertext) {
            return where_it_exists<int>(self, "noise_budget",
                                        [&]<IntegerScheme S>(const Decryptor<S>& x) {
                                          return x.noise_budget(as<S>(ciphertext));
                                        });
          },
          "ciphertext"_a,
          "How often the noise that the key shows can still double, in BFV and BGV.\n\n"
          "Noise that has overflowed can look small again. Not in constant time.");
}

/// step(evaluator, a), in each scheme for which that compiles.
template <class Step>
void def_unary(nb::class_<AnyEvaluator>& type, const char* name, const char* doc,
               const Step& step) {
  type.def(
      name,
      [=](const AnyEvaluator& self, const AnyCiphertext& a) {
        return where_it_exists<AnyCiphertext>(
            self, name,
            [&]<Scheme S>(
                const Evaluator<S>& e) requires std::invocable<Step, Evaluator<S>, Ciphertext<S>> {
              return step(e, as<S>(a));
            });
      },
      "a"_a, doc);
}

/// step(evaluator, a, b), for a ciphertext b or plain values.
template <class Step>
void def_binary(nb::class_<AnyEvaluator>& type, const char* name, const char* doc,
                const Step& step) {
  type.def(
      name,
      [=](const AnyEvaluator& self, const AnyCiphertext& a,
          const Annotated<"Ciphertext | numpy.typing.ArrayLike">& b) {
        return with_operand<Ciphertext>(self, b,
                                        [&]<Scheme S>(const Evaluator<S>& e, const auto& other) {
                                          return step(e, as<S>(a), other);
                                        });
      },
      "a"_a, "b"_a, doc);
}

void bind_evaluator(nb::module_& module) {
  auto type = scheme_class<AnyEvaluator>(
      module, "Evaluator",
      "Arithmetic slot by slot, which keeps track of levels and scales.\n\n"
      "A plain operand is a number for every slot, or a list for the first ones.",
      its_keys_ring);
  type.def(
          "__init__",
          [](AnyEvaluator* self, const std::variant<Any<EvaluationKeys>, Any<Context>>& keys) {
            const auto of = [](const auto& own) { return Evaluator(own); };
            new (self) AnyEvaluator(std::visit(
                [&](const auto& any) { return any.template read<AnyEvaluator>(of); }, keys));
          },
          "keys"_a, "With a context in place of keys it can add, and multiply by plain values.")
      .def_prop_ro("keys", [](const AnyEvaluator& self) {
        return self.read<Any<EvaluationKeys>>([](const auto& x) { return Access::state(x); });
      });

  def_binary(type, "add", "a + b",
             [](const auto& e, const auto& a, const auto& b) { return e.add(a, b); });
  def_binary(type, "subtract", "a - b",
             [](const auto& e, const auto& a, const auto& b) { return e.subtract(a, b); });
  def_binary(type, "multiply", "a * b. It spends a level, whatever b is.",
             [](const auto& e, const auto& a, const auto& b) { return e.multiply(a, b); });
  def_unary(type, "negate", "-a", [](const auto& e, const auto& a) { return e.negate(a); });
  def_unary(type, "square", "a * a", [](const auto& e, const auto& a) { return e.square(a); });
  def_unary(type, "sum_slots", "The total of all slots, in every slot.",
            [](const auto& e, const auto& a) { return e.sum_slots(a); });
  def_unary(type, "conjugate", "The complex conjugate of each slot, in CKKS.",
            [](const Evaluator<Ckks>& e, const auto& a) { return e.conjugate(a); });
  def_unary(type, "swap_rows", "With its two rows of slots exchanged, in BFV and BGV.",
            []<IntegerScheme S>(const Evaluator<S>& e, const auto& a) { return e.swap_rows(a); });
  def_unary(type, "bootstrap",
            "The same values with all levels back, in CKKS.\n\n"
            "A value above max_magnitude comes back wrong, with no error.",
            [](const Evaluator<Ckks>& e, const auto& a) { return e.bootstrap(a); });
  def_unary(type, "relinearize", "From the three parts of tensor() back to two.",
            [](const auto& e, const auto& a) { return e.relinearize(a); });
  def_unary(type, "rescale", "Finishes a product from tensor().",
            [](const auto& e, const auto& a) { return e.rescale(a); });
  def_unary(type, "drop_level", "The same values one level lower.",
            [](const auto& e, const auto& a) { return e.drop_level(a); });

  type.def(
          "tensor",
          [](const AnyEvaluator& self, const AnyCiphertext& a, const AnyCiphertext& b) {
            return self.compute<AnyCiphertext>(
                [&]<Scheme S>(const Evaluator<S>& e) { return e.tensor(as<S>(a), as<S>(b)); });
          },
          "a"_a, "b"_a, "The product in three parts, neither relinearized nor rescaled.")
      .def(
          "multiply_integer",
          [](const AnyEvaluator& self, const AnyCiphertext& a, std::int64_t factor) {
            return self.compute<AnyCiphertext>([&]<Scheme S>(const Evaluator<S>& e) {
              return e.multiply_integer(as<S>(a), factor);
            });
          },
          "a"_a, "factor"_a,
          "The sum of so many copies. It spends no level, and multiplies the noise too.")
      .def(
          "rotate",
          [](const AnyEvaluator& self, const AnyCiphertext& a, int steps) {
            return self.compute<AnyCiphertext>(
                [&]<Scheme S>(const Evaluator<S>& e) { return e.rotate(as<S>(a), steps); });
          },
          "a"_a, "steps"_a,
          "Moves the slots left, cyclically. In BFV and BGV each of two rows turns by itself.")
      .def(
          "rotate_many",
          [](const AnyEvaluator& self, const AnyCiphertext& a, const std::vector<int>& steps) {
            return self.compute<std::vector<AnyCiphertext>>([&]<Scheme S>(const Evaluator<S>& e) {
              std::vector<Ciphertext<S>> all = e.rotate_many(as<S>(a), steps);
              return std::vector<AnyCiphertext>(std::move_iterator(all.begin()),
                                                std::move_iterator(all.end()));
            });
          },
          "a"_a, "steps"_a, "What rotate() gives for each of the steps, in less time.");
}

}  // namespace

void bind_ciphertexts(nb::module_& module) {
  bind_ciphertext(module);
  bind_encryptor(module);
  bind_decryptor(module);
  bind_evaluator(module);
}

}  // namespace zinc::python
