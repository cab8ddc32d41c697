#include "src/ring/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

#include "ntt/process.hpp"
#include "ntt/word.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace zinc::ring {

#ifdef _OPENMP

size_t usable_threads(size_t threads) {
  if (threads == 1 || omp_in_parallel() != 0) return 1;
  static constinit std::atomic<std::uint64_t> pool_owner{0};
  const std::uint64_t stamp = process_stamp();
  std::uint64_t owner = 0;
  return pool_owner.compare_exchange_strong(owner, stamp) || owner == stamp ? threads : 1;
}

void parallel_for(size_t threads, size_t count, LoopBody body) {
  const auto workers = static_cast<int>(std::min(usable_threads(threads), count));
  if (workers <= 1) {
    for (size_t i = 0; i < count; ++i) body(i, 0);
    return;
  }
  std::mutex mutex;
  std::exception_ptr error;
  size_t error_index = count;
#pragma omp parallel for num_threads(workers) schedule(dynamic)
  for (size_t i = 0; i < count; ++i) {
    try {
      body(i, static_cast<size_t>(omp_get_thread_num()));
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (i < error_index) {
        error_index = i;
        error = std::current_exception();
      }
    }
  }
  if (error) std::rethrow_exception(error);
}

#else

size_t usable_threads(size_t /*threads*/) { return 1; }

void parallel_for(size_t /*threads*/, size_t count, LoopBody body) {
  for (size_t i = 0; i < count; ++i) body(i, 0);
}

#endif

}  // namespace zinc::ring
