#include "src/program/lowering/emitter.hpp"

#include <bit>
#include <cmath>

#include "src/rlwe/parameters/slots.hpp"

namespace zinc::planning {
namespace {

using Kind = Instruction::Kind;

Real copies_of(size_t bits) { return std::exp2(static_cast<Real>(std::popcount(bits))); }

/// The largest sum of magnitudes.
Real absolute_total(const Array& weight, const Axes& along) {
  return largest(absolute_totals(weight, along));
}

/// All that tells it from another instruction. Nothing if that would be long.
std::optional<std::vector<Real>> fingerprint(const Instruction& instruction) {
  if (!instruction.movements.empty() || instruction.linear || !instruction.addend.is_scalar())
    return std::nullopt;
  std::vector<Real> key{instruction.addend.scalar()};
  const auto add = [&](auto... numbers) { (key.push_back(static_cast<Real>(numbers)), ...); };
  add(static_cast<int>(instruction.kind), instruction.primes, instruction.input,
      instruction.packing, instruction.weight_mask.bits, instruction.elements.size());
  for (const Word g : instruction.elements) add(g);
  for (const Axes* axes : {&instruction.axes, &instruction.folded, &instruction.weight_mask.padding,
                           &instruction.addend_mask.padding}) {
    add(axes->size());
    for (const Axis axis : *axes) add(axis.id);
  }
  for (const Term& term : instruction.terms) {
    if (!term.weight.is_scalar()) return std::nullopt;
    add(term.first, term.second.has_value(), term.second.value_or(term.first),
        term.weight.scalar());
  }
  if (!std::ranges::all_of(key, [](Real x) { return std::isfinite(x); })) return std::nullopt;
  return key;
}

}  // namespace

Register Emitter::emit(Instruction instruction, size_t parts, Bound bound) {
  Register result = restated(
      {circuit_.instructions.size(), 0, instruction.axes, instruction.primes, parts, {}}, bound);
  if (auto key = fingerprint(instruction))
    result.instruction = known_.emplace(std::move(*key), result.instruction).first->second;
  if (result.instruction == circuit_.instructions.size())
    circuit_.instructions.push_back(std::move(instruction));
  return result;
}

Register Emitter::restated(Register x, Bound bound) {
  // No modulus is this large. Below it, no product of two is infinite, and so none is a NaN.
  is_unbounded_ |= !(bound.size() < 0x1p7800L);
  x.identity = ++identities_;
  x.bound = bound;
  return x;
}

Register Emitter::input(size_t index, Packing packing, Real magnitude) {
  Port& port = circuit_.inputs[index];
  const Axes axes = port.axes_of(packing);
  port.packings.push_back(std::move(packing));
  return emit(
      {.kind = Kind::input, .axes = axes, .input = index, .packing = port.packings.size() - 1}, 2,
      bounds_.fresh(magnitude));
}

std::optional<Register> Emitter::zero_padded(const Register& x, const Axes& axes) {
  Instruction instruction = circuit_.instructions[x.instruction];
  if (instruction.kind != Kind::input || !without(axes, x.axes).empty()) return std::nullopt;
  std::vector<Packing>& packings = circuit_.inputs[instruction.input].packings;
  const Packing wanted{packings[instruction.packing].views, axes};
  instruction.packing = static_cast<size_t>(std::ranges::find(packings, wanted) - packings.begin());
  if (instruction.packing == packings.size()) packings.push_back(wanted);
  return emit(std::move(instruction), 2, x.bound);
}

std::pair<Real, size_t> Emitter::plaintexts(const Array& weight, const Axes& along,
                                            const Mask& mask) const {
  const size_t bits = layout().bits(weight.axes()) | mask.bits;
  const size_t all = bits | layout().bits(mask.padding);
  const auto pieces = static_cast<Real>(layout().pieces(along));
  // Only the last piece along a dimension has padding.
  Real whole = bits != 0 || !without(mask.padding, along).empty() ? 0 : pieces;
  for (const Axis axis : mask.padding)
    whole *= 1 - 1 / static_cast<Real>(layout().dimensions[axis.id].pieces());
  return {std::round(pieces - whole), bounds_.coefficients_for(std::bit_ceil(all + 1))};
}

Array Emitter::rounded(const Array& weight, const Mask& mask) const {
  if (scheme_ != SchemeId::ckks) return weight;
  // A plaintext's coefficients are rounded, and not its slots.
  const bool is_plaintext = layout().bits(weight.axes()) != 0 || mask.bits != 0;
  return each(
      [&](Real x) {
        return static_cast<Real>(static_cast<double>(is_plaintext ? x : std::round(x)));
      },
      weight);
}

Real Emitter::rounding_of(const Array& weight, const Axes& along, const Mask& mask) const {
  const auto [many, coefficients] = plaintexts(weight, along, mask);
  const Real numbers = layout().bits(weight.axes()) == 0 ? static_cast<Real>(count(along)) / 2 : 0;
  return numbers + many * copies_of(layout().bits(along)) * bounds_.plaintext(coefficients);
}

Real Emitter::averaged_out(const Weighted& term, const Axes& along) const {
  const auto& [weight, first, second] = term;
  if (scheme_ != SchemeId::ckks || along.empty() || !is_input(first) ||
      (second && !is_input(*second)))
    return 0;
  const Real total = absolute_total(weight, along);
  if (!(total > 0 && total < 0x1p4000L)) return 0;
  const Real spread = std::sqrt(largest(contracted(weight, weight, along))) / total;
  // The other factor's exact values are weights too, and are known before any noise is drawn.
  const auto of = [&](const Register& x) {
    return without(along, x.axes).empty() ? bounds_.averaged_out(spread, layout().pieces(along))
                                          : 0;
  };
  if (!second) return of(first);
  return of(first) * second->bound.magnitude + of(*second) * first.bound.magnitude;
}

Bound Emitter::weighted(Bound x, const Array& weight, const Axes& along, const Mask& mask,
                        Real averaged) const {
  const auto [many, coefficients] = plaintexts(weight, along, mask);
  const Real copies = copies_of(layout().bits(along));
  if (scheme_ != SchemeId::ckks) {
    // Each rotation brings the noise of all roots along, wherever the padding is.
    const Real numbers = static_cast<Real>(layout().pieces(along)) - many;
    return x * (copies * (numbers * largest(weight) + many * bounds_.plaintext(coefficients)));
  }
  // Zeros from the client have their noise too.
  Real padding = 1;
  for (const Axis axis : without(along, mask.padding)) {
    const Dimension& dimension = layout().dimensions[axis.id];
    padding *=
        static_cast<Real>(dimension.pieces() * dimension.tile) / static_cast<Real>(axis.size);
  }
  const Real total = absolute_total(weight, along);
  const Real lost = layout().bits(weight.axes()) != 0
                        ? 0
                        : largest(contracted(magnitude(rounded(weight, mask) - weight), 1, along));
  const Real encoded =
      many * copies * (bounds_.plaintext(coefficients) + Bounds::of_doubles * largest(weight));
  // Padding repeats each element once at most.
  const Real repeats = layout().bits(weight.axes()) == 0 || padding == 1
                           ? padding
                           : copies_of((size_t{1} << layout().padded(along).size()) - 1);
  // The weight itself comes from a few operations on Reals.
  const Real off = lost + 0x1p-58L * total;
  return {x.magnitude * total, x.drift * total + off * x.magnitude + off * x.drift,
          ((x.noise - averaged) * total + x.noise * off) * repeats + encoded * x.size()};
}

size_t Emitter::strays(const Axes& result, const Axes& along) const {
  // The two rows of BFV and BGV rotate apart.
  const size_t row = degree_ / 2 - 1;
  const size_t bits = layout().bits(along) & row;
  const size_t above = std::bit_ceil((layout().bits(result) & row) + 1) - 1;
  return bits & above;
}

Register Emitter::at_level(Register x, size_t level) {
  if (scheme_ != SchemeId::bfv) return x;
  while (x.level < level) x = divided(x, chain_.at(x.level, chain_.levels().at(x.level).divisor));
  return x;
}

Register Emitter::sum(Sum planned) {
  Instruction instruction{.kind = Kind::sum,
                          .axes = joined(planned.axes, planned.addend.axes()),
                          .primes = planned.level,
                          .folded = planned.along,
                          .weight_mask = planned.weight_mask};
  for (const Weighted& term : planned.terms) {
    instruction.primes =
        std::max({instruction.primes, term.first.level, term.second ? term.second->level : 0});
  }
  size_t parts = 2;
  Bound bound;
  for (Weighted& term : planned.terms) {
    const Register first = at_level(term.first, instruction.primes);
    Term& made = instruction.terms.emplace_back(
        Term{first.instruction, {}, rounded(term.weight, planned.weight_mask)});
    instruction.axes = joined(joined(instruction.axes, first.axes), term.weight.axes());
    Bound x = first.bound;
    if (term.second) {
      const Register second = at_level(*term.second, instruction.primes);
      made.second = second.instruction;
      instruction.axes = joined(instruction.axes, second.axes);
      x = bounds_.product(x, second.bound);
    }
    parts = std::max(parts, term.second ? 3 : first.parts);
    bound = bound + weighted(x, term.weight, planned.along, planned.weight_mask,
                             averaged_out(term, planned.along));
  }
  instruction.axes = without(joined(instruction.axes, planned.weight_mask.padding), planned.along);

  if (!planned.addend.is(0)) {
    instruction.addend = rounded(planned.addend, planned.addend_mask);
    instruction.addend_mask = planned.addend_mask;
    const auto [many, coefficients] = plaintexts(planned.addend, {}, planned.addend_mask);
    const Real lost = bounds_.plaintext(1) + many * bounds_.plaintext(coefficients);
    const Real size = scheme_ == SchemeId::ckks ? largest(planned.addend) : 0;
    bound = bound + Bound{size, 0x1p-52L * size, lost + many * Bounds::of_doubles * size};
  }
  const Register result = emit(std::move(instruction), parts, bound);
  const size_t bits = layout().bits(planned.along);
  if (bits == 0) return result;
  // Each slot's noise from a key switch is summed too.
  const Real switches = copies_of(bits) * (parts == 3 ? 2 : 1);
  return rotated_and_summed(relinearized(result), bits, 1,
                            bound + Bound{.noise = switches * bounds_.switching()});
}

Register Emitter::rotated_and_summed(const Register& x, size_t bits, std::ptrdiff_t direction,
                                     Bound bound) {
  Instruction instruction{Kind::rotate_and_sum, x.axes, x.level, {{x.instruction}}};
  const size_t order = std::min(layout().slots, degree_ / 2);
  for (size_t step = 1; step <= bits; step *= 2) {
    if ((bits & step) == 0) continue;
    const std::ptrdiff_t steps = direction * static_cast<std::ptrdiff_t>(step);
    instruction.elements.push_back(step == degree_ / 2
                                       ? rlwe::conjugation_element(degree_)
                                       : rlwe::rotation_element(degree_, steps, order));
  }
  Register result = emit(std::move(instruction), 2, bound);
  result.unit = x.unit;
  return result;
}

Register Emitter::relinearized(const Register& x) {
  if (x.parts == 2) return x;
  Register result =
      emit({Kind::divide, x.axes, x.level, {{x.instruction}}}, 2, bounds_.relinearized(x.bound));
  result.unit = x.unit;
  return result;
}

Register Emitter::divided(const Register& x, const Chain::Level& level) {
  return emit({Kind::divide, x.axes, x.level + 1, {{x.instruction}}}, 2,
              bounds_.divided(x.bound, x.parts, level.divisor));
}

Register Emitter::doubled_real_part(const Register& x) {
  return emit({.kind = Kind::rotate_and_sum,
               .axes = x.axes,
               .primes = x.level,
               .terms = {{x.instruction}},
               .elements = {rlwe::conjugation_element(degree_)}},
              2, {2 * x.bound.magnitude, 2 * x.bound.error(), bounds_.switching()});
}

/// Each slot gets one value times the weight, and from each copy of each diagonal its rounding.
Bound Emitter::masked(Bound x, Real weight, size_t diagonals, size_t period, size_t bits) const {
  const Real terms = copies_of(bits) * static_cast<Real>(diagonals);
  const Real plaintext = bounds_.plaintext(bounds_.coefficients_for(period));
  const Bound switches{.noise = (copies_of(bits) - 1) * bounds_.switching()};
  if (scheme_ != SchemeId::ckks) return x * (terms * plaintext) + switches;
  return x * weight + switches +
         Bound{.noise = terms * (plaintext + Bounds::of_doubles * weight) * x.size()};
}

Register Emitter::spread(const Register& x, size_t bits, Real weight) {
  Register kept = emit({.kind = Kind::sum,
                        .axes = x.axes,
                        .primes = x.level,
                        .terms = {{x.instruction, {}, weight}},
                        .weight_mask = {.bits = bits}},
                       2, {});
  kept.unit = x.unit;
  return rotated_and_summed(kept, bits, -1,
                            masked(x.bound, weight, 1, std::bit_ceil(bits + 1), bits));
}

Register Emitter::moved(std::vector<Register> sources, std::span<const Movement> movements,
                        const MoveShape& shape, Real weight) {
  Instruction instruction{.kind = shape.is_pick ? Kind::pick : Kind::move,
                          .primes = std::ranges::max(sources, {}, &Register::level).level,
                          .weight_mask = {.bits = shape.vacated},
                          .movements = {movements.begin(), movements.end()},
                          .shape = std::make_shared<const MoveShape>(shape)};
  Bound bound;
  for (size_t k = 0; k < sources.size(); ++k) {
    Register x = at_level(sources[k], instruction.primes);
    if (x.level < instruction.primes) x = sum({.terms = {{1, x}}, .level = instruction.primes});
    instruction.terms.push_back({x.instruction, {}, weight});
    instruction.axes = joined(instruction.axes, planning::moved(x.axes, movements[k]));
    bound = {std::max(bound.magnitude, x.bound.magnitude), std::max(bound.drift, x.bound.drift),
             std::max(bound.noise, x.bound.noise)};
  }
  if (shape.is_pick) return emit(std::move(instruction), sources[0].parts, bound);

  // The longest route to an offset, which may have to swap the rows too.
  const auto route =
      static_cast<Real>(shape.has_key_for_each_offset() ? (shape.period > degree_ / 2 ? 2 : 1)
                                                        : std::bit_width(shape.period));
  if (shape.has_key_for_each_offset()) instruction.babies = shape.period;
  const Real baby = shape.offsets.empty() ? 0 : route * bounds_.switching();
  // Each diagonal takes a giant step at most, and then all are divided by P.
  const Real giants = (static_cast<Real>(shape.most_diagonals) * route + 1) * bounds_.switching();
  bound = masked(bound + Bound{.noise = baby}, weight, shape.most_diagonals, shape.period,
                 shape.vacated) +
          Bound{.noise = copies_of(shape.vacated) * giants};
  const Register result = emit(std::move(instruction), 2, bound);
  return shape.vacated == 0 ? result : rotated_and_summed(result, shape.vacated, -1, bound);
}

Real Emitter::rounding_of(const Contraction& contraction, const LinearShape& shape) const {
  if (shape.takes_whole_pieces) return static_cast<Real>(count(contraction.folded())) / 2;
  return static_cast<Real>(shape.diagonals) * copies_of(shape.unsummed_bits | shape.vacated_bits) *
         bounds_.plaintext(bounds_.coefficients_for(shape.period));
}

/// With the rotations that then sum its parts, and fill the vacated slots. Those add up the noise
/// of all the slots that they reach.
Bound Emitter::by_diagonals(Bound x, Real total, Real peak, const Contraction& contraction,
                            const LinearShape& shape) const {
  const Real copies = copies_of(shape.unsummed_bits | shape.vacated_bits);
  if (shape.baby_steps != 0) x.noise += bounds_.switching();
  // The giant steps, the division by P, and those rotations.
  const Bound switches{.noise = copies * bounds_.switching() *
                                static_cast<Real>(shape.giant_steps * shape.switches_per_step + 2)};
  const Real plaintexts = rounding_of(contraction, shape);
  if (scheme_ != SchemeId::ckks) return x * plaintexts + switches;
  // Each weight comes from a few operations on Reals, and is rounded to a double.
  const Real encoded = plaintexts + 0x1p-52L * total +
                       static_cast<Real>(shape.diagonals) * copies * Bounds::of_doubles * peak;
  return x * total + Bound{.noise = encoded * x.size()} + switches;
}

Register Emitter::linear(const Register& x, const Array& weight, const Axes& along,
                         std::span<const Movement> windows) {
  const auto contraction_by = [&](const Array& own) {
    return Contraction(layout(), x.axes, own.axes(), along, windows);
  };
  // Each rounding may take an axis from the weights.
  Array stored = rounded(weight, {.bits = 1});
  if (scheme_ == SchemeId::ckks && contraction_by(stored).takes_whole_pieces())
    stored = each([](Real w) { return std::round(w); }, stored);
  const Contraction contraction = contraction_by(stored);
  const auto shape =
      std::make_shared<const LinearShape>(LinearShape::best_for(contraction, degree_));

  const Real total = absolute_total(weight, along);
  Bound bound = x.bound * total;
  if (!shape->takes_whole_pieces) {
    bound = by_diagonals(x.bound, total, contraction.has_shared_slots() ? total : largest(weight),
                         contraction, *shape);
  } else if (scheme_ == SchemeId::ckks) {
    const auto distance = [](Real a, Real b) { return std::abs(a - b); };
    const Real off = largest(summed(along, distance, stored, weight)) + 0x1p-58L * total;
    bound = bound + Bound{0, off * (x.bound.magnitude + x.bound.drift), off * x.bound.noise};
  }
  Register result = emit({.kind = Kind::linear,
                          .axes = contraction.result(),
                          .primes = x.level,
                          .terms = {{x.instruction, {}, stored}},
                          .folded = along,
                          .movements = {windows.begin(), windows.end()},
                          .babies = shape->babies,
                          .together = shape->together,
                          .fills = shape->fills,
                          .linear = shape},
                         x.parts, bound);
  if (shape->unsummed_bits != 0)
    result = rotated_and_summed(result, shape->unsummed_bits, 1, bound);
  if (shape->vacated_bits != 0) result = rotated_and_summed(result, shape->vacated_bits, -1, bound);
  return result;
}

Register Emitter::bootstrapped(const Register& x, Real error) {
  return emit({Kind::bootstrap, x.axes, 0, {{x.instruction}}}, 2, x.bound + Bound{.noise = error});
}

}  // namespace zinc::planning
