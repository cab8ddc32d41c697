// A plan, a contract and a tensor, for people.
#include "src/program/printing.hpp"

#include <cmath>
#include <iomanip>
#include <set>

#include "src/program/circuit/contraction.hpp"

namespace zinc {
namespace planning {

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < 0x20 || c == 0x7f; }, '?');
  return text;
}

namespace {

std::string in_quotes(const std::string& name) { return '"' + printable(name) + '"'; }
std::string two_digits(Real x) { return join(std::setprecision(2), x); }
std::string id_of(const PlanId& id) {
  return join(std::hex, std::setfill('0'), std::setw(16), id[0]);
}

std::string counted(size_t number, std::string_view noun) {
  return join(number, ' ', noun, number == 1 ? "" : "s");
}

/// To three digits, in the largest of these units that it has one of.
std::string in_units(double amount, std::initializer_list<std::string_view> units) {
  const auto* unit = units.begin();
  for (; amount >= 999.5 && unit + 1 != units.end(); ++unit) amount /= 1000;
  return join(std::setprecision(amount < 999.5 ? 3 : 6), amount, ' ', *unit);
}

std::string size_in_words(std::uint64_t bytes) {
  return in_units(static_cast<double>(bytes), {"B", "kB", "MB", "GB", "TB"});
}

std::string exact_size(std::uint64_t bytes) {
  return join(bytes, " bytes (", size_in_words(bytes), ')');
}

/// Left-aligned columns.
std::string in_columns(const Rows& rows) {
  std::vector<size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], row[j].size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (size_t j = 0; j < row.size(); ++j)
      line += "  " + row[j] + std::string(widths[j] - row[j].size(), ' ');
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

/// As in `"x" {1000, 30}, in 8 ciphertexts`.
std::string described(const std::string& name, const Shape& shape, size_t pieces) {
  return join(in_quotes(name), ' ', describe(shape), " in ", counted(pieces, "ciphertext"));
}

std::string described(const KeyRequest& keys) {
  std::string text = counted(keys.rotations.size(), "rotation");
  if (keys.conjugation) text += ", conjugation";
  if (keys.relinearization) text += ", relinearization";
  if (keys.bootstrapping) text += ", bootstrapping";
  if (keys.public_key) text += ", a public key";
  return text;
}

std::string described(const Flooding& flooding) {
  if (!flooding.is_on()) return "";
  std::string text = flooding.hides_constants ? "constants: hidden, but for their ranges\n" : "";
  if (flooding.parties != 0)
    text +=
        join("parties: ", flooding.parties, ", of which ", flooding.threshold, " can decrypt\n");
  return join(text, "floods: for ", counted(flooding.decryptions, "decryption"), ", at ",
              counted(static_cast<size_t>(flooding.statistical_bits), "statistical bit"), '\n');
}

std::string ports_of(const Contract& contract) {
  std::string text;
  for (const LaidOut& input : contract.inputs) {
    const Range& range = input.port.range;
    text += join(
        "input ",
        described(input.port.name, input.port.shape, count_ciphertexts(input.layout, input.port)),
        ", from ", describe(range),
        range.low.is_scalar() && range.high.is_scalar() ? "" : ", by column",
        input.port.batches.empty() ? "\n" : "; it may bring fewer samples\n");
  }
  for (const Promise& output : contract.outputs) {
    text += join(
        "output ", in_quotes(output.name), ' ', describe(output.shape),
        output.accuracy == 0 ? ", exact" : join(", to within ", output.accuracy),
        output.flood_bits == 0 ? "" : join(", with floods of ", output.flood_bits, " bits"), '\n');
  }
  return text + "keys: " + described(contract.keys) + '\n' + described(contract.flooding);
}

Rows steps_of(const Choices& choices) {
  const bool is_real = choices.graph.numbers == Numbers::real;
  Rows rows{{"step", "", "shape", "range", "error", "level"}};
  for (const auto& [k, range, outcome] : choices.reports) {
    const Step& step = choices.graph.steps[k];
    rows.push_back({join(k + 1), printable(step.name), describe(step.shape), describe(range)});
    if (outcome)
      rows.back().insert(rows.back().end(),
                         {is_real ? two_digits(outcome->error) : "0", join(outcome->level)});
  }
  return rows;
}

std::string assumptions_of(const Choices& choices) {
  std::string text;
  for (const Node& node : choices.graph.nodes) {
    const std::string step = "  " + printable(choices.graph.name_of(node.step));
    if (node.op == Op::assume)
      text += join(step, ": each element is from ", describe(node.given), '\n');
    if (node.op == Op::step)
      text += join(step, ": its operands differ by ", node.number, " or more\n");
    if (node.op == Op::own) text += step + ": its polynomial's error is measured, and not proven\n";
  }
  if (choices.keys.bootstrapping)
    text += "  bootstrapping: its error is measured, and not proven\n";
  return text.empty() ? "assumptions: none\n" : "assumptions:\n" + text;
}

/// Empty unless a flooded plan has a polynomial in place of a function.
std::string unhidden_of(const Choices& choices) {
  if (!choices.flooding.is_on() || choices.graph.numbers == Numbers::integer) return "";
  std::set<size_t> steps;
  for (const Node& node : choices.graph.nodes) {
    if (node.op >= Op::maximum && node.op != Op::assume) steps.insert(node.step);
  }
  std::string text;
  for (const size_t step : steps)
    text += "  " + printable(choices.graph.name_of(step)) +
            ": its polynomial's error tells of its operand\n";
  return text.empty() ? "" : "what no flood hides:\n" + text;
}

std::string costs_of(const PlanCosts& costs) {
  return join("stored keys:    ", exact_size(costs.key_bytes),
              "\nstored inputs:  ", exact_size(costs.input_bytes), ", or under the secret key ",
              exact_size(costs.secret_input_bytes),
              "\nstored outputs: ", exact_size(costs.output_bytes), "\na run: about ",
              size_in_words(costs.memory_bytes), " of memory, and roughly ",
              in_units(costs.seconds * 1e3, {"ms", "s"}), " on one thread\n");
}

std::string dimensions_in(const Axes& axes) {
  std::string text;
  for (const Axis axis : axes) text += join(text.empty() ? "d" : " d", axis.id);
  return text;
}

std::string sum_in_words(const Instruction& own) {
  const auto constant = [](const Array& a) {
    return a.is_scalar() ? join(std::setprecision(3), a.scalar())
                         : '[' + dimensions_in(a.axes()) + ']';
  };
  std::string text;
  for (const auto& [first, second, weight] : own.terms) {
    text += join(text.empty() ? "" : " + ", weight.is(1) ? "" : constant(weight) + '*', 'c', first,
                 second ? join("*c", *second) : "");
  }
  if (!own.folded.empty()) text = join("sum(", text, ", ", dimensions_in(own.folded), ')');
  if (!own.addend.is(0) || text.empty()) text += (text.empty() ? "" : " + ") + constant(own.addend);
  for (size_t at = 0; (at = text.find("+ -", at)) != std::string::npos;) text.replace(at, 3, "- ");
  return own.weight_mask == Mask() ? text : text + ", masked";
}

std::string linear_in_words(const Instruction& own, const Circuit& circuit) {
  const Axes& weight = own.terms[0].weight.axes();
  std::string text = join(own.movements.empty() ? "c" : "windows of c", own.terms[0].first);
  if (!weight.empty()) text += " times [" + dimensions_in(weight) + ']';
  if (!own.folded.empty()) text += ", summed along " + dimensions_in(own.folded);
  return Contraction(circuit, own).takes_whole_pieces() ? text : text + ", by diagonals";
}

std::string in_words(const Instruction& own, const Circuit& circuit) {
  std::string operands;
  for (const Term& term : own.terms) operands += join(operands.empty() ? "c" : ", c", term.first);
  switch (own.kind) {
    case Instruction::Kind::input:
      return "input " + in_quotes(circuit.inputs[own.input].name);
    case Instruction::Kind::sum:
      return sum_in_words(own);
    case Instruction::Kind::divide:
      return (own.primes < circuit.instructions[own.terms[0].first].primes ? "divide "
                                                                           : "relinearize ") +
             operands;
    case Instruction::Kind::rotate_and_sum:
      return join("add up ", operands, " in ", counted(own.elements.size(), "rotation"));
    case Instruction::Kind::linear:
      return linear_in_words(own, circuit);
    case Instruction::Kind::bootstrap:
      return "bootstrap " + operands;
    default:
      return (own.kind == Instruction::Kind::pick ? "pick from " : "move the slots of ") + operands;
  }
}

std::string listing_of(const Circuit& circuit) {
  Rows places{{"dimension", "size", "in one ciphertext", "slots apart"}};
  for (const Dimension& each : circuit.layout.dimensions)
    places.push_back({join('d', places.size() - 1), join(each.size), join(each.tile),
                      each.tile > 1 ? join(each.stride) : ""});
  Rows rows{{"", "ciphertexts", "primes", ""}};
  for (const Instruction& own : circuit.instructions) {
    rows.push_back({join('c', rows.size() - 1), join(circuit.layout.pieces(own.axes)),
                    join(own.primes), in_words(own, circuit)});
  }
  for (size_t k = 0; k < circuit.results.size(); ++k)
    rows[circuit.results[k] + 1].back() += ", as " + in_quotes(circuit.outputs[k].name);
  return (places.size() > 1 ? in_columns(places) : "") + in_columns(rows);
}

}  // namespace

