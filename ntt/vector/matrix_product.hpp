// A MatrixProduct, on vectors, over an accumulator.
//
// It takes a strip of positions at a time. One panel's part of the strip is copied, since rows that
// lie a power of two apart would compete for the same sets of the cache. Each run then keeps its
// sums in registers, and reduces them once.
#pragma once

#include <array>

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

template <class Accumulator>
class MatrixProducts {
  using L = typename Accumulator::Lanes;
  using Operand = typename Accumulator::Operand;
  using Value = typename Accumulator::Value;

  /// Their sums take half of the registers.
  static constexpr size_t batch = sizeof(Operand) == sizeof(Value) ? L::width : L::width / 2;
  static constexpr size_t strip = batch * L::width;
  using Operands = std::array<Operand, batch>;
  using Values = std::array<Value, batch>;
  using States = std::array<typename Accumulator::State, batch>;
  static_assert(sizeof(Operands) <= MatrixProduct::room_for_each * sizeof(Word));

 public:
  /// So many columns of a strip fill 32 KiB.
  static constexpr size_t panel_width = (size_t{32} << 10) / sizeof(Operands);

  ZINC_KERNEL static void run(const MatrixProduct& given, size_t start, size_t end,
                              const Modulus& q) {
    const MatrixProduct product = given;
    const Accumulator a(q, product.weight_bits, product.longest_run);
    auto* const totals = reinterpret_cast<Values*>(product.room);
    auto* const copy =
        reinterpret_cast<Operands*>(product.room + product.rows * MatrixProduct::room_for_each);

    for (size_t at = start; at < end; at += strip) {
      const size_t next = at + strip < end ? at + strip : at;
      for (size_t r = 0; r < product.rows; ++r)
        for_batch([&](size_t j) { totals[r][j] = Value{}; });
      Entries entries{product.weights, product.columns};
      const MatrixProduct::Run* run = product.runs;
      const Word* const* in = product.in;
      for (size_t p = 0; p < product.panel_count; ++p) {
        const MatrixProduct::Panel panel = product.panels[p];
        for (size_t c = 0; c < panel.columns; ++c, ++in)
          for_batch([&](size_t j) { copy[c][j] = a.operand(load<L>(*in + at + j * L::width)); });

        Fetcher fetcher = p + 1 < product.panel_count
                              ? Fetcher(in, product.panels[p + 1].columns, at)
                              : Fetcher(in, product.rows + product.panels[0].columns, next);
        for (const auto* const last = run + panel.runs; run != last; ++run) {
          Values sums;
          for_batch([&](size_t j) { sums[j] = totals[run->row][j]; });
          if constexpr (Accumulator::max_other_bits != 0) {
            if (run->minus != 0) {
              for_batch([&](size_t j) { sums[j] = a.negate(sums[j]); });
              add_up(a, sums, copy, entries, run->minus, fetcher);
              for_batch([&](size_t j) { sums[j] = a.negate(sums[j]); });
            }
          }
          add_up(a, sums, copy, entries, run->plus, fetcher);
          for_batch([&](size_t j) { totals[run->row][j] = sums[j]; });
        }
      }
      for (size_t r = 0; r < product.rows; ++r) {
        Word* const out = product.out[r] + at;
        for_batch([&](size_t j) { store<L>(out + j * L::width, a.settle(totals[r][j])); });
      }
    }
  }

 private:
  struct Entries {
    const Word* weights;
    const std::uint16_t* columns;
  };

  /// Brings a strip of some rows into the cache. No prefetcher follows so many rows, and a burst of
  /// requests would stall the products. So each entry asks for an eighth of a row's strip.
  class Fetcher {
   public:
    ZINC_INLINE Fetcher(const Word* const* rows, size_t count, size_t at)
        : rows_(rows), end_(8 * count), at_(at) {}

    [[nodiscard]] ZINC_INLINE size_t left() const { return end_ - done_; }
    ZINC_INLINE void fetch() {
      __builtin_prefetch(rows_[done_ / 8] + at_ + done_ % 8 * (strip / 8), 0, second_level);
      ++done_;
    }

   private:
    const Word* const* rows_;
    size_t done_ = 0;
    size_t end_;
    size_t at_;
  };

  template <class Body>
  ZINC_INLINE static void for_batch(const Body& body) {
#pragma GCC unroll 8
    for (size_t j = 0; j < batch; ++j) body(j);
  }

  /// Adds the next `count` entries.
  ZINC_INLINE static void add_up(const Accumulator& a, Values& totals, const Operands* columns,
                                 Entries& entries, size_t count, Fetcher& fetcher) {
    while (count > 0) {
      const size_t some = count < a.capacity() ? count : a.capacity();
      States sums;
      for_batch([&](size_t j) { sums[j] = a.start(totals[j]); });
      const auto add = [&](size_t k) {
        const Operand weight = a.prepared(splat<L>(entries.weights[k]));
        const Operands& column = columns[entries.columns[k]];
        for_batch([&](size_t j) { a.add(sums[j], column[j], weight); });
      };
      size_t k = 0;
      for (const size_t end = some < fetcher.left() ? some : fetcher.left(); k < end; ++k) {
        fetcher.fetch();
        add(k);
      }
      for (; k < some; ++k) add(k);
      for_batch([&](size_t j) { totals[j] = a.fold(sums[j]); });
      entries = {entries.weights + some, entries.columns + some};
      count -= some;
    }
  }
};

}  // namespace zinc::ntt::vector
