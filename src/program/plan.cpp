// Running a plan, once its inputs and keys are checked.
#include "src/program/graph/clear.hpp"
#include "src/program/objects.hpp"
#include "src/program/run/rerandomize.hpp"
#include "src/rlwe/keys/keygen.hpp"

namespace zinc {
namespace planning {
namespace {

Contract contract_of(const Shared<ParameterSpec>& spec, const Choices& choices, PlanId id) {
  const Circuit& circuit = choices.circuit;
  Contract contract{spec, id, choices.keys, {}, {}, choices.flooding};
  for (const Port& port : std::span(circuit.inputs).first(choices.given_inputs()))
    contract.inputs.emplace_back(port, circuit.layout);
  for (size_t k = 0; k < circuit.outputs.size(); ++k) {
    const Port& port = circuit.outputs[k];
    Promise& output = contract.outputs.emplace_back(
        Promise{port.name, port.shape, choices.graph.outputs[k].accuracy});
    if (!choices.flooding.is_on()) continue;
    const Instruction& last = circuit.instructions[circuit.results[k]];
    output.primes = last.primes;
    output.ciphertexts = circuit.layout.pieces(last.axes);
    output.flood_bits = circuit.flood_bits[k];
  }
  return contract;
}

constexpr std::string_view running = "run the plan";

void check_keys(const rlwe::EvaluationKeys& keys, const Contract& contract) {
  check_context(*keys.origin.context, *contract.spec, running);
  const auto lacks = [&](const rlwe::KeyPrimes::value_type& key) {
    const auto [g, primes] = key;
    if (g == rlwe::relinearization_element) return !keys.relinearization.serves(primes);
    return !keys.galois.contains(g) || !keys.galois.at(g).serves(primes);
  };
  if (std::ranges::none_of(rlwe::checked_elements(*keys.origin.context, contract.keys), lacks) &&
      (keys.bootstrapping || !contract.keys.bootstrapping) &&
      (keys.public_key || !contract.keys.public_key))
    return;
  fail(Error::Kind::missing_key, "cannot ", running,
       ": the evaluation keys lack some that it needs; ",
       "generate them with the contract's keys()");
}

/// Its place among the plan's inputs.
template <Scheme S>
size_t checked_input(const Tensor<S>& tensor, const Contract& contract) {
  const std::string& name = tensor.place.port.name;
  if (tensor.plan != contract.plan) {
    reject("cannot ", running, ": the tensor \"", name,
           "\" belongs to another plan; encrypt it with ", "this plan's contract");
  }
  const auto input =
      std::ranges::find(contract.inputs, name, [](const LaidOut& each) { return each.port.name; });
  if (tensor.role != Role::input || input == contract.inputs.end())
    reject("cannot ", running, ": the tensor \"", name, "\" is none of its inputs");
  check_context(*tensor.origin.context, *contract.spec, running);
  const auto is_fresh = [&](const SharedPiece<S>& piece) {
    return !piece || piece->header.primes == contract.spec->primes.size();
  };
  if (tensor.place.layout != input->layout || tensor.place.port.packings != input->port.packings ||
      tensor.place.port.shape != input->port.shape ||
      tensor.place.port.batches != input->port.batches ||
      !std::ranges::all_of(tensor.pieces, is_fresh))
    fail(Error::Kind::damaged, "cannot ", running, ": the tensor \"", name,
         "\" is not as its contract says; get a good copy");
  return static_cast<size_t>(input - contract.inputs.begin());
}

/// Anew for each run, as a client would.
template <Scheme S>
void encrypt_hidden(const Choices& choices, const rlwe::EvaluationKeys& keys,
                    Ciphertexts<S>& inputs) {
  const Encryptor<S> encryptor(
      Access::make<PublicKey<S>>(Shared<rlwe::PublicKey>(keys.public_key)));
  for (const Array& constant : choices.hidden) {
    const LaidOut input(choices.circuit.inputs[inputs.size()], choices.circuit.layout);
    const std::vector<typename S::Value> values(constant.values().begin(), constant.values().end());
    inputs.push_back(encrypted<S>(input, input.port.shape, values, encryptor));
  }
}

[[noreturn]] void refuse_missing(const Port& input) {
  reject("cannot ", running, ": the input \"", input.name, "\" is missing");
}

}  // namespace

template <Scheme S>
Plan<S>::Plan(const Parameters<S>& parameters, Choices made, PlanId id)
    : choices(std::move(made)),
      contract(share(contract_of(Access::state(parameters), choices, id))) {}

template <class Value>
std::map<std::string, Shaped<Value>> clear_outputs(
    const Choices& choices, const std::map<std::string, std::vector<Value>>& inputs) {
  const NearestRounding rounding;
  const Circuit& circuit = choices.circuit;
  const auto given = std::span(circuit.inputs).first(choices.given_inputs());
  for (const auto& [name, values] : inputs) {
    if (std::ranges::count(given, name, &Port::name) == 0)
      reject("cannot ", running, ": \"", name, "\" is none of its inputs");
  }
  const Batches batches = batches_of(choices.graph);
  SampleCounts samples;
  std::vector<Shape> shapes;
  std::vector<Array> arrays;
  for (const Port& port : given) {
    const auto found = inputs.find(port.name);
    if (found == inputs.end()) refuse_missing(port);
    const std::string action = join("take the input \"", port.name, '"');
    const auto numbers = std::span(found->second);
    const BatchAxes& batch = batches.inputs[shapes.size()];
    shapes.push_back(shape_for(numbers.size(), port.shape, batch, action));
    samples.add(port.name, batch, shapes.back(), running);
    check_in_range(numbers, port, action);
    arrays.emplace_back(axes_of(shapes.back()), std::vector<Real>(numbers.begin(), numbers.end()));
  }
  arrays.insert(arrays.end(), choices.hidden.begin(), choices.hidden.end());
  for (const Port& port : std::span(circuit.inputs).subspan(given.size()))
    shapes.push_back(port.shape);
  arrays = run_in_clear(with_shapes(choices.graph, shapes), arrays);
  std::map<std::string, Shaped<Value>> outputs;
  for (size_t k = 0; k < arrays.size(); ++k) {
    const Port& port = circuit.outputs[k];
    auto& [shape, values] = outputs[port.name];
    shape = samples.shape_of(batches.outputs[k], port.shape);
    for (const Real x : spelled_out(arrays[k], axes_of(shape)))
      values.push_back(static_cast<Value>(x));
  }
  return outputs;
}

template std::map<std::string, Shaped<double>> clear_outputs(const Choices&,
                                                             const zinc::Plan<Ckks>::Values&);
template std::map<std::string, Shaped<std::int64_t>> clear_outputs(const Choices&,
                                                                   const zinc::Plan<Bfv>::Values&);

}  // namespace planning

template <Scheme S>
Contract<S> Plan<S>::contract() const {
  return Access::make<Contract<S>>(state_->contract);
}

template <Scheme S>
PlanCosts Plan<S>::costs() const {
  return state_->choices.costs;
}

template <Scheme S>
std::map<std::string, Tensor<S>> Plan<S>::run(const std::vector<Tensor<S>>& inputs,
                                              const EvaluationKeys<S>& keys) const {
  const NearestRounding rounding;
  const planning::Contract& contract = *state_->contract;
  const planning::Circuit& circuit = state_->choices.circuit;
  rlwe::Origin origin = rlwe::inside(keys).origin;
  planning::Ciphertexts<S> pieces(contract.inputs.size());
  std::vector<bool> is_given(pieces.size());
  planning::SampleCounts samples;
  for (const Tensor<S>& input : inputs) {
    const planning::Tensor<S>& tensor = rlwe::inside(input);
    const size_t k = planning::checked_input(tensor, contract);
    if (is_given[k])
      reject("cannot ", planning::running, ": the input \"", input.name(), "\" is given twice");
    is_given[k] = true;
    origin = rlwe::common_origin(origin, tensor.origin, planning::running);
    samples.add(input.name(), circuit.inputs[k].batches, tensor.shape, planning::running);
    pieces[k] = tensor.pieces;
  }
  for (size_t k = 0; k < pieces.size(); ++k) {
    if (!is_given[k]) planning::refuse_missing(circuit.inputs[k]);
  }
  planning::check_keys(rlwe::inside(keys), contract);
  const bool hides = contract.flooding.hides_constants;
  if (hides) planning::encrypt_hidden<S>(state_->choices, rlwe::inside(keys), pieces);

  std::vector<planning::Shape> shapes;
  for (const planning::Port& port : circuit.outputs)
    shapes.push_back(samples.shape_of(port.batches, port.shape));
  pieces = run_circuit<S>(circuit, state_->plaintexts, rlwe::inside(keys), origin, pieces, shapes);
  std::map<std::string, Tensor<S>> outputs;
  for (size_t k = 0; k < pieces.size(); ++k) {
    for (planning::SharedPiece<S>& piece : pieces[k]) {
      if (hides && piece)
        piece =
            planning::rerandomized<S>(piece, *rlwe::inside(keys).public_key, circuit.flood_bits[k]);
    }
    // The plan's own bound would tell of the constants.
    planning::Port port = circuit.outputs[k];
    port.error = contract.outputs[k].accuracy;
    outputs.emplace(port.name,
                    Access::make<Tensor<S>>(share(planning::Tensor<S>{origin,
                                                                      contract.plan,
                                                                      planning::Role::output,
                                                                      {port, circuit.layout},
                                                                      shapes[k],
                                                                      std::move(pieces[k])})));
  }
  return outputs;
}

template <Scheme S>
auto Plan<S>::run_in_clear(const Values& inputs) const -> Values {
  Values outputs;
  for (auto& [name, output] : planning::clear_outputs(state_->choices, inputs))
    outputs[name] = std::move(output.values);
  return outputs;
}

#define ZINC_INSTANTIATE(S)          \
  template struct planning::Plan<S>; \
  template class Plan<S>;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc
