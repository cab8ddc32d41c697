#include "src/python/native/call.hpp"

#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <ctime>

#include "ntt/checkpoint.hpp"

namespace zinc::python {
namespace {

/// Null while the thread has the GIL.
thread_local Call* current_call = nullptr;
/// The ContextVar that zinc_fhe.progress() sets.
nb::handle listener_variable;

/// Each look takes the GIL, which a busy thread gives up only after 5 ms.
constexpr std::chrono::milliseconds between_looks{200};

/// It ticks every few milliseconds, and is several times as quick to read as std::chrono's clocks.
std::chrono::nanoseconds coarse_time() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

/// What unwinds the library once Python has raised.
struct Stopped {};

/// Before 3.14, Python ends a daemon thread that asks for the GIL at exit by unwinding it, which
/// the frames above cannot survive. So such a thread stops here for good.
void hang_if_unwound(const std::function<void()>& work) {
  struct Guard {
    bool is_unwound = true;
    ~Guard() {
      while (is_unwound) pause();
    }
  } guard;
  work();
  guard.is_unwound = false;
}

/// threading.stack_size() can make one that the kernels would overrun.
void check_stack() {
  constexpr size_t needed = size_t{256} << 10;
  thread_local size_t size = 0;
  if (pthread_attr_t attributes; size == 0) {
    size = needed;
    if (syscall(SYS_gettid) == getpid() || pthread_getattr_np(pthread_self(), &attributes) != 0)
      return;
    pthread_attr_getstacksize(&attributes, &size);
    pthread_attr_destroy(&attributes);
  }
  if (size < needed) {
    fail(Error::Kind::system, "cannot work in a thread with ", size,
         " bytes of stack; start it after ", "threading.stack_size(", needed, ") or more");
  }
}

void raise_in_python(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    try {
      const nb::object raised =
          from_package("_errors", "of_kind")(static_cast<int>(error.kind()), text_of(error.what()));
      PyErr_SetObject(raised.type().ptr(), raised.ptr());
    } catch (nb::python_error& other) {
      // As from a Ctrl-C that had waited.
      other.restore();
    }
  }
}

}  // namespace

void Call::run(const std::function<void()>& work) {
  check_stack();
  Call call;
  call.listener_ = listener_variable.attr("get")();
  std::exception_ptr thrown;
  call.thread_ = PyEval_SaveThread();
  current_call = &call;
  try {
    work();
  } catch (...) {
    thrown = std::current_exception();
  }
  current_call = nullptr;
  hang_if_unwound([&] { PyEval_RestoreThread(call.thread_); });
  if (call.has_raised_) throw nb::python_error();
  if (thrown) std::rethrow_exception(thrown);
}

void Call::with_gil(const std::function<void()>& work) {
  Call& call = *current_call;
  if (call.has_raised_) throw Stopped();
  hang_if_unwound([&] {
    current_call = nullptr;
    PyEval_RestoreThread(call.thread_);
    try {
      work();
    } catch (nb::python_error& error) {
      error.restore();
    } catch (const std::exception& error) {
      PyErr_SetString(PyExc_RuntimeError, error.what());
    }
    call.has_raised_ = PyErr_Occurred() != nullptr;
    PyEval_SaveThread();
    current_call = &call;
  });
  if (call.has_raised_) throw Stopped();
}

void Call::handle_signals() {
  Call* call = current_call;
  if (call == nullptr) return;
  if (call->has_raised_) throw Stopped();
  const std::chrono::nanoseconds now = coarse_time();
  if (!call->next_look_) call->next_look_ = now + between_looks;
  if (now < call->next_look_) return;
  // Python runs its handlers in the main thread alone.
  if (syscall(SYS_gettid) == getpid()) with_gil([] { PyErr_CheckSignals(); });
  call->next_look_ = coarse_time() + between_looks;
}

void Call::report(const Progress& progress) {
  const Call* call = current_call;
  if (call == nullptr || call->listener_.is_none()) return;
  constexpr std::array tasks{"making keys", "loading keys", "encoding matrices",
                             "running the plan"};
  with_gil([&] {
    call->listener_(tasks.at(static_cast<size_t>(progress.task)), progress.done, progress.total);
  });
}

ContextOptions context_options(std::int64_t threads) {
  return {.threads = counted(threads, "threads"), .progress = Call::report};
}

void bind_call(nb::module_& module) {
  nb::object variable =
      nb::module_::import_("contextvars").attr("ContextVar")("listener", "default"_a = nb::none());
  module.attr("listener") = variable;
  listener_variable = variable.release();
  at_checkpoint = Call::handle_signals;
  nb::register_exception_translator(raise_in_python);
}

}  // namespace zinc::python
