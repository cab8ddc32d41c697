// Loops that may spread over threads.
#pragma once

#include <cstddef>

namespace zinc::ring {

inline constexpr std::size_t max_threads = 256;

/// A borrowed callable, so that starting a loop allocates nothing.
class LoopBody {
 public:
  template <class Body>
  LoopBody(const Body& body)  // NOLINT(google-explicit-constructor)
      : body_(&body), call_([](const void* erased, std::size_t index, std::size_t worker) {
          (*static_cast<const Body*>(erased))(index, worker);
        }) {}

  void operator()(std::size_t index, std::size_t worker) const { call_(body_, index, worker); }

 private:
  const void* body_;
  void (*call_)(const void*, std::size_t, std::size_t);
};

/// How many of `threads` a loop may use here. It is 1 inside another parallel loop, and in a build
/// without threads.
std::size_t usable_threads(std::size_t threads);

/// Calls body(index, worker) for each index below count, with worker < usable_threads(threads).
/// If calls throw, no more are begun, and the one with the lowest index is rethrown. The loop
/// itself never throws: if a thread cannot start, the others do its share.
void parallel_for(std::size_t threads, std::size_t count, LoopBody body);

}  // namespace zinc::ring
