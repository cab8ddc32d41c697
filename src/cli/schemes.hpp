// The command's numbers in each scheme.
#pragma once

#include <zinc/rlwe/scheme.hpp>

#include "src/cli/console.hpp"
#include "src/cli/table/number.hpp"
#include "src/rlwe/parameters/with_scheme.hpp"

namespace zinc::cli {

/// The number as a scheme takes it. Throws, with the line, if BFV or BGV cannot.
template <Scheme S>
typename S::Value as_value(const Number& number, [[maybe_unused]] std::uint64_t line) {
  if constexpr (IntegerScheme<S>) {
    if (number.integer) return *number.integer;
    refuse("line {}: {} is {} for BFV and BGV; use CKKS", line, number.value,
           number.whole ? "too large" : "a fraction, and only integers will do");
  } else {
    return number.value;
  }
}

}  // namespace zinc::cli
