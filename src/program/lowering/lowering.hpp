// Pass 9. Each node becomes instructions, with a bound on its error. Every choice on the way is
// only a guess at what is cheap: the bounds follow the instructions, and so hold whatever was
// chosen.
#pragma once

#include "src/program/lowering/forms.hpp"
#include "src/program/passes/dimensions.hpp"

namespace zinc::planning {

/// What one lowering works with.
struct Attempt {
  SchemeId scheme;
  /// Its degree, its sigma and its t. Any primes in it are those of the chain.
  ParameterSpec ring;
  Layout layout;
  /// As for Levels. BFV and BGV have their own.
  Real waterline = 0;
  /// As for Bounds.
  Real sources = 0x1p20L;
  std::optional<Bootstrapping> bootstrapping = {};
  Dividing dividing = Dividing::when_high;
  Detail detail = Detail::exact;
  /// Which of the program's ways the layout is for.
  size_t way = 0;
};

/// What became of one step.
struct Outcome {
  Real error;
  size_t level;
};

/// The error that is largest beside what it may be.
struct Load {
  Real ratio = 0;
  size_t step = 0;
};

struct Lowered {
  /// Its instructions have levels for their primes, and some may be of no use.
  Circuit circuit;
  std::vector<Register> results;
  /// By step.
  std::vector<std::optional<Outcome>> outcomes;
  /// The plan keeps its promise if the ratio is at most 1.
  Load load;
};

/// Keeps what does not depend on the waterline or the chain, from one attempt to the next.
class Lowerer {
 public:
  explicit Lowerer(Dimensioned program) : program_(std::move(program)) {}

  [[nodiscard]] const Dimensioned& program() const { return program_; }
  /// Throws OutOfReach if the chain ends too soon.
  Lowered lower(const Attempt& attempt, const Bounds& bounds, Chain& chain);

 private:
  class Pass;

  Dimensioned program_;
  std::optional<std::pair<size_t, Layout>> shaped_for_;
  std::map<std::pair<size_t, std::vector<Axes>>, MoveShape> shapes_;     // by node and sources
  std::map<std::pair<size_t, Word>, std::vector<std::int64_t>> tables_;  // by node and t
};

}  // namespace zinc::planning
