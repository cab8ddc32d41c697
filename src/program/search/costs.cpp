#include "src/program/search/costs.hpp"

#include <cmath>

#include "ntt/cache_room.hpp"
#include "ntt/kernels.hpp"
#include "src/circuits/linear/linear_map.hpp"
#include "src/program/circuit/linear_shape.hpp"
#include "src/program/layouts/rough_cost.hpp"
#include "src/program/run/plaintexts.hpp"
#include "src/rlwe/estimate/noise.hpp"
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
  if (own.kind == Kind::move) return as_double(own.shape->diagonals);
  if (own.kind == Kind::linear && !own.linear->takes_whole_pieces)
    return as_double(own.linear->matrices * own.linear->outputs) * as_double(own.linear->diagonals);
  if (own.kind != Kind::sum) return 0;
  double count = own.addend.is(0) ? 0 : plaintexts_of(layout, own.addend, own.addend_mask);
  for (const Term& term : own.terms) count += plaintexts_of(layout, term.weight, own.weight_mask);
  return count;
}

/// The share of a matrix's weights that are not zero.
double density_of(const Array& weight) {
  return 1 - as_double(static_cast<size_t>(std::ranges::count(weight.values(), 0))) /
                 as_double(weight.values().size());
}

/// What an instruction's encoded constants take.
double kept_bytes(const Layout& layout, const Instruction& own, SchemeId scheme,
                  const ParameterSpec& spec) {
  const double plaintexts = plaintexts_of(layout, own);
  if (own.kind == Kind::sum)
    return plaintexts * as_double((own.primes + (scheme == SchemeId::ckks ? 0 : 1)) * spec.degree *
                                  sizeof(Word));
  if (plaintexts > 0)
    return plaintexts *
           as_double(bytes_of_diagonals(spec, own.primes, 1,
                                        own.linear ? own.linear->period : own.shape->period));
  if (!own.linear) return 0;
  return as_double(own.linear->matrices * own.linear->outputs) *
         as_double(own.linear->reads * own.primes) * density_of(own.terms[0].weight) * 10;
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
    for (const Word q : spec.primes)
      products_.push_back(products_.back() + (weight_of(q) > 1 ? 1.2 : 0.4));
    for (const Word q : spec.special_primes) special_rows_ += weight_of(q);
  }

  [[nodiscard]] double encoding(size_t primes) const { return (rows_[primes] + 6) * transform_; }
  [[nodiscard]] double key(size_t primes) const {
    return primes == 0 ? 0 : digits(primes) * (rows_[primes] + special_rows_) * 3 * transform_;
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
      case Kind::linear:
        return linear(own, from_parts);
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

  [[nodiscard]] double linear(const Instruction& own, size_t parts) const {
    const LinearShape& shape = *own.linear;
    const double rows = rows_[own.primes];
    const double reads = as_double(shape.inputs_read()) / as_double(shape.outputs);
    if (shape.takes_whole_pieces) {
      const double terms = as_double(shape.reads) * density_of(own.terms[0].weight);
      return as_double(parts) * (terms * products_[own.primes] + 2 * (reads + 1) * rows) * pass_;
    }
    const double all = rows + special_rows_;
    const double share = std::min(1.0, 2 * as_double(shape.period) / as_double(spec_.degree));
    // Each input adds to the sum of each giant step, in memory.
    const auto sums = as_double(std::min(shape.diagonals, shape.reads * (shape.giant_steps + 1)));
    const double of_input = shape.baby_steps == 0
                                ? 2 * all * pass_ + (1 - in_ntt()) * 2 * rows * transform_
                                : key_switch(own.primes) / 2 + as_double(shape.baby_steps) *
                                                                   (2 * digits(own.primes) + 1) *
                                                                   all * pass_;
    return reads * of_input +
           (as_double(shape.diagonals) * (1.6 + share) + 2 * sums) * all * pass_ +
           (as_double(shape.giant_steps * shape.switches_per_step) + 0.5) * key_switch(own.primes);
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
  std::vector<double> rows_;         // by the number of primes; a wide one counts for more
  std::vector<double> products_{0};  // the same for one term of a matrix's product, in passes
  double special_rows_ = 0;
};

struct Times {
  double each_run = 0;
  /// For the constants that it keeps.
  double first_run = 0;
};

Times times_of(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec) {
  const Layout& layout = circuit.layout;
  const Timer timer(scheme, spec);
  const std::vector<size_t> parts = circuit.parts();
  Times times;
  double room = as_double(most_kept_bytes);
  for (const Instruction& own : circuit.instructions) {
    const size_t from_parts = own.terms.empty() ? 2 : parts[own.terms[0].first];
    const double pieces = as_double(layout.pieces(own.axes));
    times.each_run += pieces * (timer.piece(circuit, own, from_parts) + 2e-6);
    const double encoding = plaintexts_of(layout, own) * timer.encoding(own.primes);
    if (encoding == 0) continue;
    const double bytes = kept_bytes(layout, own, scheme, spec);
    const double kept = std::min(1.0, room / bytes);
    room -= kept * bytes;
    Axes varying = own.addend.axes();
    for (const Term& term : own.terms) varying = joined(varying, term.weight.axes());
    for (const Movement& movement : own.movements)
      varying.insert(varying.end(), movement.to.begin(), movement.to.end());
    times.first_run += kept * encoding;
    times.each_run += (1 - kept) * encoding * as_double(layout.pieces(without(own.axes, varying)));
  }
  return times;
}

}  // namespace

