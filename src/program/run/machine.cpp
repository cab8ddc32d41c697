#include "src/program/run/machine.hpp"

#include "schemes/dry_run.hpp"
#include "schemes/rotations.hpp"
#include "src/bootstrap/bootstrapper.hpp"
#include "src/program/circuit/samples.hpp"
#include "src/program/run/low_bits.hpp"
#include "src/program/run/terms.hpp"
#include "src/rlwe/keys/bootstrap_keys.hpp"
#include "src/rlwe/keys/keygen.hpp"

namespace zinc::planning {
namespace {

using schemes::Rulebook;

template <Scheme S>
class Machine {
 public:
  using F = typename S::Form;
  using Value = rlwe::Ciphertext<F>;
  using Fetch = std::function<const SharedPiece<S>&(Piece)>;

  Machine(const Circuit& circuit, const Plaintexts<S>& plaintexts, const rlwe::EvaluationKeys& keys,
          const rlwe::Origin& origin, Run run, Fetch fetch)
      : circuit_(circuit),
        plaintexts_(plaintexts),
        keys_(keys),
        origin_(origin),
        run_(run),
        rules_(schemes::rules_of<S>(*keys.origin.context)),
        fetch_(std::move(fetch)) {}

  /// For any instruction but an input or a `linear` one. `earlier` is what the rounds before this
  /// one gave.
  [[nodiscard]] SharedPiece<S> compute(Piece piece, size_t round,
                                       const SharedPiece<S>& earlier) const {
    const NearestRounding rounding;
    const Instruction& own = circuit_.instructions[piece.instruction];
    if (own.kind == Instruction::Kind::pick)
      return fetch_(source_of(circuit_, piece, hops_of(circuit_, piece)[0]));
    Value value = own.kind == Instruction::Kind::sum ? sum(piece, round, earlier)
                  : own.kind == Instruction::Kind::move
                      ? move(piece)
                      : unary(own, *fetch_({own.terms[0].first, piece.index}));
    return std::make_shared<const Value>(as_planned(std::move(value)));
  }

  /// All pieces of a task of a `linear` instruction.
  [[nodiscard]] std::vector<SharedPiece<S>> compute(const Task& task) const {
    const NearestRounding rounding;
    const Instruction& own = circuit_.instructions[task.instruction];
    std::vector<const Value*> sources;
    for (const size_t index : Contraction(circuit_, own).sources_of(task.pieces))
      sources.push_back(fetch_({own.terms[0].first, index}).get());
    std::vector<SharedPiece<S>> results;
    for (Value& value :
         plaintexts_.block(context(), task)->apply(keys_.serving(own.primes), sources))
      results.push_back(std::make_shared<const Value>(as_planned(std::move(value))));
    return results;
  }

  /// What a phase is worth is the plan's business, so each header says the same.
  [[nodiscard]] Value as_planned(Value x) const {
    return {
        Rulebook::in_plan(Rulebook::owned_by(std::move(x.header), origin_), rules_.fresh_scaling()),
        std::move(x.parts)};
  }
  /// The same for an input, whose own context may have another scale.
  [[nodiscard]] SharedPiece<S> as_planned(const SharedPiece<S>& x) const {
    if (!x)
      fail(Error::Kind::damaged,
           "cannot run the plan: it reads samples that an input lacks; get a good copy");
    if (x->header.scaling == rules_.fresh_scaling()) return x;
    return std::make_shared<const Value>(as_planned(*x));
  }

  /// As an output of this port is stored.
  [[nodiscard]] SharedPiece<S> rounded(SharedPiece<S> x, const Port& port) const {
    if (!port.is_rounded()) return x;
    Value result = *x;
    for (size_t j = 0; j < 2; ++j)
      round_low_bits(result.parts[j], port.low_bits[j], rules_.context().error_factor());
    return std::make_shared<const Value>(std::move(result));
  }

 private:
  [[nodiscard]] Context<S> context() const { return rlwe::context_of<S>(keys_.origin.context); }

