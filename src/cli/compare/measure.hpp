// Runs one method over the values, with a clock and a check.
#pragma once

#include <span>

#include <zinc/schemes/all.hpp>

#include "src/cli/compare/compare.hpp"

namespace zinc::cli {

struct Measurement {
  MethodInfo method;
  std::size_t ciphertexts = 0;
  double setup_seconds = 0;
  double refill_seconds = 0;  ///< The part of the set-up that grows with the values.
  double encrypt_seconds = 0;
  std::size_t bundles = 0;  ///< Their lanes count as ciphertexts.
  /// For one lane by itself. Empty if there are no lanes, or the parameters allow no key switch.
  std::optional<double> rekey_seconds = {};
  std::uint64_t stored_bytes = 0;
  std::size_t checked = 0;  ///< Ciphertexts that were decrypted.
  double max_error = 0;
  std::uint64_t transforms = 0;  ///< Counted within encrypt_seconds.
};

template <Scheme S>
struct Experiment {
  SecretKey<S> secret_key;
  PublicKey<S> public_key;
  std::span<const typename S::Value> values;
  std::size_t threads;
  std::size_t lanes;
  std::size_t pivots;
};

template <Scheme S>
Measurement measure(const Experiment<S>& experiment, const MethodInfo& method);

}  // namespace zinc::cli
