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

  /// A pass is about to take this many words. Fetching a quarter as many spreads a row over four
  /// passes, which is slow enough for main memory to keep up.
  ZINC_INLINE void step(size_t words) {
    const size_t share = (words / 4 + words_per_line - 1) / words_per_line * words_per_line;
    if (done_ + share > end_) return;
    for (size_t k = 0; k < share; k += words_per_line) {
      __builtin_prefetch(first_ + done_ + k, 0, second_level);
      __builtin_prefetch(second_ + done_ + k, 0, second_level);
    }
    done_ += share;
  }

 private:
  const Word* first_;
  const Word* second_;
  size_t end_;
  size_t done_ = 0;
};

}  // namespace zinc::ntt::vector
