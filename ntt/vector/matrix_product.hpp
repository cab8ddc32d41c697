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
    const Operand modulus = a.operand(splat<L>(q.value()));
    auto* const totals = reinterpret_cast<Values*>(product.room);
    auto* const copy =
        reinterpret_cast<Operands*>(product.room + product.rows * MatrixProduct::room_for_each);

    for (size_t at = start; at < end; at += strip) {
      const size_t next = at + strip < end ? at + strip : at;
      for (size_t r = 0; r < product.rows; ++r) for_batch([&](size_t j) { totals[r][j] = Value{}; });
      Entries entries{product.weights, product.columns};
      const MatrixProduct::Run* run = product.runs;
      const Word* const* in = product.in;
      for (size_t p = 0; p < product.panel_count; ++p) {
        const MatrixProduct::Panel panel = product.panels[p];
        for (size_t c = 0; c < panel.columns; ++c, ++in)
          for_batch([&](size_t j) { copy[c][j] = a.operand(load<L>(*in + at + j * L::width)); });

        const bool is_last = p + 1 == product.panel_count;
        Fetcher sources(is_last ? product.in : in, product.panels[is_last ? 0 : p + 1].columns,
                        is_last ? next : at, 2 * panel.runs);
        for (const auto* const last = run + panel.runs; run != last; ++run) {
          if (is_last) prefetch(product.out[run->row] + at);
          States sums;
          for_batch([&](size_t j) { sums[j] = a.start(totals[run->row][j]); });
          size_t room = a.capacity();
          sources.fetch_some();
          add_up(a, sums, room, entries, run->plus,
                 [&](size_t c, size_t j) { return copy[c][j]; });
          sources.fetch_some();
          if constexpr (Accumulator::max_other_bits != 0) {
            add_up(a, sums, room, entries, run->minus,
                   [&](size_t c, size_t j) { return modulus - copy[c][j]; });
          }
          for_batch([&](size_t j) { totals[run->row][j] = a.fold(sums[j]); });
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

  /// Brings a strip of some rows into the cache, a few at a time.
  class Fetcher {
   public:
    ZINC_INLINE Fetcher(const Word* const* rows, size_t count, size_t at, size_t turns)
        : next_(rows), end_(rows + count), at_(at), each_((count + turns - 1) / turns) {}

    ZINC_INLINE void fetch_some() {
      for (size_t k = 0; k < each_ && next_ != end_; ++k) prefetch(*next_++ + at_);
    }

   private:
    const Word* const* next_;
    const Word* const* end_;
    size_t at_;
    size_t each_;
  };

  ZINC_INLINE static void prefetch(const Word* from) {
#pragma GCC unroll 8
    for (size_t i = 0; i < strip; i += words_per_line) __builtin_prefetch(from + i, 0, second_level);
  }

  template <class Body>
  ZINC_INLINE static void for_batch(const Body& body) {
#pragma GCC unroll 8
    for (size_t j = 0; j < batch; ++j) body(j);
  }

  /// The next `count` entries. The sums have room for so many more products.
  template <class Read>
  ZINC_INLINE static void add_up(const Accumulator& a, States& sums, size_t& room, Entries& entries,
                                 size_t count, const Read& read) {
    while (count > 0) {
      if (room == 0) {
        for_batch([&](size_t j) { sums[j] = a.start(a.fold(sums[j])); });
        room = a.capacity();
      }
      const size_t some = count < room ? count : room;
      for (size_t k = 0; k < some; ++k) {
        const Operand weight = a.prepared(splat<L>(entries.weights[k]));
        const size_t column = entries.columns[k];
        for_batch([&](size_t j) { a.add(sums[j], read(column, j), weight); });
      }
      entries = {entries.weights + some, entries.columns + some};
      count -= some;
      room -= some;
    }
  }
};

}  // namespace zinc::ntt::vector
