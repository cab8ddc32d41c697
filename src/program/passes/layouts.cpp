#include "src/program/passes/layouts.hpp"

#include <bit>
#include <numeric>
#include <set>

namespace zinc::planning {
namespace {

/// Which dimensions go into the slots. What is summed or moved there takes rotations, and what is
/// not there takes more ciphertexts.
enum class Preference { largest_first, still_first, only_largest, only_still };

class Arranger {
 public:
  Arranger(const Dimensioned& program, size_t slots)
      : sizes_(program.sizes), slots_(slots), uses_(sizes_.size()) {
    std::set<Axes> distinct;
    const std::vector<Node>& nodes = program.graph.nodes;
    for (size_t i = 0; i < nodes.size(); ++i) {
      distinct.insert(joined(nodes[i].axes, nodes[i].summed));
      for (const Axis axis : nodes[i].summed)
        uses_[axis.id].first_sum = std::min(uses_[axis.id].first_sum, i);
      if (nodes[i].op != Op::move) continue;
      for (const Movement& movement : nodes[i].movements) {
        for (const Axis axis : movement.from) uses_[axis.id].is_moved = true;
        for (const Axis axis : movement.to) uses_[axis.id].is_moved = true;
      }
    }
    tensors_.assign(distinct.begin(), distinct.end());
    for (const Axes& axes : tensors_) {
      for (const Axis axis : axes) uses_[axis.id].tensors.push_back(&axes);
    }
  }

  [[nodiscard]] std::optional<Layout> layout(Preference preference) const {
    Layout result{slots_};
    for (const size_t size : sizes_) result.dimensions.push_back({size});
    give_tiles(result, preference);
    give_strides(result);
    const auto is_too_large = [&](const Axes& axes) { return result.pieces(axes) > most_pieces; };
    if (std::ranges::any_of(tensors_, is_too_large)) return std::nullopt;
    return result;
  }

 private:
  struct Use {
    std::vector<const Axes*> tensors;
    size_t first_sum = SIZE_MAX;
    bool is_moved = false;

    [[nodiscard]] bool is_still() const { return first_sum == SIZE_MAX && !is_moved; }
  };

  /// The dimensions, by a key from the largest down.
  template <class Key>
  [[nodiscard]] std::vector<size_t> in_order(const Key& key) const {
    std::vector<size_t> ids(sizes_.size());
    std::iota(ids.begin(), ids.end(), 0);
    std::ranges::stable_sort(ids, std::greater(), key);
    return ids;
  }

  void give_tiles(Layout& layout, Preference preference) const {
    const bool favours_still =
        preference == Preference::still_first || preference == Preference::only_still;
    for (const size_t id : in_order([&](size_t k) {
           return std::pair(favours_still && uses_[k].is_still(), sizes_[k]);
         })) {
      size_t taken = 1;
      for (const Axes* axes : uses_[id].tensors) {
        size_t product = 1;
        for (const Axis axis : *axes) product *= layout.dimensions[axis.id].tile;
        taken = std::max(taken, product);
      }
      const bool stays_out = preference == Preference::only_still ||
                             (preference == Preference::only_largest && taken > 1);
      if (uses_[id].is_still() || !stays_out)
        layout.dimensions[id].tile = std::min(std::bit_ceil(sizes_[id]), slots_ / taken);
    }
  }

  void give_strides(Layout& layout) const {
    std::vector<size_t> fields(sizes_.size());
    for (const size_t id :
         in_order([&](size_t k) { return std::pair(uses_[k].first_sum, uses_[k].is_still()); })) {
      size_t taken = 0;
      for (const Axes* axes : uses_[id].tensors) {
        for (const Axis axis : *axes) taken |= fields[axis.id];
      }
      Dimension& dimension = layout.dimensions[id];
      dimension.stride = std::bit_ceil(taken + 1);
      if (dimension.tile * dimension.stride > slots_) dimension.stride = 1;
      while ((dimension.bits() & taken) != 0) {
        dimension.stride *= 2;
        if (dimension.tile * dimension.stride > slots_)
          dimension = {sizes_[id], dimension.tile / 2};
      }
      if (dimension.tile == 1) dimension.stride = 1;
      fields[id] = dimension.bits();
    }
  }

  const std::vector<size_t>& sizes_;
  size_t slots_;
  std::vector<Axes> tensors_;
  std::vector<Use> uses_;
};

}  // namespace

std::vector<Layout> layouts_for(const Dimensioned& program, size_t slots) {
  const Arranger arranger(program, slots);
  std::vector<Layout> layouts;
  for (const Preference preference : {Preference::largest_first, Preference::still_first,
                                      Preference::only_largest, Preference::only_still}) {
    std::optional<Layout> layout = arranger.layout(preference);
    if (layout && std::ranges::count(layouts, *layout) == 0) layouts.push_back(std::move(*layout));
  }
  return layouts;
}

}  // namespace zinc::planning
