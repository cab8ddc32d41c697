#include "ntt/process.hpp"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <memory>
#include <utility>

#include "ntt/fail.hpp"

namespace zinc {
namespace {

constinit std::mutex mutex;
constinit std::atomic<std::uint32_t> forks{0};

void watch_forks() {
  // Unlike a guarded static, pthread_once recovers if another thread forks while it runs.
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, [] {
    pthread_atfork([] { mutex.lock(); }, [] { mutex.unlock(); },
                   [] {
                     ++forks;
                     mutex.unlock();
                   });
  });
}

}  // namespace

std::mutex& process_mutex() {
  watch_forks();
  return mutex;
}

std::uint64_t process_stamp() {
  // The count covers a reused process id; the id covers a raw clone, which runs no fork handler.
  watch_forks();
  return (std::uint64_t{forks.load()} << 32) | static_cast<std::uint32_t>(getpid());
}

void ForkSafeMutex::lock() {
  const std::uint64_t process = process_stamp();
  {
    const std::lock_guard guard(process_mutex());
    if (std::exchange(process_, process) != process) {
      std::construct_at(&mutex_);
      holder_ = std::thread::id();
    }
  }
  if (holder_ == std::this_thread::get_id())
    reject("cannot do this in a callback: it would wait for the call that made the callback");
  mutex_.lock();
  holder_ = std::this_thread::get_id();
}

}  // namespace zinc
