#include "src/program/circuit/contraction.hpp"

#include <set>

#include "ntt/checkpoint.hpp"

namespace zinc::planning {
namespace {

using Entries = std::vector<Contraction::Entry>;

Contraction::Entry operator+(const Contraction::Entry& a, const Contraction::Entry& b) {
  return {a.to_slot | b.to_slot, a.from_piece + b.from_piece, a.from_slot | b.from_slot,
          a.weight + b.weight};
}

/// Each sum of `start` and of one entry from each list.
void for_each_sum(std::span<const Entries> lists, const Contraction::Entry& start,
                  const std::function<void(const Contraction::Entry&)>& visit) {
  if (lists.empty()) return visit(start);
  for (const Contraction::Entry& entry : lists[0])
    for_each_sum(lists.subspan(1), start + entry, visit);
}

}  // namespace

Contraction::Contraction(const Layout& layout, Axes source, Axes weight, Axes folded,
                         std::span<const Movement> windows)
    : layout_(layout),
      source_(std::move(source)),
      weight_(std::move(weight)),
      folded_(std::move(folded)),
      windows_(windows.begin(), windows.end()),
      kept_(source_),
      plain_folded_(folded_) {
  const Axes seen = viewed(source_, windows_);
  result_ = without(joined(seen, weight_), folded_);
  plain_fresh_ = without(result_, seen);
  for (const Movement& window : windows_) {
    kept_ = without(kept_, window.from);
    plain_folded_ = without(plain_folded_, window.to);
  }
  kept_ = without(kept_, plain_folded_);
  read_bits_ = layout.bits(without(source_, kept_));
  active_bits_ = read_bits_ | layout.bits(without(result_, passive()));
  source_period_ = layout.period(source_);
  result_period_ = layout.period(result_);
}

Contraction::Contraction(const Circuit& circuit, const Instruction& instruction)
    : Contraction(circuit.layout, circuit.instructions[instruction.terms[0].first].axes,
                  instruction.terms[0].weight.axes(), instruction.folded, instruction.movements) {
  if (instruction.fills) fill();
}

void Contraction::fill() {
  result_period_ = std::max(result_period_, source_period_);
  filled_bits_ |= vacated_bits();
}

void Contraction::add_source(Entry& entry, Axis axis, size_t index) const {
  if (!has(source_, axis.id)) return;
  const Dimension& dimension = layout_.dimensions[axis.id];
  entry.from_piece += layout_.piece_stride(source_, axis.id) * (index / dimension.tile);
  entry.from_slot |= index % dimension.tile * dimension.stride;
}

auto Contraction::at_kept_pieces(const Place& place) const -> Entry {
  Entry entry;
  for (const Axis axis : kept_)
    add_source(entry, axis, place.at(axis.id) * layout_.dimensions[axis.id].tile);
  return entry;
}

bool Contraction::has_shared_slots() const {
  return std::ranges::any_of(windows_, [&](const Movement& window) {
    const auto is_in_two_windows = [&](Axis axis) {
      return stride_in(window.to, axis.id) * axis.size > window.window.value().length;
    };
    return !without(window.from, source_).empty() ||
           std::ranges::any_of(common(window.to, folded_), is_in_two_windows);
  });
}

std::vector<size_t> Contraction::block_of(size_t piece, size_t together) const {
  // Pieces that differ only along the first of these read the same sources.
  Axes fresh = plain_fresh_;
  for (const Axis axis : without(without(result_, kept_), plain_fresh_)) fresh.push_back(axis);
  const Place place = layout_.place_of(result_, piece);
  const size_t first = layout_.piece_at(fresh, place) / together * together;
  std::vector<size_t> block;
  for (size_t k = first; k < layout_.pieces(fresh) && k - first < together; ++k)
    block.push_back(layout_.piece_at(result_, layout_.place_of(fresh, k, place)));
  return block;
}

std::vector<size_t> Contraction::sources_of(std::span<const size_t> block) const {
  std::set<size_t> starts;
  std::set<Place> done;
  for (const size_t piece : block) {
    Place place = layout_.place_of(result_, piece);
    for (const Axis axis : plain_fresh_) place.erase(axis.id);
    if (!done.insert(place).second) continue;
    std::vector<Entries> lists;
    for (const Movement& window : windows_) {
      std::set<size_t> pieces;
      for (const Entry& entry : entries_of(window, place)) pieces.insert(entry.from_piece);
      Entries& list = lists.emplace_back();
      for (const size_t each : pieces) list.push_back({.from_piece = each});
    }
    for_each_sum(lists, at_kept_pieces(place),
                 [&](const Entry& entry) { starts.insert(entry.from_piece); });
  }
  if (starts.empty()) return {at_kept_pieces(layout_.place_of(result_, block[0])).from_piece};

  std::vector<size_t> sources;
  for (size_t k = 0; k < layout_.pieces(plain_folded_); ++k) {
    const size_t offset = layout_.piece_at(source_, layout_.place_of(plain_folded_, k));
    for (const size_t start : starts) sources.push_back(start + offset);
  }
  std::ranges::sort(sources);
  return sources;
}

auto Contraction::entries_of(const Movement& window, const Place& place) const -> Entries {
  checkpoint();
  // A summed axis goes through all of its elements, and any other through one piece's places.
  Axes counted = window.to;
  for (Axis& axis : counted)
    axis.size = has(folded_, axis.id) ? axis.size : layout_.dimensions[axis.id].tile;
  Entries entries;
  for (size_t k = 0; k < count(counted); ++k) {
    Entry entry;
    size_t number = 0;
    for (size_t j = 0, rest = k; j < counted.size(); rest /= counted[j++].size) {
      const size_t id = counted[j].id;
      size_t index = rest % counted[j].size;
      if (!has(folded_, id)) {
        const Dimension& dimension = layout_.dimensions[id];
        entry.to_slot |= index * dimension.stride;
        index = dimension.element_at(place.at(id) * dimension.tile + index);
      }
      number += index * stride_in(window.to, id);
      entry.weight += index * stride_in(weight_, id);
    }
    const std::optional<size_t> from = window.source_of(number);
    if (!from) continue;
    for (const Axis axis : window.from)
      add_source(entry, axis, *from / stride_in(window.from, axis.id) % axis.size);
    entries.push_back(entry);
  }
  return entries;
}

void Contraction::for_each_entry(size_t piece,
                                 const std::function<void(const Entry&)>& visit) const {
  const Place place = layout_.place_of(result_, piece);
  std::vector<Entries> lists(1);
  for_each_subset(filled_bits_, [&](size_t slot) { lists[0].push_back({slot}); });
  for (const Axis axis : joined(plain_fresh_, common(kept_, weight_))) {
    const Dimension& dimension = layout_.dimensions[axis.id];
    Entries& list = lists.emplace_back();
    for (size_t i = 0; i < dimension.tile; ++i) {
      const size_t index = dimension.element_at(place.at(axis.id) * dimension.tile + i);
      const size_t slot = i * dimension.stride;
      list.push_back(
          {slot, 0, has(kept_, axis.id) ? slot : 0, index * stride_in(weight_, axis.id)});
    }
  }
  for (const Movement& window : windows_) lists.push_back(entries_of(window, place));
  for (const Axis axis : plain_folded_) {
    Entries& list = lists.emplace_back();
    for (size_t index = 0; index < axis.size; ++index)
      add_source(list.emplace_back(Entry{.weight = index * stride_in(weight_, axis.id)}), axis,
                 index);
  }
  for_each_sum(lists, at_kept_pieces(place), visit);
}

/// The source is the same along all bits that it has no axis for, so there the entry reads the slot
/// that it writes.
std::pair<size_t, size_t> Contraction::on_diagonal(const Entry& entry, size_t degree) const {
  const size_t from = entry.from_slot | (entry.to_slot & ~read_bits_);
  const size_t offset = circuits::Cycle(degree, offset_period()).minus(from, entry.to_slot);
  if (unsummed_bits() == 0) return {offset, entry.to_slot};
  return {offset, circuits::Cycle(degree, source_period_).minus(from, offset)};
}

}  // namespace zinc::planning
