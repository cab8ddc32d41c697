// Where a long call can be stopped from outside, as Python does on Ctrl-C.
#pragma once

#include <atomic>

namespace zinc {

/// Called at each checkpoint, on every thread. It stops the call by throwing what is no Error.
inline constinit std::atomic<void (*)()> at_checkpoint{nullptr};

/// Put one only where memory may run out too, since there a failure changes nothing. Taking a
/// Buffer is one, which covers nearly all work on polynomials.
inline void checkpoint() {
  if (const auto call = at_checkpoint.load(std::memory_order_relaxed)) call();
}

}  // namespace zinc
