#include "src/program/layouts/arranger.hpp"

#include <bit>
#include <numeric>
#include <set>

namespace zinc::planning {

bool is_matrix(const Graph& graph, const Node& node) {
  if (node.op != Op::contract || graph.nodes[node.operands[1]].op != Op::constant) return false;
  return !node.movements.empty() || !without(node.axes, graph.nodes[node.operands[0]].axes).empty();
}

Arranger::Arranger(const Dimensioned& program, size_t slots, Matrices matrices)
    : sizes_(program.sizes), slots_(slots), uses_(sizes_.size()), order_(sizes_.size()) {
  const Graph& graph = program.graph;
  std::set<Axes> distinct;
  for (const NamedOutput& output : graph.outputs)
    distinct.insert(graph.nodes[graph.node_of(output)].axes);
  for (size_t i = 0; i < graph.nodes.size(); ++i) {
    const Node& node = graph.nodes[i];
    if (node.op == Op::constant) continue;
    const bool has_matrix = is_matrix(graph, node);
    const bool overlaps =
        has_matrix && (matrices == Matrices::by_diagonals || !node.movements.empty());
    distinct.insert(overlaps ? node.axes : joined(node.axes, node.summed));
    for (const Axis axis : node.summed)
      uses_[axis.id].first_sum = std::min(uses_[axis.id].first_sum, i);
    for (const Axis axis : has_matrix ? graph.nodes[node.operands[1]].axes : Axes())
      uses_[axis.id].is_in_matrix = true;
    note_windows(node, i);
    for (size_t k = 0; node.op == Op::move && k < node.movements.size(); ++k) {
      for (const Axis axis : node.movements[k].from) uses_[axis.id].is_moved = true;
      for (const Axis axis : node.movements[k].to) uses_[axis.id].is_moved = true;
    }
  }
  tensors_.assign(distinct.begin(), distinct.end());
  for (const Axes& axes : tensors_) {
    for (const Axis axis : axes) {
      std::vector<size_t>& others = uses_[axis.id].beside.emplace_back();
      for (const Axis other : without(axes, {axis})) others.push_back(other.id);
    }
  }
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, std::greater(), [&](size_t id) {
    const Use& use = uses_[id];
    return std::tuple(use.first_sum, use.is_batch(), use.rank, use.is_still());
  });
}

void Arranger::note_windows(const Node& node, size_t index) {
  size_t rank = 0;
  for (const Movement& movement : node.movements) {
    if (!movement.window) continue;
    ++rank;
    // An input's own windows come from axes that no tensor has.
    const Axes from = node.op == Op::input ? Axes() : movement.from;
    for (const Axis axis : from) {
      if (node.op == Op::contract)
        uses_[axis.id].first_sum = std::min(uses_[axis.id].first_sum, index);
      uses_[axis.id].rank = std::max(uses_[axis.id].rank, rank);
      if (std::ranges::count(of_images_, axis.id) == 0) of_images_.push_back(axis.id);
    }
    if (movement.count == movement.window->length) continue;
    const size_t places = movement.to.back().id;
    uses_[places].is_in_matrix = true;
    uses_[places].rank = std::max(uses_[places].rank, rank);
    if (std::ranges::count(of_images_, places) != 0) continue;
    of_images_.push_back(places);
    if (from.size() == 1) uses_[places].slides = {from[0].id, movement.window->stride};
  }
}

size_t Arranger::room_for(size_t id, const Tiles& tiles) const {
  size_t room = uses_[id].beside.empty() ? 1 : std::bit_ceil(sizes_[id]);
  for (const std::vector<size_t>& others : uses_[id].beside) {
    size_t left = slots_;
    for (const size_t other : others) left /= tiles[other];
    room = std::min(room, std::max<size_t>(left, 1));
  }
  return room;
}

/// With no wish, it goes above all that it has beside it.
void Arranger::place(size_t id, size_t wanted_stride, Layout& layout,
                     std::vector<size_t>& fields) const {
  Dimension& dimension = layout.dimensions[id];
  if (dimension.tile == 1 || fields[id] != 0) return;
  size_t taken = 0;
  for (const std::vector<size_t>& others : uses_[id].beside) {
    for (const size_t other : others) taken |= fields[other];
  }
  dimension.stride = wanted_stride != 0 ? wanted_stride : std::bit_ceil(taken + 1);
  if (dimension.tile * dimension.stride > slots_) dimension.stride = 1;
  while ((dimension.bits() & taken) != 0) {
    dimension.stride *= 2;
    if (dimension.tile * dimension.stride > slots_) dimension = {sizes_[id], dimension.tile / 2};
  }
  if (dimension.tile == 1) dimension.stride = 1;
  fields[id] = dimension.bits();
}

std::optional<Layout> Arranger::layout(const Tiles& tiles, BatchBits batch, Strides strides) const {
  Layout result{slots_};
  for (size_t id = 0; id < sizes_.size(); ++id)
    result.dimensions.push_back({sizes_[id], tiles[id]});
  std::vector<size_t> fields(sizes_.size());
  for (const size_t id : order_) {
    if (uses_[id].is_batch() && batch == BatchBits::low) place(id, 0, result, fields);
  }
  for (size_t k = 0; strides == Strides::kept && k < of_images_.size(); ++k) {
    size_t wanted = 0;
    if (const auto& slides = uses_[of_images_[k]].slides; slides && fields[slides->first] != 0 &&
                                                          slides->second <= slots_ &&
                                                          std::has_single_bit(slides->second))
      wanted = result.dimensions[slides->first].stride * slides->second;
    place(of_images_[k], wanted, result, fields);
  }
  for (const size_t id : order_) {
    if (!uses_[id].is_batch()) place(id, 0, result, fields);
  }
  for (const size_t id : order_) place(id, 0, result, fields);

  const auto is_too_large = [&](const Axes& axes) { return result.pieces(axes) > most_pieces; };
  if (std::ranges::any_of(tensors_, is_too_large)) return std::nullopt;
  return result;
}

}  // namespace zinc::planning
