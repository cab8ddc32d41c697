// A call into the library, during which other Python threads run.
//
// All work on polynomials goes through without_gil(). So a thread that has the GIL never waits for
// one of the library's long locks, and one that has such a lock may take the GIL.
#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <optional>

#include <zinc/rlwe/context.hpp>

#include "src/python/native/binding.hpp"

namespace zinc::python {

class Call {
 public:
  /// Releases the GIL for the work. If Python raises meanwhile, it throws that.
  static void run(const std::function<void()>& work);
  /// Takes the GIL back for a moment of this thread's call. If Python raises, the call stops.
  static void with_gil(const std::function<void()>& work);

 private:
  friend void bind_call(nb::module_& module);
  friend ContextOptions context_options(std::int64_t threads);

  Call() = default;
  static void handle_signals();
  static void report(const Progress& progress);

  PyThreadState* thread_ = nullptr;
  nb::object listener_;
  /// When to look for signals. The first checkpoint sets it.
  std::optional<std::chrono::nanoseconds> next_look_;
  /// Python's error waits in the thread's state.
  bool has_raised_ = false;
};

/// The work must touch no Python object.
template <class Work>
auto without_gil(const Work& work) {
  if constexpr (std::is_void_v<decltype(work())>) {
    Call::run(work);
  } else {
    std::optional<decltype(work())> result;
    Call::run([&] { result.emplace(work()); });
    return std::move(*result);
  }
}

/// Such a context reports its progress to whoever listens in the thread that calls.
ContextOptions context_options(std::int64_t threads);

}  // namespace zinc::python
