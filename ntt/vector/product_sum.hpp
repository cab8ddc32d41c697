// The two sums of a ProductSum, on vectors, over an accumulator.
#pragma once

#include <array>

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

template <class Accumulator>
class ProductSums {
  using L = typename Accumulator::Lanes;
  using Words = typename L::Words;

  /// With the two sums, that is four chains of dependent steps side by side.
  static constexpr size_t columns = 2;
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
    const Accumulator a(q, q.bits());
    const auto addend = [&](const Word* row, size_t i) {
      return a.start(row != nullptr ? a.enter(load<L>(row + i)) : typename Accumulator::Value{});
    };
    for (size_t at = 0; at < n; at += columns * L::width) {
      std::array<typename Accumulator::State, columns> first;
      std::array<typename Accumulator::State, columns> second;
      for_columns(at, [&](size_t c, size_t i) {
        first[c] = addend(sum.first_addend, i);
        second[c] = addend(sum.second_addend, i);
      });
      for (size_t j = 0, full = a.capacity(); j < sum.term_count; ++j) {
        if (j == full) {
          for_columns(at, [&](size_t c, size_t) {
            first[c] = a.start(a.fold(first[c]));
            second[c] = a.start(a.fold(second[c]));
          });
          full += a.capacity();
        }
        const ProductTerm term = sum.terms[j];
        for_columns(at, [&](size_t c, size_t i) {
          const auto shared = a.operand(read_shared(term.shared, i));
          a.add(first[c], shared, a.operand(load<L>(term.first + i)));
          a.add(second[c], shared, a.operand(load<L>(term.second + i)));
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
