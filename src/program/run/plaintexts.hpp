// A circuit's weights and addends, encoded. A plan keeps them from one run to the next.
#pragma once

#include "src/program/circuit/schedule.hpp"
#include "src/program/run/blocks.hpp"

namespace zinc::planning {

/// Past this, a plan encodes its plaintexts each time that it needs them.
inline constexpr size_t most_kept_bytes = size_t{1} << 29;

/// One piece of a weight or of an addend.
struct Plain {
  rlwe::Encoded encoded;
  schemes::Multiplier multiplier = {};
  /// What `encoded` refers to, unless it is one number or the run is dry.
  std::optional<Poly<Ntt>> transformed = {};
};

/// The linear map for one piece of a move, and one hop from each of its inputs.
template <Scheme S>
struct MoveMap {
  MoveMap(const Context<S>& context, circuits::Diagonals<S> diagonals, circuits::MapChoices choices,
          std::vector<Hop> from)
      : map(context, std::move(diagonals), choices), inputs(std::move(from)) {}

  circuits::LinearMap<S> map;
  std::vector<Hop> inputs;
};

enum class Run { real, dry };

/// Safe from many threads. Each call's context has the circuit's parameters.
template <Scheme S>
class Plaintexts {
 public:
  /// The circuit must outlive it.
  Plaintexts(const Circuit& circuit, Run run) : circuit_(circuit), run_(run) {}

  std::shared_ptr<const Plain> weight(const rlwe::Context& context, size_t instruction, size_t term,
                                      const Place& place) const;
  std::shared_ptr<const Plain> addend(const rlwe::Context& context, size_t instruction,
                                      const Place& place) const;
  std::shared_ptr<const MoveMap<S>> map(const Context<S>& context, Piece piece) const;
  std::shared_ptr<const MatrixBlock<S>> block(const Context<S>& context, const Task& task) const;

 private:
  /// The instruction, the term, and the piece.
  using Key = std::array<size_t, 3>;
  template <class T>
  using Kept = std::map<Key, std::shared_ptr<const T>>;

  template <class T>
  std::shared_ptr<const T> find(const Kept<T>& kept, Key key) const;
  template <class T>
  std::shared_ptr<const T> keep(Kept<T>& kept, Key key, std::shared_ptr<const T> made,
                                size_t bytes) const;
  /// With no term, it is the addend.
  std::shared_ptr<const Plain> plain(const rlwe::Context& context, size_t instruction,
                                     std::optional<size_t> term, const Place& place) const;

  const Circuit& circuit_;
  Run run_;
  mutable Kept<Plain> plains_;
  mutable Kept<MoveMap<S>> maps_;
  mutable Kept<MatrixBlock<S>> blocks_;
  mutable size_t bytes_ = 0;
};

}  // namespace zinc::planning
