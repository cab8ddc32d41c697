// The insides of a Contract, a Tensor and a Plan.
#pragma once

#include <zinc/program/plan.hpp>

#include "src/program/lowering/lowering.hpp"
#include "src/program/run/machine.hpp"

namespace zinc::planning {

/// The start of the BLAKE2b of a stored plan, without the values of its hidden constants.
using PlanId = std::array<Word, 2>;

/// What a contract says of an output.
struct Promise {
  std::string name;
  Shape shape;
  /// 0 for integers.
  Real accuracy;
  /// Only with floods: its primes, its ciphertexts for a full batch, and as in a Circuit.
  size_t primes = 0;
  size_t ciphertexts = 0;
  size_t flood_bits = 0;
};

struct Contract {
  Shared<ParameterSpec> spec;
  PlanId plan;
  KeyRequest keys;
  /// Without the hidden ones.
  std::vector<LaidOut> inputs;
  std::vector<Promise> outputs;
  Flooding flooding = {};
};

enum class Role : std::uint8_t { input, output };

template <Scheme S>
struct Tensor {
  rlwe::Origin origin;
  PlanId plan;
  Role role;
  LaidOut place;
  /// The port's, or one with fewer samples.
  Shape shape;
  /// As its PieceIndex has them. Those that it lacks are null.
  std::vector<SharedPiece<S>> pieces;

  [[nodiscard]] size_t ciphertexts() const {
    return pieces.size() - static_cast<size_t>(std::ranges::count(pieces, SharedPiece<S>()));
  }
};

/// One line of a printed plan.
struct Report {
  size_t step;
  Range range;
  /// Nothing for a constant, or for what the client packs in another way.
  std::optional<Outcome> outcome;
};

/// All of a plan that is stored.
struct Choices {
  /// For a run in the clear. Only its constants have their ranges.
  Graph graph;
  Circuit circuit;
  KeyRequest keys;
  std::vector<Report> reports;
  PlanCosts costs;
  Flooding flooding = {};
  /// The values of the last inputs, which are hidden constants.
  std::vector<Array> hidden = {};

  [[nodiscard]] size_t given_inputs() const { return circuit.inputs.size() - hidden.size(); }
};

template <Scheme S>
struct Plan {
  Plan(const Parameters<S>& parameters, Choices made, PlanId id);

  Choices choices;
  Shared<Contract> contract;
  Plaintexts<S> plaintexts{choices.circuit, Run::real};
};

template <class Value>
struct Shaped {
  Shape shape;
  std::vector<Value> values;
};

/// Plan::run_in_clear(), with the shape of each output.
template <class Value>
std::map<std::string, Shaped<Value>> clear_outputs(
    const Choices& choices, const std::map<std::string, std::vector<Value>>& inputs);

/// Throws "cannot <action>: ..." unless the message is a real list.
template <Scheme S>
std::span<const typename S::Value> numbers_of(const Message<S>& message, std::string_view action);

/// The shape of so many values: the planned one, or if it has a batch, one with fewer samples.
/// Throws "cannot <action>: ..." if they are too many or too few.
Shape shape_for(size_t values, Shape planned, const BatchAxes& batch, std::string_view action);

/// Throws "cannot <action>: ..." unless each is in its column's range.
template <class Number>
void check_in_range(std::span<const Number> values, const Port& input, std::string_view action);

/// Throws "cannot <action>: ..." unless what is made in this context is as the plan's bounds
/// expect.
void check_context(const rlwe::Context& context, const ParameterSpec& planned,
                   std::string_view action);

/// The ciphertexts of an input whose values have been checked.
template <Scheme S>
std::vector<SharedPiece<S>> encrypted(const LaidOut& input, const Shape& shape,
                                      std::span<const typename S::Value> values,
                                      const Encryptor<S>& encryptor);

/// The elements of a tensor, given the phase of each of its ciphertexts. Nothing if one is ruled
/// out by its plan. Throws "cannot <action>: ..." for an input that is not all there.
template <Scheme S>
std::optional<std::vector<typename S::Value>> decoded(
    const Tensor<S>& tensor, const rlwe::Context& context,
    const std::function<Poly<Coeff>(size_t)>& phase_of, std::string_view action);

/// A stored name may hold what a terminal would obey.
std::string printable(std::string text);

/// The value of an array of the port's for one of its elements. Those vary only by column.
inline Real of_column(const Array& array, size_t element) {
  return array.values()[array.is_scalar() ? 0 : element % array.values().size()];
}

}  // namespace zinc::planning
