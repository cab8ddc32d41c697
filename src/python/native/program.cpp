// The Program that tracing writes to. Its steps are the same in all schemes.
#include <zinc/program/program.hpp>

#include "ntt/access.hpp"
#include "src/program/graph/batches.hpp"
#include "src/program/graph/recorder.hpp"
#include "src/python/native/classes.hpp"
#include "src/python/native/numbers.hpp"

namespace zinc::python {
namespace {

using detail::Step;
using Operation = detail::Call;
using Sizes = std::vector<std::int64_t>;
using Number = std::variant<std::int64_t, double>;
using Functions = nb::typed<nb::list, nb::typed<nb::callable, Number(Number)>>;
using Ends = std::pair<Number, Number>;
using Pair = std::pair<std::int64_t, std::int64_t>;

/// Which schemes have a call, and how many operands it takes.
struct Signature {
  std::string_view name;
  Operation operation;
  size_t operands;
  std::optional<planning::Numbers> only = {};
};

constexpr auto reals = planning::Numbers::real;
constexpr auto integers = planning::Numbers::integer;
constexpr std::array<Signature, 26> signatures{{
    {"add", Operation::add, 2},
    {"subtract", Operation::subtract, 2},
    {"multiply", Operation::multiply, 2},
    {"divide", Operation::divide, 2, reals},
    {"matmul", Operation::matmul, 2},
    {"maximum", Operation::maximum, 2},
    {"minimum", Operation::minimum, 2},
    {"less", Operation::less, 2, integers},
    {"less_equal", Operation::at_most, 2, integers},
    {"greater", Operation::greater, 2, integers},
    {"greater_equal", Operation::at_least, 2, integers},
    {"equal", Operation::equal, 2, integers},
    {"not_equal", Operation::unequal, 2, integers},
    {"negative", Operation::negate, 1},
    {"absolute", Operation::abs, 1},
    {"relu", Operation::relu, 1},
    {"sqrt", Operation::sqrt, 1, reals},
    {"exp", Operation::exp, 1, reals},
    {"log", Operation::log, 1, reals},
    {"sigmoid", Operation::sigmoid, 1, reals},
    {"tanh", Operation::tanh, 1, reals},
    {"sum", Operation::sum, 1},
    {"mean", Operation::mean, 1, reals},
    {"max", Operation::max, 1},
    {"min", Operation::min, 1},
    {"softmax", Operation::softmax, 1, reals},
}};

long double widened(const Number& number) {
  return std::visit([](auto x) { return static_cast<long double>(x); }, number);
}

PerAxis per_axis(const Pair& pair, std::string_view name) {
  return {counted(pair.first, name), counted(pair.second, name)};
}

/// Its calls hold the GIL, and end once it is being planned. So no two threads meet in it.
class Recording {
 public:
  explicit Recording(const SchemeName& scheme)
      : program_(in_scheme<Any<Program>>(scheme_named(scheme),
                                         []<Scheme S>(S) { return Program<S>(); })) {}

  Step input(const std::string& name, const Sizes& shape, const std::vector<Ends>& columns) {
    std::vector<planning::Range> ranges;
    for (const auto& [low, high] : columns) ranges.push_back({widened(low), widened(high)});
    return {open(), (*open())->add_input(name, counted(shape, "a size"), ranges)};
  }

  Step constant(const ArrayLike& values, const std::optional<Ends>& ends) {
    const Numbers numbers(values, program_.scheme());
    planning::check_shape(numbers.shape(), "add the constant");
    std::optional<planning::Range> declared;
    if (ends) declared = {widened(ends->first), widened(ends->second)};
    return in_scheme<Step>(program_.scheme(), [&]<Scheme S>(S) -> Step {
      const auto list = numbers.reals<S>();
      return {open(),
              (*open())->add_constant(numbers.shape(), {list.begin(), list.end()}, declared)};
    });
  }

  Step call(std::string_view name, const std::vector<Step>& operands,
            std::optional<std::ptrdiff_t> axis) {
    const auto* found = std::ranges::find(signatures, name, &Signature::name);
    if (found == signatures.end() || found->operands != operands.size())
      reject("there is no call ", name, " with ", operands.size(), " operands");
    if (found->only) check_has(*found->only, name);
    return operands.size() == 2 ? record(found->operation, own(operands[0]), operands[1])
                                : record(found->operation, own(operands[0]), axis);
  }

  /// plan() is given the function, so that no Python object is held here, unseen by the collector.
  Step elementwise(const Step& x, size_t function) {
    const bool is_integer = program_.scheme() != SchemeId::ckks;
    return record_own(own(x), [=, functions = functions_](long double at) {
      Number result;
      Call::with_gil([&] {
        const Number operand =
            is_integer ? Number(static_cast<std::int64_t>(at)) : Number(static_cast<double>(at));
        result = nb::cast<Number>((*functions)[function](operand));
      });
      return widened(result);
    });
  }

  void output(const std::string& name, const Step& x, double accuracy) {
    (*open())->add_output(name, own(x).index, accuracy);
  }

