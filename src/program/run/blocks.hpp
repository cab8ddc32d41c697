// One block of a `linear` instruction: its matrix, encoded, and its product with the sources.
#pragma once

#include "ntt/plain_matrix.hpp"
#include "src/circuits/linear/linear_map.hpp"
#include "src/program/circuit/contraction.hpp"

namespace zinc::planning {

template <Scheme S>
class MatrixBlock {
 public:
  using Value = rlwe::Ciphertext<typename S::Form>;

  /// For these pieces of the result.
  MatrixBlock(const Context<S>& context, const Instruction& instruction,
              const Contraction& contraction, std::span<const size_t> pieces);

  /// What it takes in memory, once it has been used.
  [[nodiscard]] size_t bytes() const { return bytes_; }
  /// The sources are those of Contraction::sources_of(). It uses the threads of the keys' context.
  [[nodiscard]] std::vector<Value> apply(const rlwe::EvaluationKeys& keys,
                                         std::span<const Value* const> sources) const;

 private:
  class Entries;

  void encode_numbers(const Ring& ring, const Entries& entries);
  void encode_diagonals(const Context<S>& context, const Instruction& instruction,
                        const Contraction& contraction, const Entries& entries);
  void multiply(std::span<Value> results, std::span<const Value* const> sources) const;

  size_t outputs_;
  size_t bytes_ = 0;
  /// For whole pieces, by prime. Otherwise there is a map.
  std::vector<ntt::PlainMatrix> matrices_;
  std::optional<circuits::LinearMap<S>> map_;
};

/// What a LinearMap keeps of so many diagonals.
size_t bytes_of_diagonals(const ParameterSpec& spec, size_t primes, size_t count, size_t period);

}  // namespace zinc::planning
