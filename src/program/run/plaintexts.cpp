#include "src/program/run/plaintexts.hpp"

#include "schemes/rules.hpp"

namespace zinc::planning {

// The process's own mutex guards the maps, so that a fork never finds one half changed.

template <Scheme S>
template <class T>
std::shared_ptr<const T> Plaintexts<S>::find(const Kept<T>& kept, Key key) const {
  const std::lock_guard lock(process_mutex());
  const auto found = kept.find(key);
  return found == kept.end() ? nullptr : found->second;
}

template <Scheme S>
template <class T>
std::shared_ptr<const T> Plaintexts<S>::keep(Kept<T>& kept, Key key, std::shared_ptr<const T> made,
                                             size_t bytes) const {
  const std::lock_guard lock(process_mutex());
  if (bytes_ + bytes <= most_kept_bytes && kept.try_emplace(key, made).second) bytes_ += bytes;
  return made;
}

template <Scheme S>
std::shared_ptr<const Plain> Plaintexts<S>::plain(const rlwe::Context& context, size_t instruction,
                                                  std::optional<size_t> term,
                                                  const Place& place) const {
  using Number = typename S::Value;
  const Instruction& own = circuit_.instructions[instruction];
  const Layout& layout = circuit_.layout;
  const Array& array = term ? own.terms[*term].weight : own.addend;
  const Mask mask = layout.mask_at(term ? own.weight_mask : own.addend_mask, place);
  const auto& rules = schemes::rules_of<S>(context);
  const auto encoded = [&](const Message<S>& message) {
    // Each is the very integer that the phase is multiplied by, or that is added to it.
    auto made = std::make_shared<Plain>(Plain{term ? rules.weight(message, own.primes, {})
                                                   : rules.addend(message, own.primes, {})});
    if (term) made->multiplier = rules.multiplier(message, made->encoded);
    return made;
  };
  const auto number_of = [&](size_t element) {
    return element == Layout::nothing ? 0 : static_cast<Number>(array.values()[element]);
  };
  if (layout.bits(array.axes()) == 0 && mask == Mask())
    return encoded(number_of(layout.elements(array.axes(), place)[0]));

  const Axes padded = (term ? own.weight_mask : own.addend_mask).padding;
  const Key key{instruction, term.value_or(SIZE_MAX),
                layout.piece_at(joined(array.axes(), padded), place)};
  if (auto found = find(plains_, key)) return found;
  std::vector<Number> slots;
  for (const size_t element : layout.elements(array.axes(), place, mask))
    slots.push_back(number_of(element));
  const std::shared_ptr<Plain> made = encoded(slots);
  if (run_ == Run::real && (term || std::same_as<typename S::Form, Ntt>)) {
    made->transformed = rlwe::expand<Ntt>(made->encoded, context.ring().prefix(own.primes));
    made->encoded = {
        .primes = own.primes, .transformed = &*made->transformed, .is_real = made->encoded.is_real};
  }
  return keep<Plain>(plains_, key, made, own.primes * context.degree() * sizeof(Word));
}

template <Scheme S>
std::shared_ptr<const Plain> Plaintexts<S>::weight(const rlwe::Context& context, size_t instruction,
                                                   size_t term, const Place& place) const {
  return plain(context, instruction, term, place);
}

template <Scheme S>
std::shared_ptr<const Plain> Plaintexts<S>::addend(const rlwe::Context& context, size_t instruction,
                                                   const Place& place) const {
  return plain(context, instruction, {}, place);
}

template <Scheme S>
std::shared_ptr<const MoveMap<S>> Plaintexts<S>::map(const Context<S>& context, Piece piece) const {
  using Number = typename S::Value;
  const Instruction& own = circuit_.instructions[piece.instruction];
  const Layout& layout = circuit_.layout;
  const Axes& to = own.movements[0].to;
  const Key key{piece.instruction, 0, layout.piece_at(to, layout.place_of(own.axes, piece.index))};
  if (auto found = find(maps_, key)) return found;

  size_t period = layout.period(to);
  for (const Axes& axes : circuit_.sources_of(own)) period = std::max(period, layout.period(axes));
  const size_t degree = context.ring().degree();
  const circuits::Cycle cycle(degree, period);
  // A hop is the same for all values of these bits.
  const size_t others = (period - 1) & ~layout.bits(to) & ~own.weight_mask.bits;
  std::map<std::pair<size_t, Place>, size_t> numbers;
  std::vector<Hop> inputs;
  std::map<std::pair<size_t, size_t>, std::vector<Number>> values;  // by input and offset
  for (const Hop& hop : hops_of(circuit_, piece)) {
    const auto [input, is_new] = numbers.emplace(std::pair(hop.source, hop.from), inputs.size());
    if (is_new) inputs.push_back(hop);
    std::vector<Number>& diagonal =
        values[{input->second, cycle.minus(hop.from_slot, hop.to_slot)}];
    diagonal.resize(period);
    if (hop.is_padding) continue;
    for_each_subset(others, [&](size_t rest) {
      diagonal[hop.to_slot | rest] = static_cast<Number>(own.terms[0].weight.scalar());
    });
  }

  circuits::Diagonals<S> diagonals{1, period, period};
  for (auto& [place, diagonal] : values)
    diagonals.list.push_back({0, place.first, place.second, Message<S>(std::move(diagonal))});
  const size_t bytes =
      bytes_of_diagonals(rlwe::inside(context).spec(), own.primes, values.size(), period);
  const circuits::MapChoices choices{own.babies == 0 ? std::nullopt : std::optional(own.babies),
                                     1.0};
  return keep<MoveMap<S>>(
      maps_, key,
      std::make_shared<const MoveMap<S>>(context, std::move(diagonals), choices, std::move(inputs)),
      bytes);
}

template <Scheme S>
std::shared_ptr<const MatrixBlock<S>> Plaintexts<S>::block(const Context<S>& context,
                                                           const Task& task) const {
  const Instruction& own = circuit_.instructions[task.instruction];
  const Layout& layout = circuit_.layout;
  const Contraction contraction(circuit_, own);
  const Key key{task.instruction, 0,
                layout.piece_at(without(own.axes, contraction.passive()),
                                layout.place_of(own.axes, task.pieces[0]))};
  if (auto found = find(blocks_, key)) return found;
  const auto made = std::make_shared<const MatrixBlock<S>>(context, own, contraction, task.pieces);
  return keep(blocks_, key, made, made->bytes());
}

#define ZINC_INSTANTIATE(S) template class Plaintexts<S>;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc::planning
