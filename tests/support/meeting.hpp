// A loop that shows which threads run it.
#pragma once

#include <unistd.h>

#include <atomic>
#include <set>
#include <thread>
#include <vector>

#include "src/ring/parallel.hpp"

namespace zinc::test {

/// Runs body(worker) in a loop that ends only if `threads` threads are in it at once. Returns their
/// ids.
template <class Body>
std::set<pid_t> meet(std::size_t threads, const Body& body) {
  std::atomic<std::size_t> arrived = 0;
  std::vector<pid_t> ids(threads);
  ring::parallel_for(threads, threads, [&](std::size_t, std::size_t worker) {
    ids.at(worker) = gettid();
    for (++arrived; arrived < threads;) std::this_thread::yield();
    body(worker);
  });
  return {ids.begin(), ids.end()};
}

inline std::set<pid_t> meet(std::size_t threads) {
  return meet(threads, [](std::size_t) {});
}

}  // namespace zinc::test

/// For tests that would wait for ever in a build without threads.
#define SKIP_WITHOUT_THREADS() \
  if (!ZINC_HAS_THREADS) GTEST_SKIP() << "this build has no threads"
