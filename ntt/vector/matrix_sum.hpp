// The sums of a MatrixSum, on vectors, over an accumulator for narrow moduli.
//
// The rows are cut into strips that fit the first-level cache together. Each strip serves every
// target before the next is read, so a row comes from memory only once.
#pragma once

#include <array>
#include <optional>

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

template <class Accumulator>
class MatrixSums {
  using L = typename Accumulator::Lanes;
  using Operand = typename Accumulator::Operand;
  static_assert(Accumulator::max_other_bits >= narrow_bits);

  static constexpr size_t strip = min_vector_length;
  /// Vectors in flight. One sum is a long chain of dependent steps.
  static constexpr size_t batch = 4;
  static constexpr size_t step = batch * L::width;

  struct Target {
    Target(const MatrixSum::Target& given, const MatrixSum& sum)
        : a(*given.modulus, sum.bits, sum.row_count), out(given.out) {
      for (size_t k = 0; k < sum.row_count; ++k)
        weights[k] = as_words<L>(Accumulator::operand(splat<L>(given.weights[k])))[0];
    }
    Accumulator a;
    Word* out;
    Word weights[MatrixSum::max_rows];  ///< The bits of an Operand's lane.
  };

 public:
  ZINC_KERNEL static void run(const MatrixSum& given, size_t start, size_t end) {
    const MatrixSum sum = given;
    std::array<std::optional<Target>, MatrixSum::max_targets> targets;
    for (size_t t = 0; t < sum.target_count; ++t) targets[t].emplace(sum.targets[t], sum);

    // Rows lie a power of two apart, so where they are they would all compete for the same sets.
    Operand copy[strip / step][MatrixSum::max_rows][batch];
    for (size_t at = start; at < end; at += strip) {
      for (size_t k = 0; k < sum.row_count; ++k) {
#pragma GCC unroll 32
        for (size_t i = 0; i < strip; i += L::width) {
          copy[i / step][k][i % step / L::width] =
              Accumulator::operand(load<L>(sum.rows + k * sum.stride + at + i));
        }
      }
      // Meanwhile the next strip is fetched, a little beside each target.
      const size_t next = at + strip < end ? at + strip : at;
      for (size_t t = 0; t < sum.target_count; ++t) {
        const Target& target = *targets[t];  // NOLINT(bugprone-unchecked-optional-access)
        for (size_t i = 0; i < strip; i += step) {
          for (size_t k = t; k < sum.row_count; k += sum.target_count)
            prefetch(sum.rows + k * sum.stride + next + i);
          prefetch(target.out + next + i);
          write(target, at + i, copy[i / step], sum.row_count);
        }
      }
    }
  }

 private:
  ZINC_INLINE static void prefetch(const Word* from) {
#pragma GCC unroll 4
    for (size_t i = 0; i < step; i += words_per_line) __builtin_prefetch(from + i, 0, second_level);
  }

  template <class Body>
  ZINC_INLINE static void for_batch(const Body& body) {
#pragma GCC unroll 4
    for (size_t j = 0; j < batch; ++j) body(j);
  }

  ZINC_INLINE static void write(const Target& target, size_t at, const Operand (*rows)[batch],
                                size_t count) {
    const Accumulator& a = target.a;
    typename Accumulator::Value totals[batch]{};
    for (size_t k = 0; k < count;) {
      std::array<typename Accumulator::State, batch> sums;
      for_batch([&](size_t j) { sums[j] = a.start(totals[j]); });
      for (const size_t end = k + a.capacity() < count ? k + a.capacity() : count; k < end; ++k) {
        const auto weight = reinterpret_cast<Operand>(splat<L>(target.weights[k]));
        for_batch([&](size_t j) { a.add(sums[j], rows[k][j], weight); });
      }
      for_batch([&](size_t j) { totals[j] = a.fold(sums[j]); });
    }
    Word* const out = target.out + at;
    for_batch([&](size_t j) { store<L>(out + j * L::width, a.settle(totals[j])); });
  }
};

}  // namespace zinc::ntt::vector
