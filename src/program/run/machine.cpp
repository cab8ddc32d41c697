#include "src/program/run/machine.hpp"

#include <deque>

#include "schemes/dry_run.hpp"
#include "schemes/rotations.hpp"
#include "src/bootstrap/bootstrapper.hpp"
#include "src/rlwe/keys/bootstrap_keys.hpp"
#include "src/rlwe/keys/keygen.hpp"

namespace zinc::planning {
namespace {

using schemes::Rulebook;

/// The terms of one round of a sum, by the kernel that takes them.
template <Scheme S>
class Terms {
 public:
  using F = typename S::Form;
  using Value = rlwe::Ciphertext<F>;

  Terms(const schemes::Rules<S>& rules, size_t primes)
      : rules_(rules), ring_(rules.ring().prefix(primes)) {}

  /// The operands must outlive it.
  void add(const Value& a, const Value* b, const std::shared_ptr<const Plain>& weight,
           bool is_one) {
    const auto lowered = [&](const Value& x) {
      return Rulebook::truncated(x.header, ring_.size());
    };
    const rlwe::Header x = b == nullptr ? lowered(a) : rulebook_.product(lowered(a), lowered(*b));
    const rlwe::Header term = is_one ? x : rulebook_.product(x, weight->multiplier);
    header_ = header_ ? rulebook_.sum(*header_, term) : term;
    if (!a.has_parts()) return;

    const rlwe::Parts<F>* parts = &a.parts;
    if constexpr (std::same_as<F, Ntt>) {
      if (b != nullptr && is_one) return tensors_.push_back({parts, &b->parts});
      if (b != nullptr) {
        const rlwe::Factors factors{parts, &b->parts};
        parts = &made_.emplace_back(rlwe::sum_of_tensors(ring_, std::span(&factors, 1)));
      }
      if (weight->transformed)
        return products_.push_back({&*weights_.emplace_back(weight)->transformed, parts});
    } else {
      if (b != nullptr) parts = &made_.emplace_back(rules_.tensor(a.parts, b->parts));
      if (weight->transformed) return add_made(rlwe::multiply(*parts, weight->encoded));
    }
    multiples_.push_back({parts, weight->encoded.constant});
  }

  /// With no term, it is a zero that has no mask.
  Value sum(const rlwe::Origin& origin, Run run) && {
    if (!header_)
      header_ = Rulebook::zero(rulebook_.public_encryption(origin, ring_.size(), {}, {}));
    if (run == Run::dry) return {std::move(*header_)};
    if constexpr (std::same_as<F, Ntt>) {
      if (!tensors_.empty()) add_made(rlwe::sum_of_tensors(ring_, tensors_));
      if (!products_.empty()) add_made(rlwe::sum_of_products(ring_, products_));
    }
    while (multiples_.size() > ring::RowSum::max_terms) {
      const size_t rest = multiples_.size() - ring::RowSum::max_terms;
      rlwe::Parts<F> some = rlwe::weighted_sum<F>(ring_, std::span(multiples_).subspan(rest));
      multiples_.resize(rest);
      add_made(std::move(some));
    }
    if (multiples_.size() == 1 && is_last_made_)
      return {std::move(*header_), std::move(made_.back())};
    if (!multiples_.empty()) return {std::move(*header_), rlwe::weighted_sum<F>(ring_, multiples_)};
    rlwe::Parts<F> zero;
    while (zero.size() < 2) zero.push_back(Poly<F>(ring_));
    return {std::move(*header_), std::move(zero)};
  }

 private:
  void add_made(rlwe::Parts<F> parts) {
    multiples_.push_back({&made_.emplace_back(std::move(parts)), rlwe::residues_of(1, ring_)});
    is_last_made_ = true;
  }

  const schemes::Rules<S>& rules_;
  Rulebook rulebook_{rules_.context()};
  Ring ring_;
  std::optional<rlwe::Header> header_;
  std::vector<rlwe::Factors> tensors_;
  std::vector<rlwe::PlainProduct> products_;
  std::vector<rlwe::Weighted<F>> multiples_;
  std::vector<std::shared_ptr<const Plain>> weights_;
  std::deque<rlwe::Parts<F>> made_;
  bool is_last_made_ = false;
};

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

