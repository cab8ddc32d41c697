// Each thread that starts a loop has a team of workers of its own, so callers share nothing. The
// team grows on demand, and ends when that thread does. No static object has a destructor: at exit
// the workers are simply left asleep, and a static destructor of the program's can still use them.
#include "src/ring/parallel.hpp"

#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <exception>
#include <mutex>
#include <new>
#include <optional>
#include <span>
#include <thread>

#include "ntt/process.hpp"
#include "ntt/word.hpp"

namespace zinc::ring {

#ifdef ZINC_USE_THREADS

namespace {

/// Hands out each index once, to whichever thread asks first.
class Loop {
 public:
  Loop(size_t count, LoopBody body) : count_(count), body_(body), error_index_(count) {}

  void work(size_t worker) noexcept {
    for (size_t i = next_++; i < count_; i = next_++) {
      try {
        body_(i, worker);
      } catch (...) {
        // Each lower index has been handed out already.
        next_ = count_;
        const std::lock_guard lock(mutex_);
        if (i < error_index_) {
          error_index_ = i;
          error_ = std::current_exception();
        }
      }
    }
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  size_t count_;
  LoopBody body_;
  std::atomic<size_t> next_ = 0;
  std::mutex mutex_;
  size_t error_index_;
  std::exception_ptr error_;
};

/// What a worker and its caller tell each other: one word, on which either can sleep. Unlike a
/// condition variable, it may be overwritten in a forked child, and waiting is no cancellation
/// point.
class Mailbox {
 public:
  enum State : std::uint32_t { idle, offered, working, dismissed };

  void set(State state) {
    if ((word_.exchange(state) & sleeper) != 0) futex(futex_wake, INT32_MAX);
  }

  /// Takes an offer, or takes it back. Nobody sleeps on an offer.
  bool answer_offer(State state) {
    std::uint32_t expected = offered;
    return word_.compare_exchange_strong(expected, state);
  }

  /// Returns the first other state that it sees.
  State wait_while(State state) {
    const auto start = std::chrono::steady_clock::now();
    for (;;) {
      std::uint32_t seen = word_.load();
      if ((seen & ~sleeper) != state) return static_cast<State>(seen & ~sleeper);
      const auto waited = std::chrono::steady_clock::now() - start;
      if (waited < spin_time) continue;
      if (waited < yield_time) {
        std::this_thread::yield();
      } else if (word_.compare_exchange_strong(seen, state | sleeper)) {
        futex(futex_wait, state | sleeper);
      }
    }
  }

 private:
  static constexpr std::uint32_t sleeper = 4;
  /// Waking a thread can take longer than a loop. So it stays awake through the serial steps
  /// between a call's loops, though soon only on a core that no other thread wants.
  static constexpr std::chrono::microseconds spin_time{50};
  static constexpr std::chrono::milliseconds yield_time{3};
  /// The kernel's FUTEX_WAIT_PRIVATE and FUTEX_WAKE_PRIVATE. musl comes without <linux/futex.h>.
  static constexpr int futex_wait = 128;
  static constexpr int futex_wake = 129;

  void futex(int operation, std::uint32_t value) {
    syscall(SYS_futex, &word_, operation, value, nullptr, nullptr, 0);
  }

  std::atomic<std::uint32_t> word_ = idle;
};

/// A thread that starts meanwhile inherits the mask, so it never takes one of the program's
/// signals. Faults stay open: they go to the thread that caused them, and blocked they would skip
/// the program's handler.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t blocked;
    sigfillset(&blocked);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS})
      sigdelset(&blocked, fault);
    pthread_sigmask(SIG_BLOCK, &blocked, &before_);
  }
  SignalsBlocked(const SignalsBlocked&) = delete;
  SignalsBlocked& operator=(const SignalsBlocked&) = delete;
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

/// Starts a thread with the program's default attributes, unless their stack is too small for the
/// kernels, as musl's is.
bool start_thread(pthread_t& thread, void* (*body)(void*), void* argument) {
  // More than a caller is asked for, since glibc takes the program's thread-local data from it too.
  constexpr size_t least_stack = size_t{1} << 20;
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return false;
  size_t usual_stack = 0;
  pthread_attr_getstacksize(&attributes, &usual_stack);
  pthread_attr_setstacksize(&attributes, least_stack);
  const int error =
      pthread_create(&thread, usual_stack < least_stack ? &attributes : nullptr, body, argument);
  pthread_attr_destroy(&attributes);
  return error == 0;
}