template <Scheme S>
PrintedPlan printed(const zinc::Plan<S>& plan) {
  const Plan<S>& own = rlwe::inside(plan);
  return {join("plan ", id_of(own.contract->plan), ": ", plan.parameters(), '\n',
               ports_of(*own.contract)),
          steps_of(own.choices),
          assumptions_of(own.choices) + unhidden_of(own.choices) + costs_of(own.choices.costs)};
}

}  // namespace planning

template <Scheme S>
std::string Plan<S>::listing() const {
  return planning::listing_of(state_->choices.circuit);
}

template <Scheme S>
std::ostream& operator<<(std::ostream& out, const Plan<S>& plan) {
  const auto [before, steps, after] = planning::printed(plan);
  return out << before + planning::in_columns(steps) + after;
}

template <Scheme S>
std::ostream& operator<<(std::ostream& out, const Contract<S>& contract) {
  const planning::Contract& own = rlwe::inside(contract);
  return out << join("contract of plan ", planning::id_of(own.plan), ": ", contract.parameters(),
                     '\n', planning::ports_of(own));
}

template <Scheme S>
std::ostream& operator<<(std::ostream& out, const Tensor<S>& tensor) {
  const planning::Tensor<S>& own = rlwe::inside(tensor);
  return out << join(own.role == planning::Role::input ? "input " : "output ",
                     planning::described(own.place.port.name, own.shape, own.ciphertexts()),
                     ", of plan ", planning::id_of(own.plan), '\n');
}

#define ZINC_INSTANTIATE(S)                                               \
  template planning::PrintedPlan planning::printed(const zinc::Plan<S>&); \
  template std::string Plan<S>::listing() const;                          \
  template std::ostream& operator<<(std::ostream&, const Plan<S>&);       \
  template std::ostream& operator<<(std::ostream&, const Contract<S>&);   \
  template std::ostream& operator<<(std::ostream&, const Tensor<S>&);
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc
