#include "src/program/search/costs.hpp"

#include <cmath>

#include "ntt/cache_room.hpp"
#include "ntt/kernels.hpp"
#include "src/circuits/linear/linear_map.hpp"
#include "src/program/run/plaintexts.hpp"
#include "src/rlwe/parameters/bootstrap_plan.hpp"

namespace zinc::planning {
namespace {

using Kind = Instruction::Kind;

double as_double(size_t n) { return static_cast<double>(n); }

/// The pieces of a weight or an addend that are plaintexts, and not numbers.
double plaintexts_of(const Layout& layout, const Array& array, const Mask& mask) {
  const Axes axes = joined(array.axes(), mask.padding);
  double numbers = layout.bits(array.axes()) != 0 || mask.bits != 0 ? 0 : 1;
  for (const Axis axis : mask.padding)
    numbers *= 1 - 1 / as_double(layout.dimensions[axis.id].pieces());
  return as_double(layout.pieces(axes)) * (1 - numbers);
}

double plaintexts_of(const Layout& layout, const Instruction& own) {
  if (own.kind != Kind::sum) return 0;
  double count = own.addend.is(0) ? 0 : plaintexts_of(layout, own.addend, own.addend_mask);
  for (const Term& term : own.terms) count += plaintexts_of(layout, term.weight, own.weight_mask);
  return count;
}

/// Of one piece of a move.
double switches_of(const MoveShape& shape) {
  const auto offsets = as_double(std::min(shape.offsets.size(), shape.most_diagonals));
  return shape.has_key_for_each_offset() ? offsets : std::min(2 * offsets, 6 * std::sqrt(offsets));
}

/// About the baby and giant steps of one piece. A LinearMap holds all their results at a time.
size_t held_steps(const MoveShape& shape) {
  if (shape.has_key_for_each_offset()) return 1;
  std::pair least{SIZE_MAX, SIZE_MAX};
  for (size_t count = 1; count <= shape.period; count *= 2) {
    std::vector<bool> is_baby(count);
    std::vector<bool> is_giant(shape.period / count);
    for (const size_t offset : shape.offsets)
      is_baby[offset % count] = is_giant[offset % shape.period / count] = true;
    const auto babies = static_cast<size_t>(std::ranges::count(is_baby, true));
    const auto giants = static_cast<size_t>(std::ranges::count(is_giant, true));
    least = std::min(least, {circuits::rotation_cost(babies, giants, 1), babies + giants});
  }
  return least.second;
}

struct Peak {
  double now = 0;
  double most = 0;

  void add(double taken, double then_freed) {
    most = std::max(most, now + taken);
    now += taken - then_freed;
  }
};

/// In seconds, for rows of N words. These are the times of a recent core with AVX2.
class Timer {
 public:
  Timer(SchemeId scheme, const ParameterSpec& spec)
      : scheme_(scheme),
        spec_(spec),
        pass_(0.4e-9 * as_double(spec.degree) + 1e-7),
        transform_(0.15e-9 * as_double(spec.degree) * std::log2(as_double(spec.degree)) + 1e-7),
        rows_{0} {
    for (const Word q : spec.primes) rows_.push_back(rows_.back() + weight_of(q));
    for (const Word q : spec.special_primes) special_rows_ += weight_of(q);
  }

  [[nodiscard]] double encoding(size_t primes) const { return (rows_[primes] + 6) * transform_; }
  [[nodiscard]] double key() const {
    return digits(spec_.primes.size()) * (rows_.back() + special_rows_) * 3 * transform_;
  }

  [[nodiscard]] double piece(const Circuit& circuit, const Instruction& own,
                             size_t from_parts) const {
    const double rows = rows_[own.primes];
    const size_t from = own.terms.empty() ? 0 : circuit.instructions[own.terms[0].first].primes;
    switch (own.kind) {
      case Kind::sum:
        return as_double(circuit.layout.pieces(own.folded)) * sum(circuit.layout, own);
      case Kind::divide:
        return from_parts == 3 ? key_switch(from)
                               : 2 * rows_[from] * (in_ntt() * transform_ + pass_);
      case Kind::rotate_and_sum:
        return as_double(own.elements.size()) * (key_switch(from) + 4 * rows * pass_);
      case Kind::move:
        return (switches_of(*own.shape) + 1) * key_switch(from) +
               as_double(own.shape->most_diagonals) * 2 * (rows + special_rows_) * pass_;
      case Kind::bootstrap:
        // At N = 65536, a pass takes as long as this many transforms.
        return 16000 * transform_ * as_double(rlwe::BootstrapPlan(spec_).passes());
      default:
        return 0;
    }
  }