class Team {
 public:
  /// The team that this thread leads or works in, or null.
  static Team* current() {
    return key() ? static_cast<Team*>(pthread_getspecific(*key())) : nullptr;
  }

  /// Makes one if need be. Null if the system has no room for it.
  static Team* own() {
    Team* team = current();
    if (team != nullptr || !key()) return team;
    team = new (std::nothrow) Team;
    if (pthread_setspecific(*key(), team) == 0) return team;
    delete team;
    return nullptr;
  }

  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team() {
    forget_if_forked();
    for (Worker& worker : std::span(workers_).first(size_)) {
      worker.mailbox.set(Mailbox::dismissed);
      pthread_join(worker.thread, nullptr);
    }
  }

  [[nodiscard]] bool busy() const { return loop_ != nullptr; }

  /// Works through the loop, beside as many of `wanted` workers as the system will start.
  void run(Loop& loop, size_t wanted) noexcept {
    forget_if_forked();
    while (size_ < wanted && start(workers_[size_])) ++size_;
    const std::span<Worker> asked = std::span(workers_).first(std::min(size_, wanted));
    loop_ = &loop;
    for (Worker& worker : asked) worker.mailbox.set(Mailbox::offered);
    loop.work(0);
    // A worker that has not begun by now has nothing left to do, and is not waited for.
    for (Worker& worker : asked) {
      if (!worker.mailbox.answer_offer(Mailbox::idle)) worker.mailbox.wait_while(Mailbox::working);
    }
    loop_ = nullptr;
  }

 private:
  /// Each has a cache line to spin on.
  struct alignas(64) Worker {
    Mailbox mailbox;
    Team* team = nullptr;
    pthread_t thread{};
  };

  Team() = default;

  /// Unlike a thread_local object, a key reports a lack of memory, and is not destroyed by exit().
  static const std::optional<pthread_key_t>& key() {
    static constinit std::optional<pthread_key_t> key;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, [] {
      pthread_key_t made{};
      if (pthread_key_create(&made, [](void* team) { delete static_cast<Team*>(team); }) == 0)
        key = made;
    });
    return key;
  }

  /// A child has none of its parent's threads.
  void forget_if_forked() {
    const std::uint64_t process = process_stamp();
    if (process != process_) size_ = 0;
    process_ = process;
  }

  bool start(Worker& worker) {
    worker.mailbox.set(Mailbox::idle);
    worker.team = this;
    const SignalsBlocked blocked;
    return start_thread(worker.thread, serve, &worker);
  }

  static void* serve(void* erased) {
    Worker& worker = *static_cast<Worker*>(erased);
    Team& team = *worker.team;
    const auto number = static_cast<size_t>(&worker - team.workers_.data()) + 1;
    // A worker that could not tell that its loops are nested takes no offer.
    if (pthread_setspecific(*key(), &team) != 0) return nullptr;
    while (worker.mailbox.wait_while(Mailbox::idle) != Mailbox::dismissed) {
      if (!worker.mailbox.answer_offer(Mailbox::working)) continue;
      team.loop_->work(number);
      worker.mailbox.set(Mailbox::idle);
    }
    pthread_setspecific(*key(), nullptr);
    return nullptr;
  }

  std::array<Worker, max_threads - 1> workers_;
  size_t size_ = 0;
  std::uint64_t process_ = 0;
  Loop* loop_ = nullptr;
};

}  // namespace

size_t usable_threads(size_t threads) {
  if (threads == 1) return 1;
  const Team* team = Team::current();
  return team != nullptr && team->busy() ? 1 : std::min(threads, max_threads);
}

void parallel_for(size_t threads, size_t count, LoopBody body) {
  const size_t workers = std::min(usable_threads(threads), count);
  Team* team = workers > 1 ? Team::own() : nullptr;
  if (team == nullptr) {
    for (size_t i = 0; i < count; ++i) body(i, 0);
    return;
  }
  Loop loop(count, body);
  team->run(loop, workers - 1);
  loop.rethrow();
}

#else

size_t usable_threads(size_t /*threads*/) { return 1; }

void parallel_for(size_t /*threads*/, size_t count, LoopBody body) {
  for (size_t i = 0; i < count; ++i) body(i, 0);
}

#endif

}  // namespace zinc::ring
