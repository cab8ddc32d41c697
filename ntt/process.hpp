// What shared state needs in order to survive a fork.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <thread>

namespace zinc {

/// A mutex that is never locked in a new child. Hold it briefly, and do not take or free a Buffer
/// meanwhile: their cache uses it too.
std::mutex& process_mutex();

/// Differs between a process and each of its descendants.
std::uint64_t process_stamp();

/// A mutex for long work, which a new child finds unlocked. So what it guards must be whole at
/// every moment: publish it in one atomic step, or under process_mutex().
class ForkSafeMutex {
 public:
  /// Throws if this thread holds it, which only a callback from that work can bring about.
  void lock();
  void unlock() {
    holder_ = std::thread::id();
    mutex_.unlock();
  }

 private:
  std::mutex mutex_;
  std::atomic<std::thread::id> holder_;
  std::uint64_t process_ = 0;
};

}  // namespace zinc