  [[nodiscard]] Value sum(Piece piece, size_t round, const SharedPiece<S>& earlier) const {
    const Instruction& own = circuit_.instructions[piece.instruction];
    const rlwe::Context& context = rules_.context();
    const std::vector<Place> places = places_of(circuit_, piece, round);
    Terms<S> terms(rules_, own.primes);
    if (earlier) {
      terms.add(*earlier, nullptr,
                std::make_shared<const Plain>(Plain{rules_.weight(1, own.primes, {})}), true);
    }
    for (const Place& place : places) {
      const auto operand = [&](size_t k) {
        return fetch_({k, circuit_.layout.piece_at(circuit_.instructions[k].axes, place)}).get();
      };
      const bool is_whole = circuit_.layout.mask_at(own.weight_mask, place) == Mask();
      for (size_t k = 0; k < own.terms.size(); ++k) {
        const Term& term = own.terms[k];
        terms.add(*operand(term.first), term.second ? operand(*term.second) : nullptr,
                  plaintexts_.weight(context, piece.instruction, k, place),
                  is_whole && term.weight.is(1));
      }
    }
    Value sum = std::move(terms).sum(origin_, run_);
    if (round > 0 || own.addend.is(0)) return sum;
    const auto addend = plaintexts_.addend(context, piece.instruction, places[0]);
    if (sum.has_parts()) rlwe::add_encoded(sum.parts[0], sum.parts[0], addend->encoded);
    return {Rulebook(context).sum(std::move(sum.header), addend->encoded), std::move(sum.parts)};
  }

  [[nodiscard]] Value move(Piece piece) const {
    const auto map = plaintexts_.map(context(), piece);
    std::vector<const Value*> inputs;
    for (const Hop& hop : map->inputs)
      inputs.push_back(fetch_(source_of(circuit_, piece, hop)).get());
    return std::move(
        map->map.apply(keys_.serving(inputs[0]->header.primes), inputs, "run the plan")[0]);
  }

  [[nodiscard]] Value unary(const Instruction& own, const Value& x) const {
    if (own.kind == Instruction::Kind::divide) {
      schemes::Operand<F> result(x, keys_);
      if (x.header.parts == 3) result.check_can_relinearize();
      result.divide(own.primes, x.header.scaling);
      return std::move(result).take();
    }
    if constexpr (schemes::Rules<S>::can_bootstrap) {
      if (own.kind == Instruction::Kind::bootstrap) return bootstrap::bootstrapped(keys_, x);
    }
    Value sum = x;
    for (const Word g : own.elements) {
      if (!keys_.galois.contains(g))
        fail(Error::Kind::missing_key,
             "cannot run the plan: it has not asked for a key that it needs");
    }
    schemes::Rotations<S>(keys_).add_rotated(sum, own.elements);
    return sum;
  }

