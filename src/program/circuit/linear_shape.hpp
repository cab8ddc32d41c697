// The work of a `linear` instruction, whatever its weights are.
#pragma once

#include "src/program/circuit/contraction.hpp"

namespace zinc::planning {

struct LinearShape {
  /// It also chooses the baby steps, and the pieces that are made together.
  LinearShape(const Contraction& contraction, size_t degree);
  /// The cheaper of those with and without Contraction::fill().
  static LinearShape best_for(Contraction contraction, size_t degree);

  bool fills;
  bool takes_whole_pieces;
  /// As a Contraction has them.
  size_t period;
  size_t unsummed_bits;
  size_t vacated_bits;

  /// For each place of the kept axes: the pieces of the source, and of the result.
  size_t inputs;
  size_t outputs;
  /// The places that have a matrix of their own.
  size_t matrices;
  /// The most inputs of one output.
  size_t reads = 1;
  size_t together = 1;

  /// The most of one output.
  size_t diagonals = 1;
  /// The offsets below this power of two are baby steps.
  size_t babies = 1;
  /// Neither counts the step 0.
  size_t baby_steps = 0;
  size_t giant_steps = 0;
  /// The offsets that need a key: each baby step, and each gap between two giant steps.
  std::vector<size_t> keyed = {};
  /// The key switches of one such step. One that swaps the rows of BFV or BGV takes two.
  size_t switches_per_step = 1;

  /// The inputs that take baby steps, counted again in each block.
  [[nodiscard]] size_t inputs_read() const {
    return ((outputs - 1) / together + 1) * std::min(inputs, together * reads);
  }

 private:
  /// In baby steps.
  [[nodiscard]] double work() const;
  void choose_steps(std::span<const size_t> all, const circuits::Cycle& cycle);
};

}  // namespace zinc::planning
