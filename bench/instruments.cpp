#include "bench/instruments.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <stdexcept>

namespace zinc::bench {
namespace {

/// Noise leaves every library well above this, and a wrong result leaves about none.
constexpr int least_bits = 10;

}  // namespace

double process_memory(const std::string& field, const std::string& process) {
  const std::string path = "/proc/" + process + "/status";
  std::ifstream status(path);
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return 1024 * std::stod(line.substr(field.size()));
  }
  throw std::runtime_error(path + " has no " + field);
}

double precision_bits(std::span<const double> expected, std::span<const double> result) {
  if (result.size() != expected.size()) {
    throw std::runtime_error("the result has " + std::to_string(result.size()) + " values, not " +
                             std::to_string(expected.size()));
  }
  double worst = 0;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double error = std::abs(result[i] - expected[i]);
    if (std::isnan(error) || error > std::ldexp(1.0, -least_bits)) {
      throw std::runtime_error("the result is wrong: value " + std::to_string(i) + " is " +
                               std::to_string(result[i]) + ", not " + std::to_string(expected[i]));
    }
    worst = std::max(worst, error);
  }
  return -std::log2(worst);
}

std::string cpu_name() {
  std::ifstream info("/proc/cpuinfo");
  std::string family;
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("cpu family")) family = line.substr(line.find(':') + 1);
    if (line.starts_with("model name"))
      return line.substr(line.find(':') + 2) + ", family" + family;
  }
  return "unknown";
}

}  // namespace zinc::bench
