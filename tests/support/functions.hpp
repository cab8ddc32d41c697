// The true functions, and the points at which the ready ones are compared with them.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include <zinc/algebra/functions.hpp>

namespace zinc::test {

using Truth = double (*)(double);

inline double true_sigmoid(double x) { return 1 / (1 + std::exp(-x)); }
inline double true_exp(double x) { return std::exp(x); }
inline double true_log(double x) { return std::log(x); }
inline double true_inverse(double x) { return 1 / x; }
inline double true_sqrt(double x) { return std::sqrt(x); }
inline double true_sign(double x) { return x < 0 ? -1 : 1; }
inline double true_relu(double x) { return std::max(x, 0.0); }

/// Seeded numbers that are the same with every standard library.
class Draws {
 public:
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_() >> 11) * 0x1p-53;
  }
  /// As likely in one octave as in another.
  double octaves(double low, double high) {
    return std::exp2(between(std::log2(low), std::log2(high)));
  }

  /// Both ends, both sides of the gap, points that crowd towards it, and uniform ones. None is
  /// inside the gap.
  std::vector<double> points(Interval interval, std::size_t count, double gap = 0) {
    const double radius = std::max(-interval.low, interval.high);
    std::vector<double> all;
    const auto add = [&](double x) {
      if (x >= interval.low && x <= interval.high && std::abs(x) >= gap) all.push_back(x);
    };
    for (const double x : {interval.low, interval.high, gap, -gap}) add(x);
    for (std::size_t i = 0; all.size() < count; ++i) {
      const double small = octaves(gap > 0 ? gap : radius * 1e-6, radius);
      add(i % 2 == 0 ? between(interval.low, interval.high) : i % 4 == 1 ? small : -small);
    }
    return all;
  }

 private:
  std::mt19937_64 random_{1};
};

}  // namespace zinc::test
