// The matrix of a `linear` instruction: which slot of which piece each of its weights leads from,
// and to.
//
// The source keeps some axes. Along those that the weights lack too, which are passive, as a batch
// is, each place has the same matrix. The result's other axes are fresh, and may have the very bits
// that the summed ones had.
#pragma once

#include <functional>

#include "src/circuits/linear/layout.hpp"
#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

class Contraction {
 public:
  /// The layout must outlive it.
  Contraction(const Layout& layout, Axes source, Axes weight, Axes folded,
              std::span<const Movement> windows);
  Contraction(const Circuit& circuit, const Instruction& instruction);

  /// Gives it more diagonals, which write whole sums to all slots. It then has no unsummed or
  /// vacated bits, and so no rotations follow it.
  void fill();
  [[nodiscard]] size_t filled_bits() const { return filled_bits_; }

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Axes& source() const { return source_; }
  [[nodiscard]] const Axes& result() const { return result_; }
  [[nodiscard]] const Axes& folded() const { return folded_; }
  [[nodiscard]] const Axes& kept() const { return kept_; }
  [[nodiscard]] Axes passive() const { return without(kept_, weight_); }
  [[nodiscard]] const std::vector<Movement>& windows() const { return windows_; }

  /// Whether all slots of a piece have the same weight, so that it is a product of numbers and
  /// whole ciphertexts. Otherwise it goes by diagonals, as follows.
  [[nodiscard]] bool takes_whole_pieces() const { return active_bits_ == 0; }
  /// The bits of the source's axes that it does not keep.
  [[nodiscard]] size_t read_bits() const { return read_bits_; }
  /// Of the diagonals' values.
  [[nodiscard]] size_t period() const { return std::bit_ceil(active_bits_ + 1); }
  /// The offsets count modulo this: the shorter of the source's period and the result's.
  [[nodiscard]] size_t offset_period() const { return std::min(source_period_, result_period_); }
  /// Each sum is left in parts, in the slots that differ in these bits.
  [[nodiscard]] size_t unsummed_bits() const {
    return (source_period_ - 1) & ~(result_period_ - 1);
  }
  /// The result is only where these are 0.
  [[nodiscard]] size_t vacated_bits() const {
    return read_bits_ & (result_period_ - 1) & ~layout_.bits(result_) & ~filled_bits_;
  }

  /// Whether two weights of one sum may be for the same slot of the source, and so add up.
  [[nodiscard]] bool has_shared_slots() const;

  /// The result's pieces that are made with this one: `together` at most.
  [[nodiscard]] std::vector<size_t> block_of(size_t piece, size_t together) const;
  /// The source's pieces that a block may read, in ascending order. There is at least one.
  [[nodiscard]] std::vector<size_t> sources_of(std::span<const size_t> block) const;

  /// The slots have 0 in all bits that make no difference.
  struct Entry {
    size_t to_slot = 0;
    size_t from_piece = 0;
    size_t from_slot = 0;
    /// Its place in an array of the weights.
    size_t weight = 0;
  };
  void for_each_entry(size_t piece, const std::function<void(const Entry&)>& visit) const;
  /// The matrix is a product of small ones. These are the entries of one window's, at a place of
  /// the result.
  [[nodiscard]] std::vector<Entry> entries_of(const Movement& window, const Place& place) const;

  /// An entry's offset, and its slot in that diagonal.
  [[nodiscard]] std::pair<size_t, size_t> on_diagonal(const Entry& entry, size_t degree) const;
  /// The diagonal has it again in each slot that differs only in these bits.
  [[nodiscard]] size_t indifferent_bits() const {
    return (std::min(period(), result_period_) - 1) & ~active_bits_;
  }

 private:
  /// What an element's index along an axis adds to an entry.
  void add_source(Entry& entry, Axis axis, size_t index) const;
  [[nodiscard]] Entry at_kept_pieces(const Place& place) const;

  const Layout& layout_;
  Axes source_;
  Axes weight_;
  Axes folded_;
  std::vector<Movement> windows_;
  Axes kept_;
  Axes result_;
  /// Those that no window has.
  Axes plain_folded_;
  Axes plain_fresh_;
  size_t read_bits_;
  size_t active_bits_;
  size_t source_period_;
  size_t result_period_;
  size_t filled_bits_ = 0;
};

}  // namespace zinc::planning