  /// For each input, and for each output: the batch that its first axis counts, if it does.
  [[nodiscard]] auto first_batches() const {
    const planning::Graph& graph = (*open())->graph();
    const planning::Batches batches = batches_of(graph);
    const auto first_of = [](const planning::BatchAxes& axes, const planning::Shape& shape) {
      const auto found = axes.find(shape.size() - 1);
      return found == axes.end() ? std::nullopt : std::optional(found->second);
    };
    std::vector<std::optional<size_t>> inputs;
    std::vector<std::optional<size_t>> outputs;
    for (const planning::NamedInput& input : graph.inputs)
      inputs.push_back(first_of(batches.inputs[inputs.size()], input.shape));
    for (const planning::NamedOutput& output : graph.outputs)
      outputs.push_back(first_of(batches.outputs[outputs.size()], graph.steps[output.step].shape));
    return std::pair(inputs, outputs);
  }

  /// `choices` are PlanOptions or Parameters.
  template <class Choices>
  Any<Plan> plan(const Functions& functions, const Choices& choices) {
    static_cast<void>(open());
    is_open_ = false;
    *functions_ = functions;
    return program_.compute<Any<Plan>>([&]<Scheme S>(const Program<S>& program) {
      if constexpr (std::same_as<Choices, PlanOptions>) {
        return program.plan(choices);
      } else {
        return program.plan(as<S>(choices));
      }
    });
  }

  [[nodiscard]] const Step& own(const Step& x) const {
    if (&*x.program != &*open()) reject("cannot mix the arrays of two traced functions");
    return x;
  }

  void check_has(planning::Numbers numbers, std::string_view name) const {
    if ((*open())->graph().numbers != numbers) refuse_in(program_.scheme(), name);
  }

 private:
  using State = decltype(Step::program);

  [[nodiscard]] State open() const {
    if (!is_open_) reject("cannot add to a function that has been planned");
    return program_.read<State>([](const auto& x) { return Access::state(x); });
  }

  Any<Program> program_;
  std::shared_ptr<nb::handle> functions_ = std::make_shared<nb::handle>();
  bool is_open_ = true;
};

}  // namespace

void bind_program(nb::module_& module) {
  using Self = const Recording&;
  nb::class_<Step>(module, "Step", "One call's result in a Program.")
      .def_ro("index", &Step::index)
      .def_prop_ro("shape", [](const Step& x) { return tuple_of(detail::shape_of(x)); });

  nb::class_<Recording>(module, "Program", "What tracing has recorded. Each call is that of C++.")
      .def(nb::init<const SchemeName&>(), "scheme"_a)
      .def("input", &Recording::input, "name"_a, "shape"_a, "columns"_a)
      .def("constant", &Recording::constant, "values"_a, "declared"_a = nb::none())
      .def("number",
           [](Self self, const Step& x, const Number& number) {
             return number_beside(self.own(x), widened(number));
           })
      .def("call", &Recording::call, "name"_a, "operands"_a, "axis"_a = nb::none())
      .def("elementwise", &Recording::elementwise)
      .def("power",
           [](Self self, const Step& x, std::int64_t exponent) {
             return record_power(self.own(x), static_cast<long double>(exponent));
           })
      .def("assume",
           [](Self self, const Step& x, const Ends& ends) {
             return record_assume(self.own(x), widened(ends.first), widened(ends.second));
           })
      .def("greater",
           [](Self self, const Step& a, const Step& b, double gap) {
             self.check_has(reals, "greater with a gap");
             return record_step(self.own(a), b, gap);
           })
      .def("reshape",
           [](Self self, const Step& x, const Sizes& shape) {
             return record_reshape(self.own(x), counted(shape, "a size"));
           })
      .def("transpose",
           [](Self self, const Step& x, const std::vector<std::ptrdiff_t>& axes) {
             return record_transpose(self.own(x), axes);
           })
      .def("slice", [](Self self, const Step& x, std::ptrdiff_t axis, size_t begin,
                       size_t end) { return record_slice(self.own(x), axis, begin, end); })
      .def("concatenate",
           [](Self self, const std::vector<Step>& parts, std::ptrdiff_t axis) {
             for (const Step& part : parts) static_cast<void>(self.own(part));
             return record_concatenate(parts, axis);
           })
      .def("conv2d",
           [](Self self, const Step& images, const Step& kernels, const Pair& stride,
              const Pair& padding) {
             return record_convolution(self.own(images), kernels,
                                       {per_axis(stride, "stride"), per_axis(padding, "padding")});
           })
      .def("average_pool",
           [](Self self, const Step& images, const Pair& size, const Pair& stride,
              const Pair& padding) {
             self.check_has(reals, "average_pool");
             return record_pooling(self.own(images),
                                   {per_axis(size, "size"), per_axis(stride, "stride"),
                                    per_axis(padding, "padding")});
           })
      .def("output", &Recording::output)
      .def("first_batches", &Recording::first_batches)
      .def("plan_for", &Recording::plan<Any<Parameters>>, "functions"_a, "parameters"_a)
      .def(
          "plan",
          [](Recording& self, const Functions& functions, Security security, std::int64_t parties,
             std::int64_t threshold, std::int64_t decryptions, int statistical_bits,
             bool hide_constants) {
            return self.plan(
                functions,
                PlanOptions{security, counted(parties, "parties"), counted(threshold, "threshold"),
                            counted(decryptions, "decryptions"), statistical_bits, hide_constants});
          },
          "functions"_a, "security"_a, "parties"_a, "threshold"_a, "decryptions"_a,
          "statistical_bits"_a, "hide_constants"_a);
}

}  // namespace zinc::python