  const Circuit& circuit_;
  const Plaintexts<S>& plaintexts_;
  const rlwe::EvaluationKeys& keys_;
  const rlwe::Origin& origin_;
  Run run_;
  const schemes::Rules<S>& rules_;
  Fetch fetch_;
};

}  // namespace

template <Scheme S>
Ciphertexts<S> run_circuit(const Circuit& circuit, const Plaintexts<S>& plaintexts,
                           const rlwe::EvaluationKeys& keys, const rlwe::Origin& origin,
                           const Ciphertexts<S>& inputs, std::span<const Shape> shapes) {
  const rlwe::Context& context = *keys.origin.context;
  const size_t threads = ring::usable_threads(ring::threads(context.ring()));
  std::vector<PieceIndex> indices;
  for (const Port& port : circuit.inputs) indices.emplace_back(circuit.layout, port);
  Ciphertexts<S> made;
  for (const Instruction& each : circuit.instructions)
    made.emplace_back(circuit.layout.pieces(each.axes));
  const Machine<S> machine(
      circuit, plaintexts, keys, origin, Run::real,
      [&](Piece piece) -> const SharedPiece<S>& { return made[piece.instruction][piece.index]; });

  const std::vector<Task> tasks = schedule_of(circuit, shapes, threads);
  Progress progress{Progress::Task::running_plan, 0, tasks.size()};
  for (const Task& task : tasks) {
    const Instruction& own = circuit.instructions[task.instruction];
    const auto make = [&](size_t k, size_t) {
      const size_t index = task.pieces[k];
      SharedPiece<S>& piece = made[task.instruction][index];
      piece = own.kind == Instruction::Kind::input
                  ? machine.as_planned(
                        inputs[own.input][indices[own.input].ciphertext(own.packing, index)])
                  : machine.compute({task.instruction, index}, task.round, piece);
    };
    if (own.kind == Instruction::Kind::linear) {
      for (size_t k = 0; SharedPiece<S> & piece : machine.compute(task))
        made[task.instruction][task.pieces[k++]] = std::move(piece);
    } else if (2 * task.pieces.size() > threads && task.pieces.size() > 1 &&
               own.kind != Instruction::Kind::bootstrap) {
      ring::parallel_for(threads, task.pieces.size(), make);
    } else {
      // With few pieces, each spreads its primes over the threads.
      for (size_t k = 0; k < task.pieces.size(); ++k) make(k, 0);
    }
    for (const Piece piece : task.frees) made[piece.instruction][piece.index] = nullptr;
    ++progress.done;
    context.report(progress);
  }

  Ciphertexts<S> outputs;
  for (size_t k = 0; k < circuit.results.size(); ++k) {
    std::vector<SharedPiece<S>>& pieces = outputs.emplace_back(made[circuit.results[k]]);
    if (std::ranges::count(std::span(circuit.results).subspan(k), circuit.results[k]) == 1)
      made[circuit.results[k]].clear();
    ring::parallel_for(threads, pieces.size(), [&](size_t i, size_t) {
      const bool is_wanted = has_piece(circuit.layout, circuit.outputs[k], shapes[k], {0, i});
      pieces[i] = is_wanted ? machine.rounded(std::move(pieces[i]), circuit.outputs[k]) : nullptr;
    });
  }
  return outputs;
}

template <Scheme S>
void rehearse(const Circuit& circuit, const Context<S>& context, const KeyRequest& request) {
  const rlwe::Context& inside = rlwe::inside(context);
  rlwe::EvaluationKeys keys{{Access::state(context), {}}};
  for (const auto& [g, primes] : rlwe::checked_elements(inside, request))
    keys.at(g) = rlwe::SwitchingKey(rlwe::MaskHash(g + 1), primes);
  if (request.bootstrapping) keys.bootstrapping = std::make_shared<const rlwe::BootstrappingKeys>();

  std::vector<SharedPiece<S>> made;
  const Plaintexts<S> plaintexts(circuit, Run::dry);
  const Machine<S> machine(
      circuit, plaintexts, keys, keys.origin, Run::dry,
      [&](Piece piece) -> const SharedPiece<S>& { return made[piece.instruction]; });
  for (const Instruction& own : circuit.instructions) {
    const size_t index = made.size();
    if (own.kind == Instruction::Kind::linear) {
      made.push_back(machine.compute(Task{index, {0}})[0]);
      continue;
    }
    if (own.kind != Instruction::Kind::input) {
      made.push_back(machine.compute({index, circuit.layout.pieces(own.axes) - 1},
                                     rounds_of(circuit, own) - 1, nullptr));
      continue;
    }
    made.push_back(std::make_shared<const rlwe::Ciphertext<typename S::Form>>(
        machine.as_planned(rlwe::Ciphertext<typename S::Form>{Rulebook(inside).public_encryption(
            keys.origin, own.primes, {}, rlwe::MaskHash(index + 1))})));
  }
}

#define ZINC_INSTANTIATE(S)                                                             \
  template Ciphertexts<S> run_circuit(const Circuit&, const Plaintexts<S>&,             \
                                      const rlwe::EvaluationKeys&, const rlwe::Origin&, \
                                      const Ciphertexts<S>&, std::span<const Shape>);   \
  template void rehearse(const Circuit&, const Context<S>&, const KeyRequest&);
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc::planning
