// The transform of ntt/portable/transforms.cpp, on vectors, over any arithmetic A.
//
// The blocks form a tree: block k splits, with twiddle k, into blocks 2k and 2k + 1. A pass holds
// up to eight vectors in registers and takes them through up to three layers. The walk is depth
// first, so a block stays in cache until it is done. A leaf is a block of eight vectors. Its last
// layers pair lanes of the same vector; a perfect shuffle before each moves the partners into two
// vectors, and leaves the lanes in the order of the twiddle table.
#pragma once

#include <array>
#include <bit>

#include "ntt/vector/lanes.hpp"
#include "ntt/vector/prefetcher.hpp"

namespace zinc::ntt::vector {

template <class A>
class Transform {
  using Value = typename A::Value;
  using Constant = typename A::Constant;
  template <int layers>
  using Values = std::array<Value, size_t{1} << layers>;
  /// Entry m + i is the twiddle of block i among the m blocks of a pass's layer.
  template <int layers>
  using Constants = std::array<Constant, size_t{1} << layers>;

  static constexpr size_t width = A::Lanes::width;
  static constexpr size_t leaf = 8 * width;
  static_assert(2 * leaf <= min_vector_length);

  /// The layers within vectors form one long chain of dependent steps, so they take as many pairs
  /// of vectors at a time as the registers hold.
  static constexpr size_t pairs = width;
  using Pairs = std::array<Value, 2 * pairs>;

  /// The root's pass is the one that reads the input, or writes the output.
  enum class Place { root, inner };

 public:
  Transform(const A& arithmetic, Twiddles table, size_t n, Upcoming upcoming)
      : arithmetic_(arithmetic), table_(table), n_(n), prefetcher_(upcoming, n) {}

  void forward(Word* out, const Word* in) {
    switch (root_layers(n_)) {
      case 1:
        return forward_block<1, Place::root>(out, in, n_, 1);
      case 2:
        return forward_block<2, Place::root>(out, in, n_, 1);
      default:
        return forward_block<3, Place::root>(out, in, n_, 1);
    }
  }

  void inverse(Word* out, const Word* in) {
    switch (root_layers(n_)) {
      case 1:
        return inverse_block<1, Place::root>(out, in, n_, 1);
      case 2:
        return inverse_block<2, Place::root>(out, in, n_, 1);
      default:
        return inverse_block<3, Place::root>(out, in, n_, 1);
    }
  }

 private:
  /// The root takes what is left over when all other passes have three layers.
  static int root_layers(size_t n) { return (__builtin_ctzll(n / leaf) + 2) % 3 + 1; }

  template <int layers, Place place>
  void forward_block(Word* out, const Word* in, size_t size, size_t block) {
    const A a = arithmetic_;
    const Twiddles table = table_;
    const size_t stride = size >> layers;
    const Constants<layers> w = constants<layers>(table, block);
    for (size_t i = 0; i < stride; i += width) {
      prefetcher_.step();
      Values<layers> x;
#pragma GCC unroll 8
      for (size_t j = 0; j < x.size(); ++j) {
        const Word* from = in + i + j * stride;
        x[j] = place == Place::root ? a.read_input(from) : a.read(from);
      }
      forward_layers<layers>(a, x, w);
#pragma GCC unroll 8
      for (size_t j = 0; j < x.size(); ++j) a.write(out + i + j * stride, x[j]);
    }
    if (stride == leaf) return forward_leaves(out, block << layers, size_t{1} << layers);
    for (size_t j = 0; j < (size_t{1} << layers); ++j) {
      Word* child = out + j * stride;
      forward_block<3, Place::inner>(child, child, stride, (block << layers) + j);
    }
  }

