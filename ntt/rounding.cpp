#include "ntt/rounding.hpp"

namespace zinc {
namespace {

/// Asks the arithmetic itself: on x86, fegetround() reads the x87 unit's mode and misses SSE's.
bool rounds_to_nearest() {
  const volatile double tiny = 0x1p-80;
  return 1 + tiny == 1 - tiny;
}

}  // namespace

NearestRounding::NearestRounding() : changed_(!rounds_to_nearest()) {
  if (!changed_) return;
  std::fegetenv(&saved_);
  std::fesetround(FE_TONEAREST);
}

NearestRounding::~NearestRounding() {
  if (changed_) std::fesetenv(&saved_);
}

}  // namespace zinc
