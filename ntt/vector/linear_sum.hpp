// A LinearSum on vectors, over an arithmetic A and its accumulator.
#pragma once

#include <array>

#include "ntt/vector/row_kernels.hpp"

namespace zinc::ntt::vector {

template <class A, class Accumulator>
class LinearSums {
  using L = typename A::Lanes;
  using Words = typename L::Words;
  using Value = typename A::Value;

  /// Vectors in flight. One product is a long chain of dependent steps.
  static constexpr size_t batch = 4;
  using Batch = std::array<Value, batch>;

 public:
  static void write(Word* out, const LinearSum& sum, size_t n, const Modulus& modulus) {
    const A a(modulus);
    const Words q = splat<L>(modulus.value());
    add_up(sum, n, modulus, [=](size_t i, Value terms, Words rest) {
      store<L>(out + i, join<L, Sign::plus>(a.settle(terms), L::subtract_if_above(rest, q), q));
    });
  }

  /// The same as Values, within the range that a forward transform starts from.
  static void write_lazily(Word* out, const LinearSum& sum, size_t n, const Modulus& modulus) {
    add_up(sum, n, modulus,
           [=](size_t i, Value terms, Words rest) { A::write(out + i, terms + A::enter(rest)); });
  }

 private:
  template <class Body>
  ZINC_INLINE static void for_batch(size_t start, const Body& body) {
#pragma GCC unroll 8
    for (size_t j = 0; j < batch; ++j) body(j, start + j * L::width);
  }

  /// The terms, each multiplied and reduced by itself.
  class OneByOne {
   public:
    OneByOne(const LinearSum& sum, const Modulus& q) : a_(q), sum_(sum) {
      for (size_t k = 0; k < sum.term_count; ++k)
        weights_[k] = A::prepare(sum.terms[k].weight, q.value());
    }

    ZINC_INLINE Batch at(size_t start) const {
      const auto product = [&](size_t k, size_t i) {
        return a_.multiply(A::enter(load<L>(sum_.terms[k].row + i) + sum_.terms[k].bias),
                           A::template constant<1>(&weights_[k].value, &weights_[k].quotient));
      };
      Batch total{};
      if (sum_.term_count != 0)
        for_batch(start, [&](size_t j, size_t i) { total[j] = product(0, i); });
      for (size_t k = 1; k < sum_.term_count; ++k)
        for_batch(start, [&](size_t j, size_t i) { total[j] = a_.add(total[j], product(k, i)); });
      return total;
    }

   private:
    A a_;
    LinearSum sum_;
    std::array<Factor, LinearSum::max_terms> weights_;
  };

  /// The terms, reduced together. One that is too wide for the accumulator counts as two halves.
  class Together {
   public:
    Together(const LinearSum& sum, const Modulus& q)
        : a_(q, widest_piece(sum), 2 * sum.term_count) {
      const auto add = [&](const Term& term, Word shift) {
        const Word weight = multiply(Word{1} << shift, term.weight, q.value());
        pieces_[count_++] = {term.row, term.bias, shift,
                             as_words<L>(a_.operand(splat<L>(weight)))[0]};
      };
      for (size_t k = 0; k < 2 * sum.term_count; ++k) {
        if (is_wide(sum.terms[k / 2])) add(sum.terms[k / 2], k % 2 * 32);
      }
      halves_ = count_;
      for (size_t k = 0; k < sum.term_count; ++k) {
        if (!is_wide(sum.terms[k])) add(sum.terms[k], 0);
      }
    }

