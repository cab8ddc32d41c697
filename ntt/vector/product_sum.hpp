// The two sums of a ProductSum, on vectors, over an accumulator.
#pragma once

#include <array>

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

template <class Accumulator>
class ProductSums {
  using L = typename Accumulator::Lanes;
  using Value = typename Accumulator::Value;

  /// With the two sums, that is four chains of dependent steps side by side.
  static constexpr size_t columns = 2;
  using Totals = std::array<typename Accumulator::State, columns>;
  static_assert(L::width <= ProductSum::shortest_run);

 public:
  static void run(const ProductSum& sum, size_t n, const Modulus& q) {
    if (sum.source != nullptr) {
      add_up(sum, n, q, [source = sum.source](const Word* row, size_t i) {
        return L::gather_block(row, source + i);
      });
    } else if (sum.run_bits != 0) {
      add_up(sum, n, q,
             [bits = sum.run_bits](const Word* row, size_t i) { return splat<L>(row[i >> bits]); });
    } else {
      add_up(sum, n, q, [](const Word* row, size_t i) { return load<L>(row + i); });
    }
  }

 private:
  template <class Body>
  ZINC_INLINE static void for_columns(size_t i, const Body& body) {
#pragma GCC unroll 2
    for (size_t c = 0; c < columns; ++c) body(c, i + c * L::width);
  }

  template <class Read>
  [[gnu::noinline, gnu::flatten]] static void add_up(const ProductSum sum, size_t n,
                                                     const Modulus& q, const Read read_shared) {
    const Accumulator a(q, q.bits(), sum.term_count + 1);
    const auto scale = a.operand(splat<L>(sum.scale));
    const size_t scaled_terms = sum.first_scaled != nullptr || sum.second_scaled != nullptr ? 1 : 0;
    for (size_t at = 0; at < n; at += columns * L::width) {
      Totals first;
      Totals second;
      const auto start = [&](Totals& totals, const Word* addend, const Word* scaled) {
        for_columns(at, [&](size_t c, size_t i) {
          totals[c] = a.start(addend != nullptr ? a.enter(load<L>(addend + i)) : Value{});
          if (scaled != nullptr) a.add(totals[c], a.operand(read_shared(scaled, i)), scale);
        });
      };
      start(first, sum.first_addend, sum.first_scaled);
      start(second, sum.second_addend, sum.second_scaled);
      for (size_t j = 0, full = a.capacity() - scaled_terms;; full += a.capacity()) {
        for (; j < full && j < sum.term_count; ++j) {
          const ProductTerm term = sum.terms[j];
          // No hardware prefetcher follows a permutation.
          if (sum.source != nullptr)
            __builtin_prefetch(term.shared + sum.source[(at + 128) & (n - 1)]);
          for_columns(at, [&](size_t c, size_t i) {
            const auto shared = a.operand(read_shared(term.shared, i));
            a.add(first[c], shared, a.operand(load<L>(term.first + i)));
            a.add(second[c], shared, a.operand(load<L>(term.second + i)));
          });
        }
        if (j == sum.term_count) break;
        for_columns(at, [&](size_t c, size_t) {
          first[c] = a.start(a.fold(first[c]));
          second[c] = a.start(a.fold(second[c]));
        });
      }
      for_columns(at, [&](size_t c, size_t i) {
        store<L>(sum.first + i, a.settle(a.fold(first[c])));
        store<L>(sum.second + i, a.settle(a.fold(second[c])));
      });
    }
  }
};

}  // namespace zinc::ntt::vector
