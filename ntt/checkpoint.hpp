// Where a long call can be stopped from outside, as Python does on Ctrl-C.
#pragma once

#include <atomic>
#include <cstddef>

namespace zinc {

/// Called at each checkpoint, on every thread. It stops the call by throwing what is no Error.
inline constinit std::atomic<void (*)()> at_checkpoint{nullptr};

/// Put one only where a failure changes nothing that outlives the call. That holds wherever memory
/// may run out. So taking a Buffer is one, which covers nearly all work on polynomials.
inline void checkpoint() {
  if (const auto call = at_checkpoint.load(std::memory_order_relaxed)) call();
}

/// For a loop whose steps take nanoseconds.
inline constexpr std::size_t steps_between_checkpoints = std::size_t{1} << 16;

}  // namespace zinc
