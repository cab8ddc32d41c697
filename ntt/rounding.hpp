// Keeps results independent of the caller's floating-point rounding mode.
#pragma once

#include <cfenv>

namespace zinc {

/// Rounds to nearest while it lives.
class NearestRounding {
 public:
  NearestRounding();
  ~NearestRounding();
  NearestRounding(const NearestRounding&) = delete;
  NearestRounding& operator=(const NearestRounding&) = delete;

 private:
  bool changed_;
  std::fenv_t saved_{};
};

}  // namespace zinc
