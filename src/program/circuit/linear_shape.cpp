#include "src/program/circuit/linear_shape.hpp"

#include <cmath>
#include <set>

#include "ntt/checkpoint.hpp"
#include "src/circuits/linear/linear_map.hpp"
#include "src/rlwe/switching/route.hpp"

namespace zinc::planning {
namespace {

/// All sums of one offset from each of some lists.
class OffsetSums {
 public:
  OffsetSums(size_t degree, size_t period) : cycle_(degree, period), is_known_(period) {
    is_known_[0] = true;
  }

  [[nodiscard]] const circuits::Cycle& cycle() const { return cycle_; }
  [[nodiscard]] const std::vector<size_t>& offsets() const { return offsets_; }

  /// The list of 0 and this.
  void add_or_not(size_t offset) {
    for (size_t k = offsets_.size(); k-- > 0;) insert(cycle_.plus(offsets_[k], offset));
  }

  void add_one_of(const std::set<size_t>& list) {
    if (list.empty()) return;
    const std::vector<size_t> before = std::exchange(offsets_, {});
    for (const size_t each : before) is_known_[each] = false;
    for (const size_t offset : list) {
      for (size_t k = 0; k < before.size() && offsets_.size() < is_known_.size(); ++k)
        insert(cycle_.plus(before[k], offset));
    }
  }

 private:
  void insert(size_t offset) {
    if (!is_known_[offset]) offsets_.push_back(offset);
    is_known_[offset] = true;
  }

  circuits::Cycle cycle_;
  std::vector<bool> is_known_;
  std::vector<size_t> offsets_{0};
};

/// For ascending offsets.
std::vector<size_t> giant_steps_of(std::span<const size_t> offsets, size_t babies) {
  std::vector<size_t> giants{0};
  for (const size_t offset : offsets) {
    if (offset - giants.back() >= babies) giants.push_back(offset - offset % babies);
  }
  return giants;
}

/// Those that are not 0, each once.
class Steps {
 public:
  explicit Steps(size_t end) : is_known_(end) { is_known_[0] = true; }

  void add(size_t step) {
    if (!is_known_[step]) list_.push_back(step);
    is_known_[step] = true;
  }
  [[nodiscard]] const std::vector<size_t>& list() const { return list_; }

 private:
  std::vector<size_t> list_;
  std::vector<bool> is_known_;
};

}  // namespace

LinearShape::LinearShape(const Contraction& contraction, size_t degree)
    : fills(contraction.filled_bits() != 0),
      takes_whole_pieces(contraction.takes_whole_pieces()),
      period(contraction.period()),
      unsummed_bits(contraction.unsummed_bits()),
      vacated_bits(contraction.vacated_bits()),
      inputs(contraction.layout().pieces(without(contraction.source(), contraction.kept()))),
      outputs(contraction.layout().pieces(without(contraction.result(), contraction.kept()))),
      matrices(contraction.layout().pieces(without(contraction.kept(), contraction.passive()))) {
  checkpoint();
  const Layout& layout = contraction.layout();
  OffsetSums sums(degree, contraction.offset_period());
  Axes folded = contraction.folded();
  Axes fresh = without(contraction.result(), contraction.kept());
  for (const Movement& window : contraction.windows()) {
    folded = without(folded, window.to);
    fresh = without(fresh, window.to);
  }
  for (const Axis axis : folded) {
    const Dimension& dimension = layout.dimensions[axis.id];
    // A field that has the bit of the two rows does not count through in steps of one size.
    const bool has_both_rows = dimension.tile * dimension.stride == degree;
    const size_t places = has_both_rows ? dimension.tile : std::min(dimension.tile, axis.size);
    for (size_t done = 1; done < places; done *= 2)
      sums.add_or_not(std::min(done, places - done) * dimension.stride);
  }
  for (size_t bits = (layout.bits(fresh) & contraction.read_bits()) | contraction.filled_bits();
       bits != 0; bits &= bits - 1)
    sums.add_or_not(sums.cycle().minus(0, bits & (0 - bits)));

  reads = layout.pieces(folded);
  diagonals = reads * sums.offsets().size();

  for (const Movement& window : contraction.windows()) {
    const Axes own = without(window.to, contraction.folded());
    std::set<size_t> list;
    size_t most_pieces_read = 1;
    size_t most_diagonals = 1;
    for (size_t piece = 0; piece < layout.pieces(own); ++piece) {
      std::set<size_t> pieces;
      std::set<std::pair<size_t, size_t>> pairs;
      for (const auto& entry : contraction.entries_of(window, layout.place_of(own, piece))) {
        const size_t offset = contraction.on_diagonal(entry, degree).first;
        list.insert(offset);
        pieces.insert(entry.from_piece);
        pairs.emplace(entry.from_piece, offset);
      }
      most_pieces_read = std::max(most_pieces_read, pieces.size());
      most_diagonals = std::max(most_diagonals, pairs.size());
    }
    sums.add_one_of(list);
    reads *= most_pieces_read;
    diagonals = std::min(diagonals * most_diagonals, reads * contraction.offset_period());
  }

  std::vector<size_t> all = sums.offsets();
  std::ranges::sort(all);
  diagonals = std::min(diagonals, reads * all.size());
  switches_per_step = all.back() >= degree / 2 ? 2 : 1;
  choose_steps(all, sums.cycle());
}

LinearShape LinearShape::best_for(Contraction contraction, size_t degree) {
  LinearShape sparing(contraction, degree);
  if ((sparing.unsummed_bits | sparing.vacated_bits) == 0) return sparing;
  contraction.fill();
  LinearShape filling(contraction, degree);
  return filling.work() < sparing.work() ? filling : sparing;
}

/// A key serves many runs, and counts as half a baby step.
double LinearShape::work() const {
  const size_t stepping = baby_steps == 0 ? 0 : inputs_read();
  const auto later = static_cast<size_t>(std::popcount(unsummed_bits | vacated_bits));
  return static_cast<double>(circuits::rotation_cost(stepping * baby_steps,
                                                     outputs * (giant_steps + later), stepping)) +
         0.5 * static_cast<double>(keyed.size() + later) +
         0.4 * static_cast<double>(outputs * diagonals);
}

void LinearShape::choose_steps(std::span<const size_t> all, const circuits::Cycle& cycle) {
  // What a block holds at a time: its results, or else the sum of each giant step of each.
  constexpr size_t most_results = 64;
  constexpr size_t most_sums = 128;
  double least = HUGE_VAL;
  const LinearShape blank = *this;
  for (size_t count = 1; count <= cycle.rotation_order(); count *= 2) {
    const std::vector<size_t> giants = giant_steps_of(all, count);
    if (2 * giants.size() > rlwe::longest_route) continue;
    LinearShape shape = blank;
    shape.babies = count;
    shape.giant_steps = giants.size() - 1;
    const size_t most = takes_whole_pieces ? most_results : most_sums / giants.size();
    shape.together = (outputs - 1) / ((outputs - 1) / most + 1) + 1;
    Steps steps(2 * cycle.rotation_order());
    for (const size_t offset : all) steps.add(offset & (count - 1));
    shape.baby_steps = steps.list().size();
    for (size_t k = 1; k < giants.size(); ++k) steps.add(cycle.minus(giants[k], giants[k - 1]));
    shape.keyed = steps.list();

    if (const double own = shape.work(); own < least)
      std::tie(least, *this) = std::pair(own, std::move(shape));
    // From here on, the baby steps alone take longer.
    if (giants.size() == 1 ||
        static_cast<double>(steps.list().size()) > least + static_cast<double>(giants.size()))
      break;
  }
}

}  // namespace zinc::planning
