// How the benchmarks read time, memory and precision.
#pragma once

#include <benchmark/benchmark.h>

#include <chrono>
#include <span>
#include <string>

namespace zinc::bench {

class Stopwatch {
 public:
  /// Wall-clock time since it was made.
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The wall-clock time of step(). What it returns is freed within that time.
template <class Step>
double seconds_of(const Step& step) {
  const Stopwatch watch;
  benchmark::DoNotOptimize(step());
  return watch.seconds();
}

/// A field of /proc/PROCESS/status, in bytes.
double process_memory(const std::string& field, const std::string& process = "self");

/// -log2 of the worst value's error. Throws if the result is wrong.
double precision_bits(std::span<const double> expected, std::span<const double> result);

std::string cpu_name();

}  // namespace zinc::bench