  template <int layers, Place place>
  void inverse_block(Word* out, const Word* in, size_t size, size_t block) {
    const size_t stride = size >> layers;
    if (stride == leaf) {
      inverse_leaves(out, in, block << layers, size_t{1} << layers);
    } else {
      for (size_t j = 0; j < (size_t{1} << layers); ++j) {
        inverse_block<3, Place::inner>(out + j * stride, in + j * stride, stride,
                                       (block << layers) + j);
      }
    }
    const A a = arithmetic_;
    const Constants<layers> w = constants<layers>(table_, block);
    for (size_t i = 0; i < stride; i += width) {
      prefetcher_.step();
      Values<layers> x;
#pragma GCC unroll 8
      for (size_t j = 0; j < x.size(); ++j) x[j] = a.read(out + i + j * stride);
      inverse_layers<layers, place>(a, x, w);
#pragma GCC unroll 8
      for (size_t j = 0; j < x.size(); ++j) {
        Word* to = out + i + j * stride;
        place == Place::root ? a.write_inverse_output(to, x[j]) : a.write(to, x[j]);
      }
    }
  }

  [[gnu::noinline]] void forward_leaves(Word* data, size_t first, size_t count) {
    const A a = arithmetic_;
    const Twiddles table = table_;
    for (size_t k = 0; k < count; ++k) {
      prefetch_twiddles(table, first + count + k);
      prefetcher_.step();
      Values<3> x;
#pragma GCC unroll 8
      for (size_t j = 0; j < 8; ++j) x[j] = a.read(data + k * leaf + j * width);
      forward_layers<3>(a, x, constants<3>(table, first + k));
#pragma GCC unroll 8
      for (size_t j = 0; j < 8; ++j) a.write(data + k * leaf + j * width, x[j]);
    }
    for (size_t k = 0; k < 4 * count; k += pairs, data += 2 * pairs * width) {
      Pairs x;
#pragma GCC unroll 16
      for (size_t j = 0; j < x.size(); ++j) x[j] = a.read(data + j * width);
      forward_lanes<2>(a, x, table, 4 * first + k);
#pragma GCC unroll 16
      for (size_t j = 0; j < x.size(); ++j) a.write_forward_output(data + j * width, x[j]);
    }
  }

  [[gnu::noinline]] void inverse_leaves(Word* out, const Word* in, size_t first, size_t count) {
    const A a = arithmetic_;
    const Twiddles table = table_;
    for (size_t k = 0; k < 4 * count; k += pairs) {
      Pairs x;
#pragma GCC unroll 16
      for (size_t j = 0; j < x.size(); ++j) x[j] = a.read_input(in + (2 * k + j) * width);
      inverse_lanes<2>(a, x, table, 4 * first + k);
#pragma GCC unroll 16
      for (size_t j = 0; j < x.size(); ++j) a.write(out + (2 * k + j) * width, x[j]);
    }
    for (size_t block = first; block < first + count; ++block, out += leaf) {
      prefetch_twiddles(table, block + count);
      prefetcher_.step();
      Values<3> x;
#pragma GCC unroll 8
      for (size_t j = 0; j < 8; ++j) x[j] = a.read(out + j * width);
      inverse_layers<3, Place::inner>(a, x, constants<3>(table, block));
#pragma GCC unroll 8
      for (size_t j = 0; j < 8; ++j) a.write(out + j * width, x[j]);
    }
  }

  /// The layers within vectors use seven eighths of the table, each entry once.
  ZINC_INLINE void prefetch_twiddles(Twiddles table, size_t block) const {
    if (block * leaf >= 2 * n_) return;
#pragma GCC unroll 4
    for (size_t blocks = 8; blocks < leaf; blocks *= 2) {
#pragma GCC unroll 4
      for (size_t k = 0; k < blocks; k += 8) {
        __builtin_prefetch(table.values + block * blocks + k);
        if constexpr (sizeof(Constant) > sizeof(typename A::Lanes::Words)) {
          __builtin_prefetch(table.quotients + block * blocks + k);
        }
      }
    }
  }

  template <size_t count>
  ZINC_INLINE static Constant constant(Twiddles table, size_t k) {
    return A::template constant<count>(table.values + k, table.quotients + k);
  }

