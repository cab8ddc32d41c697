// Tensor, Contract and Plan.
#include "src/program/printing.hpp"
#include "src/python/native/classes.hpp"
#include "src/python/native/numbers.hpp"

namespace zinc::python {
namespace {

using AnyTensor = Any<Tensor>;
using AnyContract = Any<Contract>;
using AnyPlan = Any<Plan>;

/// The name of the output of a function that returns no dict.
constexpr const char* lone_output = "return";

/// What the planned function returned: a dict, or its one array. A union of both types would make
/// each caller narrow it.
template <class Result>
Annotated<"typing.Any"> as_returned(const std::map<std::string, Result>& all) {
  const bool is_lone = all.size() == 1 && all.contains(lone_output);
  return Annotated<"typing.Any">(is_lone ? nb::cast(all.at(lone_output)) : nb::cast(all));
}

const planning::Contract& inside(const AnyContract& contract) {
  return *contract.read<const planning::Contract*>([](const auto& x) { return &rlwe::inside(x); });
}

AnyContract contract_of(const AnyPlan& plan) {
  return plan.read<AnyContract>([](const auto& x) { return x.contract(); });
}

std::string name_of(const AnyTensor& tensor) {
  return tensor.read<std::string>([](const auto& x) { return x.name(); });
}

/// The library counts an input's elements, and would take one that is transposed.
void check_shape(const AnyContract& contract, std::string_view name, const Numbers& numbers) {
  for (const planning::LaidOut& input : inside(contract).inputs) {
    const planning::Port& port = input.port;
    planning::Shape shape = numbers.shape();
    if (!shape.empty() && !port.batches.empty() && shape[0] <= port.shape[0])
      shape[0] = port.shape[0];
    if (port.name != name || shape == port.shape) continue;
    reject("cannot take the input \"", name, "\" in the shape ",
           nb::repr(tuple_of(numbers.shape())).c_str(), ": the plan has it as ",
           nb::repr(tuple_of(port.shape)).c_str(),
           port.batches.empty() ? "" : ", or with fewer samples along the first axis");
  }
}

/// As in `x {1000, 30} -> score {1000}`.
std::string signature_of(const planning::Contract& contract) {
  std::string text;
  for (const planning::LaidOut& input : contract.inputs)
    text += join(input.port.name, ' ', planning::describe(input.port.shape), ' ');
  text += "->";
  for (const planning::Promise& output : contract.outputs)
    text += join(' ', output.name, ' ', planning::describe(output.shape));
  return planning::printable(text);
}

void bind_tensor(nb::module_& module) {
  auto type = scheme_class<AnyTensor>(
      module, "Tensor", "An encrypted input or output. It knows its name and its plan.",
      [](const auto& x) { return join(x); });
  add_encrypted(type);
  type.def_prop_ro("name", [](const AnyTensor& self) { return name_of(self); })
      .def_prop_ro(
          "shape", [](const AnyTensor& self) { return tuple_of(shape_of(self)); },
          "With the samples that it has, which may be fewer than planned.")
      .def(
          "decrypt",
          [](const AnyTensor& self, const Any<Decryptor>& decryptor) {
            return array_of(self.compute<List>([&]<Scheme S>(const Tensor<S>& x) {
              return x.decrypt(as<S>(decryptor));
            }),
                            shape_of(self));
          },
          "decryptor"_a, "An output is within its accuracy, and in BFV and BGV it is exact.");
}

void bind_contract(nb::module_& module) {
  using Shapes = std::map<std::string, Tuple>;
  auto type =
      scheme_class<AnyContract>(module, "Contract",
                                "All that a client needs of a plan: names, shapes, ranges, "
                                "parameters and the keys to make.\n\n"
                                "It holds none of the plan's constants.",
                                [](const auto& x) { return signature_of(rlwe::inside(x)); });
  add_printing(type);
  add_storage(type);
  type.def_prop_ro(
          "parameters",
          [](const AnyContract& self) {
            return self.read<Any<Parameters>>([](const auto& x) { return x.parameters(); });
          })
      .def_prop_ro(
          "keys", [](const AnyContract& self) { return inside(self).keys; },
          "For Context.generate_evaluation_keys().")
      .def_prop_ro(
          "inputs",
          [](const AnyContract& self) {
            Shapes shapes;
            for (const auto& [port, layout] : inside(self).inputs)
              shapes.emplace(port.name, tuple_of(port.shape));
            return shapes;
          },
          "The planned shape of each, by its name.")
      .def_prop_ro(
          "outputs",
          [](const AnyContract& self) {
            Shapes shapes;
            for (const planning::Promise& output : inside(self).outputs)
              shapes.emplace(output.name, tuple_of(output.shape));
            return shapes;
          },
          "The planned shape of each. A function that returns no dict has one, named 'return'.")
      .def(
          "encrypt",
          [](const AnyContract& self, std::string_view name, const ArrayLike& values,
             const Any<Encryptor>& encryptor) {
            const Numbers numbers(values, self.scheme());
            check_shape(self, name, numbers);
            return self.compute<AnyTensor>([&]<Scheme S>(const Contract<S>& x) {
              return x.encrypt(name, numbers.reals<S>(), as<S>(encryptor));
            });
          },
          "name"_a, "values"_a, "encryptor"_a,
          "One input. It refuses another shape than planned, and a value outside its range.\n\n"
          "Where the samples along the first axis never meet, there may be fewer of them.");
}

using Tensors = std::variant<AnyTensor, std::map<std::string, AnyTensor>, std::vector<AnyTensor>>;

std::vector<AnyTensor> listed(const Tensors& tensors) {
  if (const auto* one = std::get_if<0>(&tensors)) return {*one};
  if (const auto* list = std::get_if<2>(&tensors)) return *list;
  std::vector<AnyTensor> list;
  for (const auto& [name, tensor] : std::get<1>(tensors)) {
    if (name != name_of(tensor))
      reject("cannot run the plan: the tensor for \"", name, "\" was encrypted as \"",
             name_of(tensor), '"');
    list.push_back(tensor);
  }
  return list;
}

auto run(const AnyPlan& self, const Tensors& inputs, const Any<EvaluationKeys>& keys) {
  using Outputs = std::map<std::string, AnyTensor>;
  return as_returned(self.compute<Outputs>([&]<Scheme S>(const Plan<S>& plan) {
    const auto outputs = plan.run(all_as<S>(listed(inputs)), as<S>(keys));
    return Outputs(outputs.begin(), outputs.end());
  }));
}

auto run_in_clear(
    const AnyPlan& self,
    const Annotated<
        "collections.abc.Mapping[str, numpy.typing.ArrayLike] | numpy.typing.ArrayLike">& given) {
  const AnyContract contract = contract_of(self);
  std::vector<std::string> names;
  for (const planning::LaidOut& input : inside(contract).inputs) names.push_back(input.port.name);
  std::map<std::string, ArrayLike> inputs;
  if (!nb::try_cast(from_package("_numbers", "by_name")(given, names), inputs))
    throw nb::type_error("cannot run the plan: give each input's name, and an array for it");
  return as_returned(self.read<std::map<std::string, Array>>([&]<Scheme S>(const Plan<S>& plan) {
    typename Plan<S>::Values lists;
    for (const auto& [name, values] : inputs) {
      const Numbers numbers(values, S::id);
      check_shape(contract, name, numbers);
      lists[name].assign(numbers.reals<S>().begin(), numbers.reals<S>().end());
    }
    std::map<std::string, Array> arrays;
    for (auto& [name, output] :
         without_gil([&] { return clear_outputs(rlwe::inside(plan).choices, lists); }))
      arrays.emplace(name, array_of(std::move(output.values), output.shape));
    return arrays;
  }));
}

nb::str as_html(const AnyPlan& self) {
  const auto [before, steps, after] =
      self.compute<planning::PrintedPlan>([](const auto& x) { return planning::printed(x); });
  std::vector<std::vector<nb::str>> rows;
  for (const std::vector<std::string>& step : steps) {
    rows.emplace_back();
    for (const std::string& cell : step) rows.back().push_back(text_of(cell));
  }
  return nb::str(from_package("_display", "plan_as_html")(text_of(before), rows, text_of(after)));
}

}  // namespace

void bind_plan(nb::module_& module) {
  module.attr("lone_output") = lone_output;
  bind_tensor(module);
  bind_contract(module);
  auto type = scheme_class<AnyPlan>(
      module, "Plan",
      "How a function is computed on encrypted arrays. It holds the function's constants.\n\n"
      "Each output is within its accuracy, and in BFV and BGV it is the true integer. That holds "
      "but\n"
      "for a chance of 2^-40 in each run, and given the assumptions that printing the plan lists.",
      [](const auto& x) { return signature_of(*rlwe::inside(x).contract); });
  add_printing(type);
  add_storage(type);
  type.def_prop_ro("contract", contract_of, "What its clients get.")
      .def_prop_ro(
          "parameters",
          [](const AnyPlan& self) {
            return self.read<Any<Parameters>>([](const auto& x) { return x.parameters(); });
          })
      .def_prop_ro(
          "costs",
          [](const AnyPlan& self) {
            const auto [keys, inputs, secret_inputs, outputs, memory, seconds] =
                self.read<PlanCosts>([](const auto& x) { return x.costs(); });
            return Annotated<"zinc_fhe._records.PlanCosts">(from_package("_records", "PlanCosts")(
                keys, inputs, secret_inputs, outputs, memory, seconds));
          },
          "The bytes of its keys and messages, and about the memory and the time of a run.")
      .def(
          "listing",
          [](const AnyPlan& self) {
            return text_of(self.compute<std::string>([](const auto& x) { return x.listing(); }));
          },
          "Where its elements lie in the slots, and each operation on ciphertexts.")
      .def("run", run, "inputs"_a, "keys"_a,
           "A Tensor, or a dict of them if the function returns one.\n\n"
           "It uses the threads of the keys' context. The first run also encodes the constants.")
      .def("run_in_clear", run_in_clear, "inputs"_a,
           "The same on plain arrays. It raises if they break one of the plan's assumptions.")
      .def("_repr_html_", as_html);
}

}  // namespace zinc::python