KeyRequest keys_for(const Circuit& circuit, const ParameterSpec& spec) {
  const size_t half = spec.degree / 2;
  const size_t order = std::min(half, circuit.layout.slots);
  const std::vector<size_t> parts = circuit.parts();
  KeyRequest request;
  KeyRequest::Limits& limits = request.most_primes;
  const auto reach = [](size_t& limit, size_t primes) { limit = std::max(limit, primes); };
  for (const Instruction& own : circuit.instructions) {
    // As a Cycle of all slots has it.
    const auto rotate_by = [&](size_t offset) {
      if (offset >= half) reach(limits.conjugation, own.primes);
      if (offset % half != 0)
        reach(limits.rotations[static_cast<int>(centred(offset % half, order))], own.primes);
    };
    if (own.kind == Kind::divide && parts[own.terms[0].first] == 3)
      reach(limits.relinearization, circuit.instructions[own.terms[0].first].primes);
    request.bootstrapping |= own.kind == Kind::bootstrap;
    for (const Word g : own.elements) {
      const rlwe::Rotation rotation = rlwe::rotation_of(spec.degree, g);
      rotate_by(rotation.steps + (rotation.conjugates ? half : 0));
    }
    if (own.linear) std::ranges::for_each(own.linear->keyed, rotate_by);
    if (own.kind != Kind::move) continue;
    const bool has_each = own.shape->has_key_for_each_offset();
    for (const size_t offset : own.shape->offsets)
      rotate_by(has_each ? offset : offset / half * half);
    for (size_t step = 1; !has_each && step < std::min(own.shape->period, half); step *= 2)
      rotate_by(step);
  }
  for (const auto& [steps, primes] : limits.rotations) request.rotations.push_back(steps);
  request.conjugation = limits.conjugation != 0;
  request.relinearization = limits.relinearization != 0;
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
    if (own.linear)
      each += static_cast<Real>(own.linear->reads * own.linear->baby_steps +
                                2 * own.linear->giant_steps);
    operations += each * static_cast<Real>(circuit.layout.pieces(own.axes));
  }
  return operations * of_operation;
}

double seconds_for(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec) {
  const Times times = times_of(circuit, scheme, spec);
  return times.each_run + times.first_run;
}

double expense_of(const Circuit& circuit, SchemeId scheme, const ParameterSpec& spec) {
  const Timer timer(scheme, spec);
  const KeyRequest request = keys_for(circuit, spec);
  const KeyRequest::Limits& limits = request.most_primes;
  double keys = timer.key(limits.conjugation) + timer.key(limits.relinearization);
  for (const auto& [steps, primes] : limits.rotations) keys += timer.key(primes);
  if (request.bootstrapping)
    keys += 4 * as_double(rlwe::BootstrapPlan(spec).key_count()) * timer.key(spec.primes.size());
  double inputs = 0;
  for (const Port& port : circuit.inputs)
    inputs += as_double(count_ciphertexts(circuit.layout, port));
  double outputs = 0;
  for (const size_t result : circuit.results)
    outputs += as_double(circuit.layout.pieces(circuit.instructions[result].axes));
  // Keys and encoded constants serve many runs.
  const Times times = times_of(circuit, scheme, spec);
  const double seconds = times.each_run +
                         (inputs / 2 + outputs) * timer.encoding(spec.primes.size()) +
                         (times.first_run + keys) / 4;
  return with_upload(seconds,
                     (inputs + 0.01) * rlwe::log2_product(spec.primes) * as_double(spec.degree));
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
    if (own.linear && own.linear->takes_whole_pieces) return 0;
    const double steps = as_double(own.linear ? own.together * (own.linear->giant_steps + 1) +
                                                    own.linear->baby_steps / 16
                                   : own.kind == Kind::move ? held_steps(*own.shape)
                                                            : 0);
    return (digits / 2 + 4 + 1.5 * steps) * as_double(from + specials);
  };

  std::vector<double> scratches;
  for (const Instruction& own : circuit.instructions) scratches.push_back(scratch_of(own));

  Peak live;
  // Freed blocks stay in the cache, so each size keeps its own peak.
  std::map<size_t, Peak> by_primes;
  std::map<size_t, Peak> scratch_by_primes;
  std::vector<Shape> shapes;
  for (const Port& port : circuit.outputs) shapes.push_back(port.shape);
  for (const Task& task : schedule_of(circuit, shapes, 1)) {
    const Instruction& own = circuit.instructions[task.instruction];
    const double made = rows_of(task.instruction) * as_double(task.pieces.size());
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
  for (const Instruction& own : circuit.instructions) kept += kept_bytes(layout, own, scheme, spec);
  return static_cast<std::uint64_t>(peak * row + std::min(kept, as_double(most_kept_bytes)));
}

}  // namespace zinc::planning