  /// For any instruction but an input. `earlier` is what the rounds before this one gave.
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

  /// What a phase is worth is the plan's business, so each header says the same.
  [[nodiscard]] Value as_planned(Value x) const {
    return {Rulebook::as_planned(Rulebook::owned_by(std::move(x.header), origin_), 0,
                                 rules_.fresh_scaling()),
            std::move(x.parts)};
  }

 private:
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
    const auto map = plaintexts_.map(rlwe::context_of<S>(keys_.origin.context), piece);
    std::vector<Ciphertext<S>> inputs;
    for (const Hop& hop : map->inputs)
      inputs.push_back(rlwe::outside<S>(as_planned(*fetch_(source_of(circuit_, piece, hop)))));
    return std::move(map->map.apply(keys_, inputs, "run the plan")[0]);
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
      schemes::Rotations<S>(keys_).add_rotated(sum, g);
    }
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
                           const Ciphertexts<S>& inputs) {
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

  const std::vector<Task> tasks = schedule_of(circuit, threads);
  Progress progress{Progress::Task::running_plan, 0, tasks.size()};
  for (const Task& task : tasks) {
    const Instruction& own = circuit.instructions[task.instruction];
    const auto make = [&](size_t k, size_t) {
      const size_t index = task.pieces[k];
      SharedPiece<S>& piece = made[task.instruction][index];
      piece = own.kind == Instruction::Kind::input
                  ? inputs[own.input][indices[own.input].ciphertext(own.packing, index)]
                  : machine.compute({task.instruction, index}, task.round, piece);
    };
    // With few pieces, each spreads its primes over the threads.
    if (2 * task.pieces.size() > threads && task.pieces.size() > 1 &&
        own.kind != Instruction::Kind::bootstrap) {
      ring::parallel_for(threads, task.pieces.size(), make);
    } else {
      for (size_t k = 0; k < task.pieces.size(); ++k) make(k, 0);
    }
    for (const Piece piece : task.frees) made[piece.instruction][piece.index] = nullptr;
    ++progress.done;
    context.report(progress);
  }

  Ciphertexts<S> outputs;
  for (const size_t result : circuit.results) outputs.push_back(made[result]);
  return outputs;
}

template <Scheme S>
void rehearse(const Circuit& circuit, const Context<S>& context, const KeyRequest& request) {
  const rlwe::Context& inside = rlwe::inside(context);
  rlwe::EvaluationKeys keys{{Access::state(context), {}}};
  for (const Word g : rlwe::checked_elements(inside, request))
    keys.at(g) = rlwe::SwitchingKey(rlwe::MaskHash(g + 1));
  if (request.bootstrapping) keys.bootstrapping = std::make_shared<const rlwe::BootstrappingKeys>();

  std::vector<SharedPiece<S>> made;
  const Plaintexts<S> plaintexts(circuit, Run::dry);
  const Machine<S> machine(
      circuit, plaintexts, keys, keys.origin, Run::dry,
      [&](Piece piece) -> const SharedPiece<S>& { return made[piece.instruction]; });
  for (const Instruction& own : circuit.instructions) {
    const size_t index = made.size();
    if (own.kind != Instruction::Kind::input) {
      made.push_back(machine.compute({index, circuit.layout.pieces(own.axes) - 1},
                                     rounds_of(circuit, own) - 1, nullptr));
      continue;
    }
    made.push_back(std::make_shared<const rlwe::Ciphertext<typename S::Form>>(
        machine.as_planned({Rulebook(inside).public_encryption(keys.origin, own.primes, {},
                                                               rlwe::MaskHash(index + 1))})));
  }
}

#define ZINC_INSTANTIATE(S)                                                             \
  template Ciphertexts<S> run_circuit(const Circuit&, const Plaintexts<S>&,             \
                                      const rlwe::EvaluationKeys&, const rlwe::Origin&, \
                                      const Ciphertexts<S>&);                           \
  template void rehearse(const Circuit&, const Context<S>&, const KeyRequest&);
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc::planning