    ZINC_INLINE Batch at(size_t start) const {
      Batch total{};
      for (size_t k = 0; k < count_;) {
        std::array<typename Accumulator::State, batch> sums;
        const auto add = [&](const Piece& piece, const auto& cut) {
          const auto weight =
              reinterpret_cast<typename Accumulator::Operand>(splat<L>(piece.weight));
          for_batch(start, [&](size_t j, size_t i) {
            a_.add(sums[j], a_.operand(cut(load<L>(piece.row + i) + piece.bias)), weight);
          });
        };
        const size_t end = k + a_.capacity() < count_ ? k + a_.capacity() : count_;
        for_batch(start, [&](size_t j, size_t) { sums[j] = a_.start(total[j]); });
        for (; k < end && k < halves_; ++k)
          add(pieces_[k], [&](Words x) { return (x >> pieces_[k].shift) & 0xffffffff; });
        for (; k < end; ++k) add(pieces_[k], [](Words x) { return x; });
        for_batch(start, [&](size_t j, size_t) { total[j] = a_.fold(sums[j]); });
      }
      return total;
    }

   private:
    struct Piece {
      const Word* row;
      Word bias;
      Word shift;
      Word weight;  ///< The bits of an Operand's lane.
    };

    static int widest_piece(const LinearSum& sum) {
      int widest = 0;
      for (size_t k = 0; k < sum.term_count; ++k) {
        const int bits = is_wide(sum.terms[k]) ? 32 : sum.terms[k].bits;
        if (bits > widest) widest = bits;
      }
      return widest;
    }

    Accumulator a_;
    std::array<Piece, 2 * LinearSum::max_terms> pieces_;  // the halves come first
    size_t halves_ = 0;
    size_t count_ = 0;
  };

  ZINC_INLINE static bool is_wide(const Term& term) {
    return term.bits > Accumulator::max_other_bits;
  }

  /// Calls write(i, terms, rest) for each vector. `terms` is as A's multiply() or add() leave it,
  /// and `rest`, below 2q, is all that has no weight.
  template <class Write>
  static void add_up(const LinearSum& sum, size_t n, const Modulus& q, const Write& write) {
    if constexpr (Accumulator::max_other_bits != 0) {
      bool together = sum.term_count > 2;
      for (size_t k = 0; k < sum.term_count; ++k) together = together || is_wide(sum.terms[k]);
      if (together) return add_up<Together>(sum, n, q, write);
    }
    add_up<OneByOne>(sum, n, q, write);
  }

  template <class Terms, class Write>
  ZINC_KERNEL static void add_up(const LinearSum sum, size_t n, const Modulus& modulus,
                                 const Write write) {
    const Terms all_terms(sum, modulus);
    if (!sum.has_constants && sum.residues == nullptr && sum.small == nullptr) {
      for (size_t start = 0; start < n; start += batch * L::width) {
        const Batch terms = all_terms.at(start);
        for_batch(start, [&](size_t j, size_t i) { write(i, terms[j], Words{}); });
      }
      return;
    }
    const Words q = splat<L>(modulus.value());
    const Words constant = splat<L>(sum.constant);
    Words next = join<L, Sign::plus>(constant, Words{sum.first}, q);
    for (size_t start = 0; start < n; start += batch * L::width) {
      const Batch terms = all_terms.at(start);
      std::array<Words, batch> rest;
      rest.fill(constant);
      rest[0] = std::exchange(next, constant);
      if (sum.residues != nullptr) {
        for_batch(start, [&](size_t j, size_t i) {
          rest[j] = join<L, Sign::plus>(rest[j], load<L>(sum.residues + i), q);
        });
      }
      const auto write_all = [&](const auto& small) {
        for_batch(start, [&](size_t j, size_t i) { write(i, terms[j], rest[j] + small(i)); });
      };
      if (sum.small == nullptr)
        write_all([](size_t) { return Words{}; });
      else if (sum.more_small == nullptr)
        write_all([&](size_t i) { return L::add_if_negative(load<L>(sum.small + i), q); });
      else
        write_all([&](size_t i) {
          return L::add_if_negative(load<L>(sum.small + i) + load<L>(sum.more_small + i), q);
        });
    }
  }
};

}  // namespace zinc::ntt::vector
