#include "src/program/layouts/layouts.hpp"

#include <bit>
#include <cmath>

#include "src/program/layouts/arranger.hpp"
#include "src/program/layouts/rough_cost.hpp"
#include "src/program/passes/operand_copies.hpp"

namespace zinc::planning {
namespace {

void add_once(std::vector<Layout>& layouts, std::optional<Layout> layout) {
  if (layout && std::ranges::count(layouts, *layout) == 0) layouts.push_back(std::move(*layout));
}

enum class Preference { largest_first, still_first, only_largest, only_still };

/// Each dimension in its turn takes all the room that is left.
Tiles tiles_by(Preference preference, const Arranger& arranger, std::span<const size_t> sizes) {
  const auto& uses = arranger.uses();
  const bool favours_still =
      preference == Preference::still_first || preference == Preference::only_still;
  std::vector<size_t> ids = arranger.order();
  std::ranges::sort(ids, std::greater(), [&](size_t id) {
    return std::tuple(favours_still && uses[id].is_still(), sizes[id], ~id);
  });
  Tiles tiles(sizes.size(), 1);
  for (const size_t id : ids) {
    const bool has_company = std::ranges::any_of(uses[id].beside, [&](const auto& others) {
      return std::ranges::any_of(others, [&](size_t other) { return tiles[other] > 1; });
    });
    const bool stays_out = preference == Preference::only_still ||
                           (preference == Preference::only_largest && has_company);
    if (uses[id].is_still() || !stays_out) tiles[id] = arranger.room_for(id, tiles);
  }
  return tiles;
}

/// Layouts for a program that has matrices. It starts from each share of the slots that the batch
/// can have, and moves bits from one dimension to another while that pays.
class Tuner {
 public:
  Tuner(const Dimensioned& program, size_t degree, size_t slots)
      : program_(program), degree_(degree), arranger_(program, slots, Matrices::by_diagonals) {
    const auto& uses = arranger_.uses();
    const bool has_strides =
        std::ranges::any_of(uses, [](const Arranger::Use& use) { return use.slides.has_value(); });
    for (size_t samples = 1;; samples *= 2) {
      Tiles tiles(uses.size(), 1);
      if (fill(tiles, samples, &Arranger::Use::is_batch) < samples) break;
      starts_.push_back({tiles});
      fill(tiles, slots, [](const Arranger::Use& use) { return !use.is_batch(); });
      for (const BatchBits batch : {BatchBits::low, BatchBits::high}) {
        if (batch == BatchBits::high && samples == 1) continue;
        starts_.push_back({tiles, batch});
        if (has_strides) starts_.push_back({tiles, batch, Strides::kept});
      }
    }
  }

  void add_starts(std::vector<Layout>& layouts) const {
    for (const Choice& start : starts_) add_once(layouts, layout_of(start));
  }

  void add_best(std::vector<Layout>& layouts) {
    constexpr size_t most_tuned = 3;
    std::vector<Choice> best = starts_;
    for (Choice& each : best) weigh(each);
    std::ranges::stable_sort(best, {}, &Choice::cost);
    best.resize(std::min(best.size(), most_tuned));
    for (Choice& each : best) tune(each);
    std::ranges::stable_sort(best, {}, &Choice::cost);
    for (const Choice& each : best) {
      if (each.cost <= 1.5 * best[0].cost) add_once(layouts, layout_of(each));
    }
  }

 private:
  struct Choice {
    Tiles tiles;
    BatchBits batch = BatchBits::low;
    Strides strides = Strides::closed_up;
    double cost = HUGE_VAL;
  };

  [[nodiscard]] std::optional<Layout> layout_of(const Choice& choice) const {
    return arranger_.layout(choice.tiles, choice.batch, choice.strides);
  }

  /// No tile gets more than `most`. Returns the largest.
  size_t fill(Tiles& tiles, size_t most,
              const std::function<bool(const Arranger::Use&)>& takes) const {
    size_t largest = 1;
    for (const size_t id : arranger_.order()) {
      if (!takes(arranger_.uses()[id])) continue;
      tiles[id] = std::min(most, arranger_.room_for(id, tiles));
      largest = std::max(largest, tiles[id]);
    }
    return largest;
  }

  void weigh(Choice& choice) {
    const std::optional<Layout> layout = layout_of(choice);
    choice.cost = layout ? rough_cost(program_.graph, *layout, degree_) : HUGE_VAL;
    weighed_nodes_ += program_.graph.nodes.size();
  }

  /// Takes the change if it is cheaper. A long program gets fewer tries.
  bool improves(Choice& choice, const Tiles& tiles) {
    constexpr size_t most_weighed_nodes = 50000;
    if (tiles == choice.tiles || weighed_nodes_ > most_weighed_nodes) return false;
    Choice changed{tiles, choice.batch, choice.strides};
    weigh(changed);
    if (!(changed.cost < 0.999 * choice.cost)) return false;
    choice = std::move(changed);
    return true;
  }

  /// One dimension gives up a bit or all of them, and one beside it may take those.
  bool improves_by_giving(Choice& choice, size_t id) {
    for (const size_t tile : {choice.tiles[id] / 2, size_t{1}}) {
      Tiles tiles = choice.tiles;
      tiles[id] = tile;
      for (const size_t other : arranger_.order()) {
        Tiles taken = tiles;
        taken[other] = arranger_.room_for(other, tiles);
        if (other != id && taken[other] > arranger_.room_for(other, choice.tiles) &&
            improves(choice, taken))
          return true;
      }
      if (improves(choice, tiles)) return true;
      if (tile == 1) break;
    }
    return false;
  }

  void tune(Choice& choice) {
    for (bool goes_on = true; std::exchange(goes_on, false);) {
      for (const size_t id : arranger_.order()) {
        Tiles doubled = choice.tiles;
        doubled[id] = std::min(2 * doubled[id], arranger_.room_for(id, doubled));
        goes_on |=
            improves(choice, doubled) || (choice.tiles[id] > 1 && improves_by_giving(choice, id));
      }
    }
  }

  const Dimensioned& program_;
  size_t degree_;
  Arranger arranger_;
  std::vector<Choice> starts_;
  size_t weighed_nodes_ = 0;
};

bool has_matrix(const Graph& graph) {
  return std::ranges::any_of(graph.nodes, [&](const Node& node) {
    return is_matrix(graph, node) || multiplies_matrices(graph, node);
  });
}

}  // namespace

std::vector<Layout> layouts_for(const Dimensioned& program, size_t degree, size_t slots) {
  const Arranger arranger(program, slots, Matrices::spread_out);
  std::vector<Layout> layouts;
  for (const Preference preference : {Preference::largest_first, Preference::still_first,
                                      Preference::only_largest, Preference::only_still})
    add_once(layouts, arranger.layout(tiles_by(preference, arranger, program.sizes)));
  if (has_matrix(program.graph)) Tuner(program, degree, slots).add_best(layouts);
  return layouts;
}

std::vector<Layout> all_kinds_of_layout(const Dimensioned& program, size_t degree, size_t slots) {
  std::vector<Layout> layouts = layouts_for(program, degree, slots);
  Tuner(program, degree, slots).add_starts(layouts);
  return layouts;
}

}  // namespace zinc::planning
