// NumPy's arrays, written the plain way on GMP's numbers. It shares no code with the library.
#pragma once

#include <gmpxx.h>

#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

namespace zinc::test {

/// With this many bits, sums and products of a few doubles or integers are exact.
inline constexpr mp_bitcnt_t exact_bits = 1024;

inline mpf_class exact(long double x) {
  const auto head = static_cast<double>(x);
  return mpf_class(mpf_class(head, exact_bits) + static_cast<double>(x - head), exact_bits);
}

inline long double rounded(const mpf_class& x) {
  const double head = x.get_d();
  return static_cast<long double>(head) + mpf_class(x - head, exact_bits).get_d();
}

using Sizes = std::vector<size_t>;

inline size_t product_of(const Sizes& shape) {
  return std::accumulate(shape.begin(), shape.end(), size_t{1}, std::multiplies());
}

struct Plain {
  using Index = std::vector<size_t>;
  using Combine = std::function<mpf_class(const mpf_class&, const mpf_class&)>;

  Sizes shape;
  std::vector<mpf_class> values;

  static Plain made(const Sizes& shape, const std::function<mpf_class(Index)>& element) {
    Plain result{shape, {}};
    for (size_t flat = 0; flat < product_of(shape); ++flat) {
      Index index(shape.size());
      for (size_t rest = flat, j = shape.size(); j-- > 0; rest /= shape[j])
        index[j] = rest % shape[j];
      result.values.emplace_back(element(index), exact_bits);
    }
    return result;
  }

  /// The index may be one of a shape that this broadcasts to.
  [[nodiscard]] const mpf_class& at(const Index& index) const {
    size_t flat = 0;
    for (size_t j = 0; j < shape.size(); ++j)
      flat = flat * shape[j] + (shape[j] == 1 ? 0 : index[index.size() - shape.size() + j]);
    return values[flat];
  }

  [[nodiscard]] Plain mapped(const std::function<long double(long double)>& f) const {
    return made(shape, [&](const Index& index) { return exact(f(rounded(at(index)))); });
  }

  [[nodiscard]] Plain with(const Plain& b, const Combine& f) const {
    Sizes all = shape.size() > b.shape.size() ? shape : b.shape;
    for (const Sizes* each : {&shape, &b.shape}) {
      for (size_t j = 1; j <= each->size(); ++j)
        all[all.size() - j] = std::max(all[all.size() - j], (*each)[each->size() - j]);
    }
    return made(all, [&](const Index& index) { return f(at(index), b.at(index)); });
  }

  /// The axis stays, with the size 1.
  [[nodiscard]] Plain folded(size_t axis, const Combine& f) const {
    Sizes rest = shape;
    rest[axis] = 1;
    return made(rest, [&](Index index) {
      mpf_class result = at(index);
      while (++index[axis] < shape[axis]) result = f(result, at(index));
      return result;
    });
  }

  [[nodiscard]] Plain reshaped(const Sizes& to) const { return {to, values}; }

  [[nodiscard]] Plain transposed() const {
    return made({shape.rbegin(), shape.rend()}, [&](const Index& index) {
      return at({index.rbegin(), index.rend()});
    });
  }

  [[nodiscard]] Plain sliced(size_t axis, size_t begin, size_t end) const {
    Sizes part = shape;
    part[axis] = end - begin;
    return made(part, [&](Index index) {
      index[axis] += begin;
      return at(index);
    });
  }

  [[nodiscard]] Plain followed_by(const Plain& b, size_t axis) const {
    Sizes both = shape;
    both[axis] += b.shape[axis];
    return made(both, [&](Index index) {
      if (index[axis] < shape[axis]) return at(index);
      index[axis] -= shape[axis];
      return b.at(index);
    });
  }

  /// For the last two axes, rows first.
  using Pair = std::array<size_t, 2>;

  /// Of images {..., channels, rows, columns} and kernels {channels out, channels, rows, columns}.
  [[nodiscard]] Plain convolved(const Plain& kernels, Pair stride, Pair padding) const {
    const size_t c = shape.size() - 3;
    Sizes result = shape;
    result[c] = kernels.shape[0];
    for (size_t j = 0; j < 2; ++j)
      result[c + 1 + j] =
          (shape[c + 1 + j] + 2 * padding[j] - kernels.shape[2 + j]) / stride[j] + 1;
    return made(result, [&](const Index& to) {
      mpf_class sum(0, exact_bits);
      Index from = to;
      for (from[c] = 0; from[c] < shape[c]; ++from[c]) {
        for (size_t y = 0; y < kernels.shape[2]; ++y) {
          for (size_t x = 0; x < kernels.shape[3]; ++x) {
            from[c + 1] = to[c + 1] * stride[0] + y - padding[0];
            from[c + 2] = to[c + 2] * stride[1] + x - padding[1];
            if (from[c + 1] < shape[c + 1] && from[c + 2] < shape[c + 2])
              sum += at(from) * kernels.at({to[c], from[c], y, x});
          }
        }
      }
      return sum;
    });
  }

  /// The mean of each window.
  [[nodiscard]] Plain pooled(Pair size, Pair stride, Pair padding) const {
    const Plain weights = made({1, 1, size[0], size[1]}, [&](const Index&) {
      return mpf_class(mpf_class(1, exact_bits) / (size[0] * size[1]), exact_bits);
    });
    Sizes apart = shape;
    apart.insert(apart.end() - 2, 1);
    Plain result = reshaped(apart).convolved(weights, stride, padding);
    result.shape.erase(result.shape.end() - 3);
    return result;
  }

  /// b is a vector or a matrix.
  [[nodiscard]] Plain times_matrix(const Plain& b) const {
    Sizes result(shape.begin(), shape.end() - 1);
    if (b.shape.size() == 2) result.push_back(b.shape[1]);
    return made(result, [&](Index index) {
      const size_t column = b.shape.size() == 2 ? index.back() : 0;
      index.resize(shape.size());
      mpf_class sum(0, exact_bits);
      for (size_t k = 0; k < shape.back(); ++k) {
        index.back() = k;
        sum += at(index) * (b.shape.size() == 2 ? b.at({k, column}) : b.at({k}));
      }
      return sum;
    });
  }
};

}  // namespace zinc::test
