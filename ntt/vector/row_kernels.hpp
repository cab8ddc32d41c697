// The element-wise kernels, on vectors.
#pragma once

#include <array>

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

enum class Sign { plus, minus };

/// a + b or a - b, on residues.
template <class L, Sign sign>
ZINC_INLINE typename L::Words join(typename L::Words a, typename L::Words b, typename L::Words q) {
  return sign == Sign::plus ? L::subtract_if_above(a + b, q) : L::add_if_negative(a - b, q);
}

template <class L, Sign sign>
void add(Word* out, const Word* a, const Word* b, size_t n, const Modulus& modulus) {
  const auto q = splat<L>(modulus.value());
  for (size_t i = 0; i < n; i += L::width) {
    store<L>(out + i, join<L, sign>(load<L>(a + i), load<L>(b + i), q));
  }
}

template <class L>
void permute(Word* out, const Word* in, const std::uint32_t* source, size_t n) {
  for (size_t i = 0; i < n; i += L::width) store<L>(out + i, L::gather_block(in, source + i));
}

/// The kernels that multiply, over an arithmetic A.
template <class A>
class RowKernels {
  using L = typename A::Lanes;
  using Words = typename L::Words;
  using Constant = typename A::Constant;

  /// Vectors in flight. One product is a long chain of dependent steps.
  static constexpr size_t batch = 8;

 public:
  static void multiply(Word* out, const Word* x, const Word* y, size_t n, const Modulus& modulus) {
    const A a(modulus);
    for (size_t i = 0; i < n; i += L::width) {
      store<L>(out + i, a.product(load<L>(x + i), load<L>(y + i)));
    }
  }

  template <Sign sign>
  static void multiply_add(Word* out, const Word* x, const Word* y, const Word* z, size_t n,
                           const Modulus& modulus) {
    const A a(modulus);
    const Words q = splat<L>(modulus.value());
    for (size_t i = 0; i < n; i += L::width) {
      const Words product = a.product(load<L>(x + i), load<L>(y + i));
      store<L>(out + i, join<L, sign>(load<L>(z + i), product, q));
    }
  }

  [[gnu::flatten]] static void linear_sum(Word* out, const LinearSum& given, size_t n,
                                          const Modulus& modulus) {
    const A a(modulus);
    const LinearSum sum = given;
    const Words q = splat<L>(modulus.value());
    std::array<Factor, LinearSum::max_terms> weights;
    for (size_t k = 0; k < sum.term_count; ++k)
      weights[k] = A::prepare(sum.terms[k].weight, modulus.value());

    for (size_t i = 0; i < n; i += batch * L::width) {
      const auto product = [&](size_t k, size_t j) {
        const Words x = load<L>(sum.terms[k].row + i + j * L::width) + sum.terms[k].bias;
        return a.multiply(A::enter(x),
                          A::template constant<1>(&weights[k].value, &weights[k].quotient));
      };
      std::array<Words, batch> totals{};
      const auto add_to_totals = [&](const auto& residues) {
#pragma GCC unroll 8
        for (size_t j = 0; j < batch; ++j)
          totals[j] = join<L, Sign::plus>(totals[j], residues(j), q);
      };
      if (sum.term_count != 0) {
        std::array<typename A::Value, batch> products;
#pragma GCC unroll 8
        for (size_t j = 0; j < batch; ++j) products[j] = product(0, j);
        for (size_t k = 1; k < sum.term_count; ++k) {
#pragma GCC unroll 8
          for (size_t j = 0; j < batch; ++j) products[j] = a.add(products[j], product(k, j));
        }
#pragma GCC unroll 8
        for (size_t j = 0; j < batch; ++j) totals[j] = a.settle(products[j]);
      }
      add_to_totals([&](size_t) { return splat<L>(sum.constant); });
      if (sum.small != nullptr) {
        add_to_totals(
            [&](size_t j) { return L::add_if_negative(load<L>(sum.small + i + j * L::width), q); });
      }
      if (sum.residues != nullptr) {
        add_to_totals([&](size_t j) { return load<L>(sum.residues + i + j * L::width); });
      }
#pragma GCC unroll 8
      for (size_t j = 0; j < batch; ++j) store<L>(out + i + j * L::width, totals[j]);
    }
  }

  static void twist(Word* out, const Twist& given, size_t n, const Modulus& given_modulus) {
    const Modulus modulus = given_modulus;
    const A a(modulus);
    const Twist t = given;
    const Words q = splat<L>(modulus.value());

    std::array<Constant, Twist::block / L::width> fine;
    for (size_t j = 0; j < fine.size(); ++j) {
      Words values{};
      Words quotients{};
      for (size_t lane = 0; lane < L::width; ++lane) {
        const Factor w = WordArithmetic::factor(modulus, t.fine[j * L::width + lane]);
        const Factor prepared = A::prepare(w, modulus.value());
        values[lane] = prepared.value;
        quotients[lane] = prepared.quotient;
      }
      fine[j] = A::template constant<L::width>(reinterpret_cast<const Word*>(&values),
                                               reinterpret_cast<const Word*>(&quotients));
    }

    for (size_t start = 0; start < n; start += Twist::block) {
      const Constant coarse = constant(
          WordArithmetic::factor(modulus, t.coarse[start / Twist::block]), modulus.value());
      for (size_t j = 0; j < fine.size(); ++j) {
        const size_t i = start + j * L::width;
        // The row is read out of order, which no hardware prefetcher follows.
        __builtin_prefetch(t.row + ((t.source[(i + 1024) & (n - 1)] & ~size_t{1023}) | (i & 1023)));
        const auto x = A::enter(L::gather_block(t.row, t.source + i));
        const Words twisted = a.settle(a.multiply(a.multiply(x, fine[j]), coarse));
        const Words base = join<L, Sign::plus>(load<L>(t.base + i), splat<L>(t.constant), q);
        store<L>(out + i, join<L, Sign::plus>(base, twisted, q));
      }
    }
  }

 private:
  ZINC_INLINE static Constant constant(Factor w, Word q) {
    const Factor prepared = A::prepare(w, q);
    return A::template constant<1>(&prepared.value, &prepared.quotient);
  }
};

}  // namespace zinc::ntt::vector
