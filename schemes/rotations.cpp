#include "schemes/rotations.hpp"

#include "src/rlwe/encryption/arithmetic.hpp"
#include "src/rlwe/keys/keygen.hpp"
#include "src/rlwe/switching/key_switching.hpp"
#include "src/rlwe/switching/route.hpp"
#include "src/rlwe/switching/summed_rotations.hpp"

namespace zinc::schemes {

template <Scheme S>
rlwe::Origin Rotations<S>::origin_of(const Value& a, std::string_view action) const {
  rlwe::Origin origin = rlwe::common_origin(a.header.origin, keys_.origin, action);
  rlwe::check_slots(context_, action);
  return origin;
}

template <Scheme S>
std::optional<size_t> Rotations<S>::switches_for(Word g) const {
  if (g == 1) return 0;
  if (keys_.galois.contains(g)) return 1;
  const auto route = rlwe::route_to(keys_, g);
  return route ? std::optional(route->size()) : std::nullopt;
}

template <Scheme S>
auto Rotations<S>::rotated(const Value& a, Word g, const rlwe::Origin& origin) const -> Value {
  Operand<F> x(a, keys_);
  if (keys_.galois.contains(g)) {
    x.rotate(g);
  } else if (g != 1) {
    const std::vector<Word> route = rlwe::route_to(keys_, g).value();
    for (const Word step : route) x.rotate(step);
  }
  return std::move(x).take(origin);
}

template <Scheme S>
auto Rotations<S>::rotated(const Value& a, std::span<const Word> elements,
                           const rlwe::Origin& origin) const -> std::vector<Value> {
  // The routes form a tree. For each element on it, the keys that lead on from there.
  const Word mask = 4 * context_.rotation_order() - 1;
  std::map<Word, std::vector<Word>> onward;
  for (const Word g : elements) {
    if (g == 1) continue;
    Word at = 1;
    for (const Word step :
         keys_.galois.contains(g) ? std::vector{g} : rlwe::route_to(keys_, g).value()) {
      if (std::ranges::count(onward[at], step) == 0) onward[at].push_back(step);
      at = at * step & mask;
    }
  }

  std::vector<std::optional<Value>> found(elements.size());
  std::vector<std::pair<Word, Operand<F>>> open;
  open.emplace_back(1, Operand<F>(a, keys_));
  while (!open.empty()) {
    const Word at = open.back().first;
    Operand<F> x = std::move(open.back().second);
    open.pop_back();
    std::vector<size_t> places;
    for (size_t k = 0; k < elements.size(); ++k) {
      if ((elements[k] & mask) == at) places.push_back(k);
    }
    const std::vector<Word>& steps = onward[at];
    if (steps.empty() && !places.empty()) {
      for (size_t k = 1; k < places.size(); ++k) found[places[k]] = *x;
      found[places[0]] = std::move(x).take();
    } else if (!steps.empty()) {
      for (const size_t k : places) found[k] = *x;
      x.relinearize();
      std::vector<Value> next = x.rotated(steps);
      for (size_t k = 0; k < steps.size(); ++k)
        open.emplace_back(at * steps[k] & mask, Operand<F>(std::move(next[k]), keys_));
    }
  }

  std::vector<Value> results;
  for (std::optional<Value>& each : found)
    results.push_back(Operand<F>(std::move(each.value()), keys_).take(origin));
  return results;
}

template <Scheme S>
void Rotations<S>::add_rotated(Value& sum, std::span<const Word> elements) const {
  const auto one_by_one = [&](Value& x) {
    for (const Word g : elements) {
      const Value term = rotated(x, g, x.header.origin);
      if (x.has_parts()) rlwe::add(x.parts, x.parts, term.parts, rlwe::Sign::plus);
      x.header = Rulebook(context_).sum(x.header, term.header);
    }
  };
  // A noise estimate counts on the integers that each rotation gives by itself.
  if constexpr (std::same_as<F, Ntt>) {
    const auto rounds = rounds_for(elements, sum.header.primes);
    if (sum.has_parts() && !context_.estimates_noise() && !rounds.empty()) {
      Value planned{sum.header};
      one_by_one(planned);
      sum = {std::move(planned.header), rlwe::with_rotations_added(keys_, sum.parts, rounds)};
      return;
    }
  }
  one_by_one(sum);
}

/// (1 + g)(1 + h) = 1 + g + h + gh, so a key for gh joins two steps.
template <Scheme S>
std::vector<std::vector<Word>> Rotations<S>::rounds_for(std::span<const Word> elements,
                                                        size_t primes) const {
  const auto has_key = [&](Word g) {
    return keys_.galois.contains(g) && keys_.galois.at(g).serves(primes);
  };
  if (!std::ranges::all_of(elements, has_key)) return {};
  std::vector<std::vector<Word>> rounds;
  for (size_t k = 0; k < elements.size(); ++k) {
    std::vector<Word>& round = rounds.emplace_back(1, elements[k]);
    if (k + 1 == elements.size()) break;
    const Word both = elements[k] * elements[k + 1] % (2 * context_.degree());
    if (has_key(both)) round.insert(round.end(), {elements[++k], both});
  }
  return rounds;
}

template <Scheme S>
void Rotations<S>::check_noise(const Value& a, size_t terms, std::string_view action) const {
  rlwe::check_switching_noise(context_, a.header.primes, a.header.scaling.scale, terms, action);
}

template <Scheme S>
Word Rotations<S>::element_for(const Value& a, int steps) const {
  const Word g = rlwe::rotation_element(context_.degree(), steps, context_.rotation_order());
  const std::optional<size_t> switches = switches_for(g);
  if (!switches) {
    fail(Error::Kind::missing_key, "cannot rotate by ", steps,
         ": the evaluator has no key for that step, and no ", rlwe::longest_route,
         " of its steps add up to it; generate the evaluation keys with .rotations = {", steps,
         "}");
  }
  check_noise(a, *switches, "rotate");
  return g;
}

template <Scheme S>
auto Rotations<S>::rotate(const Value& a, int steps) const -> Value {
  const rlwe::Origin origin = origin_of(a, "rotate");
  return rotated(a, element_for(a, steps), origin);
}

template <Scheme S>
auto Rotations<S>::rotate_many(const Value& a, std::span<const int> steps) const
    -> std::vector<Value> {
  const rlwe::Origin origin = origin_of(a, "rotate");
  std::vector<Word> elements;
  for (const int each : steps) elements.push_back(element_for(a, each));
  return rotated(a, elements, origin);
}

template <Scheme S>
auto Rotations<S>::conjugate(const Value& a) const -> Value {
  constexpr std::string_view action = Rules<S>::conjugating;
  const rlwe::Origin origin = origin_of(a, action);
  const Word g = rlwe::conjugation_element(context_.degree());
  const std::optional<size_t> switches = switches_for(g);
  if (!switches) {
    fail(Error::Kind::missing_key, "cannot ", action,
         ": the evaluator has no key for it; generate ",
         "the evaluation keys with .conjugation = true");
  }
  check_noise(a, *switches, action);
  return rotated(a, g, origin);
}

/// Adding the rotation by 1, then 2, 4, ... doubles the slots that each one has summed.
template <Scheme S>
auto Rotations<S>::sum_slots(const Value& a) const -> Value {
  const size_t n = context_.degree();
  std::vector<Word> elements;
  for (size_t steps = 1; steps < context_.rotation_order(); steps *= 2)
    elements.push_back(rlwe::rotation_element(n, static_cast<std::int64_t>(steps)));
  if (context_.slot_count() > context_.rotation_order())
    elements.push_back(rlwe::conjugation_element(n));
  const rlwe::Origin origin = origin_of(a, "sum the slots");
  // Each step doubles the slots over which the noise of all earlier key switches is summed.
  size_t terms = 0;
  for (const Word g : elements) {
    const std::optional<size_t> switches = switches_for(g);
    if (!switches) {
      fail(Error::Kind::missing_key,
           "cannot sum the slots: the evaluator lacks keys for it; generate ",
           "the evaluation keys with .sum_slots = true");
    }
    terms = 2 * terms + *switches;
  }
  check_noise(a, terms, "sum the slots");
  rules_of<S>(context_).check_sum_of_slots(a.header);

  Operand<F> linear(a, keys_);
  linear.relinearize();
  Value sum = std::move(linear).take(origin);
  add_rotated(sum, elements);
  sum.header = Rulebook::summed_over_slots(std::move(sum.header));
  return sum;
}

#define ZINC_INSTANTIATE(S) template class Rotations<S>;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc::schemes