  template <int layers>
  ZINC_INLINE static Constants<layers> constants(Twiddles table, size_t block) {
    Constants<layers> w;
    w[0] = constant<1>(table, 0);
#pragma GCC unroll 8
    for (size_t k = 1; k < w.size(); ++k) {
      const size_t blocks = k < 2 ? 1 : k < 4 ? 2 : 4;
      w[k] = constant<1>(table, block * blocks + k - blocks);
    }
    return w;
  }

  /// The layer of a pass that has `blocks` blocks, then those after it.
  template <int layers, size_t blocks = 1>
  ZINC_INLINE static void forward_layers(const A& a, Values<layers>& x,
                                         const Constants<layers>& w) {
    constexpr size_t half = (size_t{1} << layers) / (2 * blocks);
    constexpr Reduce reduce = blocks == 1 ? Reduce::yes : Reduce::no;
#pragma GCC unroll 4
    for (size_t pair = 0; pair < blocks * half; ++pair) {
      const size_t low = pair + pair / half * half;
      a.template forward<reduce>(x[low], x[low + half], w[blocks + pair / half]);
    }
    if constexpr (half > 1) forward_layers<layers, 2 * blocks>(a, x, w);
  }

  /// Undoes forward_layers.
  template <int layers, Place place, size_t blocks = 1>
  ZINC_INLINE static void inverse_layers(const A& a, Values<layers>& x,
                                         const Constants<layers>& w) {
    constexpr size_t half = (size_t{1} << layers) / (2 * blocks);
    constexpr Reduce reduce = layers == 3 && blocks == 2 ? Reduce::no : Reduce::yes;
    if constexpr (half > 1) inverse_layers<layers, place, 2 * blocks>(a, x, w);
#pragma GCC unroll 4
    for (size_t pair = 0; pair < blocks * half; ++pair) {
      const size_t low = pair + pair / half * half;
      if constexpr (place == Place::root && blocks == 1) {
        a.last_inverse(x[low], x[low + half], w[0], w[1]);
      } else {
        a.template inverse<reduce>(x[low], x[low + half], w[blocks + pair / half]);
      }
    }
  }

  /// The layer at which a pair of vectors, at first block `block`, holds `blocks` blocks; then
  /// those after it.
  template <size_t blocks>
  ZINC_INLINE static void forward_lanes(const A& a, Pairs& x, Twiddles table, size_t block) {
#pragma GCC unroll 8
    for (size_t pair = 0; pair < pairs; ++pair) {
      A::zip(x[2 * pair], x[2 * pair + 1]);
      if constexpr (blocks <= width) {
        constexpr Reduce reduce = blocks == 2 ? Reduce::yes : Reduce::no;
        a.template forward<reduce>(x[2 * pair], x[2 * pair + 1],
                                   constant<blocks>(table, (block + pair) * blocks));
      }
    }
    if constexpr (blocks <= width) forward_lanes<2 * blocks>(a, x, table, block);
  }

  /// Undoes forward_lanes.
  template <size_t blocks>
  ZINC_INLINE static void inverse_lanes(const A& a, Pairs& x, Twiddles table, size_t block) {
    if constexpr (blocks <= width) inverse_lanes<2 * blocks>(a, x, table, block);
#pragma GCC unroll 8
    for (size_t pair = 0; pair < pairs; ++pair) {
      if constexpr (blocks <= width) {
        constexpr Reduce reduce = width == 8 && blocks == 4 ? Reduce::no : Reduce::yes;
        a.template inverse<reduce>(x[2 * pair], x[2 * pair + 1],
                                   constant<blocks>(table, (block + pair) * blocks));
      }
      A::unzip(x[2 * pair], x[2 * pair + 1]);
    }
  }

  A arithmetic_;
  Twiddles table_;
  size_t n_;
  Prefetcher<typename A::Lanes> prefetcher_;
};

}  // namespace zinc::ntt::vector
