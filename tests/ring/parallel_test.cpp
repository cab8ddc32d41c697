// The workers behind parallel_for.
#include "src/ring/parallel.hpp"

#include <gtest/gtest.h>
#include <pthread.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <string>

#include "tests/support/meeting.hpp"

namespace zinc::test {
namespace {

using std::size_t;

TEST(Parallel, HasThreadsOnlyIfTheBuildAsksForThem) {
  EXPECT_EQ(ring::usable_threads(4), ZINC_HAS_THREADS ? 4U : 1U);
}

TEST(Parallel, GivesEachIndexOnceToEachOfSeveralCallers) {
  std::vector<std::jthread> callers;
  for (int caller = 0; caller < 3; ++caller) {
    callers.emplace_back([] {
      for (size_t round = 0; round < 500; ++round) {
        const size_t threads = 1 + round % 4;
        std::vector<int> calls(round % 23);
        std::vector<int> running(threads);
        ring::parallel_for(threads, calls.size(), [&](size_t i, size_t worker) {
          EXPECT_EQ(++running.at(worker), 1);
          ++calls.at(i);
          if (round % 16 == 3) std::this_thread::yield();
          --running.at(worker);
        });
        ASSERT_EQ(calls, std::vector(calls.size(), 1));
      }
    });
  }
}

/// Whether the kernel has the thread asleep.
bool sleeps(pid_t thread) {
  std::ifstream file("/proc/self/task/" + std::to_string(thread) + "/stat");
  std::string line;
  std::getline(file, line);
  return line.find(") S ") != std::string::npos;
}

TEST(Parallel, KeepsItsWorkersAndWakesWhoeverSleeps) {
  SKIP_WITHOUT_THREADS();
  const std::set<pid_t> first = meet(3);
  EXPECT_EQ(first.size(), 3U);
  const pid_t caller = gettid();
  for (const pid_t id : first) {
    while (id != caller && !sleeps(id)) std::this_thread::yield();
  }
  const auto outlast_the_caller = [&](size_t worker) {
    while (worker != 0 && !sleeps(caller)) std::this_thread::yield();
  };
  EXPECT_EQ(meet(3, outlast_the_caller), first);
}

TEST(Parallel, RunsANestedLoopOnItsOwnThread) {
  SKIP_WITHOUT_THREADS();
  meet(2, [](size_t) {
    EXPECT_EQ(ring::usable_threads(2), 1U);
    ring::parallel_for(2, 100, [outer = gettid()](size_t, size_t worker) {
      EXPECT_EQ(worker, 0U);
      EXPECT_EQ(gettid(), outer);
    });
  });
  EXPECT_EQ(ring::usable_threads(2), 2U);
}

TEST(Parallel, RethrowsTheErrorWithTheLowestIndex) {
  SKIP_WITHOUT_THREADS();
  const auto fail_in_a_worker = [](size_t worker) {
    if (worker == 1) throw std::range_error("");
  };
  EXPECT_THROW(meet(2, fail_in_a_worker), std::range_error);
  const auto fail_from_7 = [](size_t i, size_t) {
    if (i == 7) throw std::range_error("");
    if (i > 7) throw std::domain_error("");
  };
  EXPECT_THROW(ring::parallel_for(3, 100, fail_from_7), std::range_error);
}

TEST(Parallel, BeginsNoMoreAfterAnError) {
  const auto fail_at_first = [](size_t i, size_t) {
    if (i == 0) throw std::range_error("");
  };
  // All of these would take centuries.
  EXPECT_THROW(ring::parallel_for(3, size_t{1} << 62, fail_at_first), std::range_error);
}

TEST(Parallel, WorkersBlockSignalsButNotFaults) {
  SKIP_WITHOUT_THREADS();
  meet(3, [](size_t worker) {
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, nullptr, &mask);
    for (const int signal : {SIGINT, SIGTERM, SIGALRM, SIGCHLD, SIGUSR1})
      EXPECT_EQ(sigismember(&mask, signal) == 1, worker != 0) << signal;
    EXPECT_EQ(sigismember(&mask, SIGSEGV), 0);
  });
}

TEST(Parallel, WorkersEndWithTheirCaller) {
  SKIP_WITHOUT_THREADS();
  static std::atomic<int> ended;
  struct Witness {
    ~Witness() { ++ended; }
  };
  ended = 0;
  std::thread([] { meet(3, [](size_t) { thread_local const Witness witness; }); }).join();
  EXPECT_EQ(ended, 3);
}

}  // namespace
}  // namespace zinc::test
