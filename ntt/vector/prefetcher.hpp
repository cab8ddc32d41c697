// Brings the caller's next rows into the cache while a transform computes.
#pragma once

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

template <class L>
class Prefetcher {
 public:
  Prefetcher(Upcoming rows, size_t n)
      : first_(rows.first),
        second_(rows.second != nullptr ? rows.second : rows.first),
        end_(rows.first != nullptr ? n : 0) {}

  /// Called for every eight vectors of every pass. Fetching two each time spreads a row over four
  /// passes, which is slow enough for main memory to keep up.
  ZINC_INLINE void step() {
    if (done_ == end_) return;
    for (size_t k = 0; k < 2 * L::width; k += words_per_line) {
      __builtin_prefetch(first_ + done_ + k, 0, second_level);
      __builtin_prefetch(second_ + done_ + k, 0, second_level);
    }
    done_ += 2 * L::width;
  }

 private:
  static constexpr size_t words_per_line = 8;
  static constexpr int second_level = 2;

  const Word* first_;
  const Word* second_;
  size_t end_;
  size_t done_ = 0;
};

}  // namespace zinc::ntt::vector