 private:
  static double weight_of(Word q) { return Modulus(q).bits() > ntt::narrow_bits ? 1.8 : 1; }
  [[nodiscard]] double in_ntt() const { return scheme_ == SchemeId::bfv ? 0 : 1; }
  [[nodiscard]] double digits(size_t primes) const {
    return as_double((primes - 1) / spec_.digit_size + 1);
  }

  [[nodiscard]] double key_switch(size_t primes) const {
    const double all = rows_[primes] + special_rows_;
    const double conversions = (rows_[primes] + 2 * special_rows_) * all / 3;
    return (digits(primes) + 2) * all * transform_ +
           (2 * digits(primes) * all + conversions) * pass_;
  }

  [[nodiscard]] double sum(const Layout& layout, const Instruction& own) const {
    const double rows = rows_[own.primes];
    double time = 2 * rows * pass_;
    for (const Term& term : own.terms) {
      time += (term.second ? 4 : 1.5) * rows * pass_ + 1e-6;
      if (in_ntt() != 0) continue;
      if (term.second) time += 7 * (2 * rows + 1) * transform_ + 4 * rows * (rows + 1) * pass_;
      if (layout.bits(term.weight.axes()) != 0) time += 4 * rows * transform_;
    }
    return time;
  }

  SchemeId scheme_;
  const ParameterSpec& spec_;
  double pass_;
  double transform_;
  std::vector<double> rows_;  // by the number of primes; a wide one counts for more
  double special_rows_ = 0;
};

}  // namespace

KeyRequest keys_for(const Circuit& circuit, const ParameterSpec& spec) {
  KeyRequest request{.relinearization = false};
  const size_t half = spec.degree / 2;
  const size_t order = std::min(half, circuit.layout.slots);
  const std::vector<size_t> parts = circuit.parts();
  std::set<size_t> steps;
  for (const Instruction& own : circuit.instructions) {
    request.relinearization |= own.kind == Kind::divide && parts[own.terms[0].first] == 3;
    request.bootstrapping |= own.kind == Kind::bootstrap;
    for (const Word g : own.elements) {
      const rlwe::Rotation rotation = rlwe::rotation_of(spec.degree, g);
      request.conjugation |= rotation.conjugates;
      steps.insert(rotation.steps);
    }
    if (own.kind != Kind::move) continue;
    for (const size_t offset : own.shape->offsets) {
      request.conjugation |= offset >= half;
      if (own.shape->has_key_for_each_offset()) steps.insert(offset % half);
    }
    for (size_t step = 1; !own.shape->has_key_for_each_offset() && step < own.shape->period;
         step *= 2)
      steps.insert(step % half);
  }
  steps.erase(0);
  for (const size_t each : steps)
    request.rotations.push_back(static_cast<int>(centred(each, order)));
  std::ranges::sort(request.rotations);
  return request;
}

Real noise_sources(const Circuit& circuit, const ParameterSpec& spec) {
  // A key switch has one for each digit, and its rounding two. No other operation has more.
  const auto of_operation = static_cast<Real>(spec.primes.size() + 8);
  Real operations = 0;
  for (const Instruction& own : circuit.instructions) {
    Real each = 1 + static_cast<Real>(own.elements.size());
    // A sum along an axis has one for each term whose noise averages out.
    for (const Term& term : own.terms)
      each += term.second          ? static_cast<Real>(circuit.layout.pieces(own.folded))
              : own.folded.empty() ? 0
                                   : 1;
    if (own.kind == Kind::move)
      each += static_cast<Real>(2 * own.shape->most_diagonals * std::bit_width(own.shape->period));
    operations += each * static_cast<Real>(circuit.layout.pieces(own.axes));
  }
  return operations * of_operation;
}

double seconds_for(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec) {
  const Timer timer(scheme, spec);
  const std::vector<size_t> parts = circuit.parts();
  double seconds = 0;
  for (const Instruction& own : circuit.instructions) {
    const size_t from_parts = own.terms.empty() ? 2 : parts[own.terms[0].first];
    seconds +=
        as_double(circuit.layout.pieces(own.axes)) * (timer.piece(circuit, own, from_parts) + 2e-6);
    const double diagonals = own.kind == Kind::move ? as_double(own.shape->diagonals) : 0;
    seconds += (plaintexts_of(circuit.layout, own) + diagonals) * timer.encoding(own.primes);
  }
  return seconds;
}

double expense_of(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec) {
  const Timer timer(scheme, spec);
  const KeyRequest request = keys_for(circuit, spec);
  const size_t keys = request.rotations.size() + (request.conjugation ? 1 : 0) +
                      (request.relinearization ? 1 : 0) +
                      (request.bootstrapping ? 4 * rlwe::BootstrapPlan(spec).key_count() : 0);
  double pieces = 0;
  for (const Instruction& own : circuit.instructions) {
    if (own.kind == Kind::input) pieces += as_double(circuit.layout.pieces(own.axes));
  }
  for (const size_t result : circuit.results)
    pieces += as_double(circuit.layout.pieces(circuit.instructions[result].axes));
  // Keys serve many runs.
  return seconds_for(circuit, scheme, spec) + 2 * pieces * timer.encoding(spec.primes.size()) +
         as_double(keys) * timer.key() / 4;
}

std::uint64_t working_memory(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec) {
  const Layout& layout = circuit.layout;
  const std::vector<size_t> parts = circuit.parts();
  const size_t specials = spec.special_primes.size();
  const auto rows_of = [&](size_t k) {
    const Instruction& own = circuit.instructions[k];
    return own.kind == Kind::input || own.kind == Kind::pick ? 0 : as_double(parts[k] * own.primes);
  };
  const auto primes_before = [&](const Instruction& own) {
    return own.terms.empty() || own.kind == Kind::sum
               ? own.primes
               : circuit.instructions[own.terms[0].first].primes;
  };
  // What an instruction needs while it works.
  const auto scratch_of = [&](const Instruction& own) -> double {
    if (own.kind == Kind::input || own.kind == Kind::pick) return 0;
    const size_t from = primes_before(own);
    const auto products = as_double(static_cast<size_t>(std::ranges::count_if(
        own.terms, [](const Term& term) { return term.second.has_value(); })));
    const double digits =
        as_double(std::min<size_t>((from + spec.digit_size - 1) / spec.digit_size, 6));
    if (own.kind == Kind::sum)
      return scheme == SchemeId::bfv ? 3 * as_double(from) * (products + 3) : 3 * as_double(from);
    if (own.kind == Kind::bootstrap)
      return 15 * as_double(spec.primes.size() + specials + spec.bootstrapping->primes.size());
    const double steps = own.kind == Kind::move ? as_double(held_steps(*own.shape)) : 0;
    return (digits / 2 + 4 + 1.5 * steps) * as_double(from + specials);
  };

  std::vector<double> scratches;
  for (const Instruction& own : circuit.instructions) scratches.push_back(scratch_of(own));

  Peak live;
  // Freed blocks stay in the cache, so each size keeps its own peak.
  std::map<size_t, Peak> by_primes;
  std::map<size_t, Peak> scratch_by_primes;
  for (const Task& task : schedule_of(circuit, 1)) {
    const Instruction& own = circuit.instructions[task.instruction];
    const double made = rows_of(task.instruction);
    const double scratch = scratches[task.instruction];
    const double replaced = task.round == 0 ? 0 : made;
    live.add(made + scratch, replaced + scratch);
    by_primes[own.primes].add(made, replaced);
    scratch_by_primes[primes_before(own)].add(scratch, scratch);
    for (const Piece piece : task.frees) {
      live.add(0, rows_of(piece.instruction));
      by_primes[circuit.instructions[piece.instruction].primes].add(0, rows_of(piece.instruction));
    }
  }
  const double row = as_double(spec.degree * sizeof(Word));
  double peak = 0;
  for (const auto& [primes, each] : by_primes) peak += each.most;
  // About half of the scratch has the same size at each level.
  double most_scratch = 0;
  for (const auto& [primes, each] : scratch_by_primes) {
    peak += each.most / 2;
    most_scratch = std::max(most_scratch, each.most);
  }
  const double cached = std::min(0.7 * as_double(usual_cache_bytes) / row,
                                 as_double(most_cached_blocks * spec.primes.size()) / 2);
  peak = std::min(peak + most_scratch / 2, live.most + cached);
  double kept = 0;
  for (const Instruction& own : circuit.instructions) {
    kept += plaintexts_of(layout, own) * as_double(own.primes + (scheme == SchemeId::ckks ? 0 : 1));
    if (own.kind != Kind::move) continue;
    const double share = std::min(1.0, 2 * as_double(own.shape->period) / as_double(spec.degree));
    kept += as_double(own.shape->diagonals) * (as_double(own.primes + specials) + 1) * share;
  }
  return static_cast<std::uint64_t>(peak * row + std::min(kept * row, as_double(most_kept_bytes)));
}

}  // namespace zinc::planning
