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
    Together(const LinearSum& sum, const Modulus& q) : a_(q, widest_piece(sum)), sum_(sum) {
      for (size_t k = 0; k < sum.term_count; ++k) {
        const Factor w = sum.terms[k].weight;
        weights_[k] = {a_.operand(splat<L>(w.value)),
                       a_.operand(splat<L>(multiply(Word{1} << 32, w, q.value())))};
      }
    }

    ZINC_INLINE Batch at(size_t start) const {
      std::array<typename Accumulator::State, batch> total;
      for_batch(start, [&](size_t j, size_t) { total[j] = a_.start(Value{}); });
      size_t room = a_.capacity();
      for (size_t k = 0; k < sum_.term_count; ++k) {
        const Term& term = sum_.terms[k];
        const size_t pieces = is_wide(term) ? 2 : 1;
        if (room < pieces) {
          for_batch(start, [&](size_t j, size_t) { total[j] = a_.start(a_.fold(total[j])); });
          room = a_.capacity();
        }
        room -= pieces;
        if (pieces == 2) {
          for_batch(start, [&](size_t j, size_t i) {
            const Words x = load<L>(term.row + i) + term.bias;
            a_.add(total[j], a_.operand(x & 0xffffffff), weights_[k].low);
            a_.add(total[j], a_.operand(x >> 32), weights_[k].high);
          });
        } else {
          for_batch(start, [&](size_t j, size_t i) {
            a_.add(total[j], a_.operand(load<L>(term.row + i) + term.bias), weights_[k].low);
          });
        }
      }
      Batch result;
      for_batch(start, [&](size_t j, size_t) { result[j] = a_.fold(total[j]); });
      return result;
    }

   private:
    struct Weight {
      typename Accumulator::Operand low;
      typename Accumulator::Operand high;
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
    LinearSum sum_;
    std::array<Weight, LinearSum::max_terms> weights_;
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
  [[gnu::noinline, gnu::flatten]] static void add_up(const LinearSum sum, size_t n,
                                                     const Modulus& modulus, const Write write) {
    const Terms all_terms(sum, modulus);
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
