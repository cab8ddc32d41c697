// Vector.
#include <zinc/algebra/vector.hpp>

#include "src/python/native/classes.hpp"
#include "src/python/native/numbers.hpp"

namespace zinc::python {
namespace {

using AnyVector = Any<Vector>;

template <class Step>
void def_with_operand(nb::class_<AnyVector>& type, std::initializer_list<const char*> names,
                      const char* doc, const Step& step) {
  for (const char* name : names) {
    type.def(
        name,
        [=](const AnyVector& self, const Annotated<"Vector | numpy.typing.ArrayLike">& other) {
          return with_operand<Vector>(self, other, step);
        },
        "other"_a, doc);
  }
}

size_t size_of(const AnyVector& vector) {
  return vector.read<size_t>([](const auto& x) { return x.size(); });
}

void bind_arithmetic(nb::class_<AnyVector>& type) {
  def_with_operand(type, {"__add__", "__radd__"}, "The sum, element by element.", std::plus());
  def_with_operand(type, {"__sub__"}, "self - other", std::minus());
  def_with_operand(type, {"__rsub__"}, "other - self",
                   [](const auto& x, const auto& y) { return y - x; });
  def_with_operand(type, {"__mul__", "__rmul__"}, "The product, element by element.",
                   std::multiplies());
  def_with_operand(type, {"dot", "__matmul__", "__rmatmul__"},
                   "The sum of the products, as a vector of length 1.",
                   [](const auto& x, const auto& y) { return dot(x, y); });
  type.def("__neg__", [](const AnyVector& self) { return self.compute<AnyVector>(std::negate()); })
      .def(
          "__truediv__",
          [](const AnyVector& self, double divisor) {
            return where_it_exists<AnyVector>(self, "division",
                                              [&](const Vector<Ckks>& x) { return x / divisor; });
          },
          "divisor"_a)
      .def(
          "sum",
          [](const AnyVector& self) {
            return self.compute<AnyVector>([](const auto& x) { return sum(x); });
          },
          "The total, as a vector of length 1.")
      .def(
          "mean",
          [](const AnyVector& self) {
            return where_it_exists<AnyVector>(self, "mean",
                                              [](const Vector<Ckks>& x) { return mean(x); });
          },
          "The mean, as a vector of length 1, in CKKS.")
      .def(
          "rotate",
          [](const AnyVector& self, std::ptrdiff_t steps) {
            return self.compute<AnyVector>([&](const auto& x) { return rotate(x, steps); });
          },
          "steps"_a, "Moves the elements left, cyclically over its length.");
}

void bind_decryption(nb::class_<AnyVector>& type) {
  type.def(
          "decrypt",
          [](const AnyVector& self, const Any<Decryptor>& decryptor) {
            return array_of(self.compute<List>(
                [&]<Scheme S>(const Vector<S>& x) { return x.decrypt(as<S>(decryptor)); }));
          },
          "decryptor"_a,
          "Its values: their real parts in CKKS, and else integers in (-t/2, t/2].\n\n"
          "Without check_overflow, a CKKS value that grew too large can come back wrong with no "
          "error.")
      .def(
          "decrypt_complex",
          [](const AnyVector& self, const Any<Decryptor>& decryptor) {
            return array_of(where_it_exists<List>(
                self, "decrypt_complex",
                [&](const Vector<Ckks>& x) { return x.decrypt_complex(as<Ckks>(decryptor)); }));
          },
          "decryptor"_a, "Its values, in CKKS.")
      .def(
          "decrypt_residues",
          [](const AnyVector& self, const Any<Decryptor>& decryptor) {
            return array_of(where_it_exists<List>(self, "decrypt_residues",
                                                  [&]<IntegerScheme S>(const Vector<S>& x) {
                                                    return x.decrypt_residues(as<S>(decryptor));
                                                  }));
          },
          "decryptor"_a, "Its values in [0, t), in BFV and BGV.");
}

}  // namespace

void bind_vector(nb::module_& module) {
  auto type = scheme_class<AnyVector>(
      module, "Vector",
      "An encrypted list of any length.\n\n"
      "+, - and * work element by element, with a vector, a list or a number on either side.\n"
      "A product spends a level. Products of vectors, sums and rotations need with_keys().",
      [](const auto& x) { return join("length ", x.size(), ", level ", x.level()); });
  add_encrypted(type);
  bind_arithmetic(type);
  bind_decryption(type);
  type.def_static(
          "encrypt",
          [](const Any<Encryptor>& encryptor, const ArrayLike& values) {
            const Numbers numbers(values, encryptor.scheme());
            return encryptor.compute<AnyVector>([&]<Scheme S>(const Encryptor<S>& own) {
              return Vector<S>::encrypt(own, numbers.message<S>());
            });
          },
          "encryptor"_a, "values"_a, "From a list that is not empty, or from one number.")
      .def(
          "with_keys",
          [](const AnyVector& self, const Any<EvaluationKeys>& keys) {
            return self.read<AnyVector>(
                [&]<Scheme S>(const Vector<S>& x) { return x.with(as<S>(keys)); });
          },
          "keys"_a,
          "The same values, with evaluation keys. Those from `sum_slots=True` serve all "
          "operations.\n\n"
          "The keys are neither saved nor pickled with the vector.")
      .def("__len__", size_of)
      .def_prop_ro("size", size_of)
      .def_prop_ro(
          "level",
          [](const AnyVector& self) {
            return self.read<size_t>([](const auto& x) { return x.level(); });
          },
          "How many more multiplications in a row it can take without bootstrapping.");
}

}  // namespace zinc::python
