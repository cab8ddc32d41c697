// The parts of zinc-bench-networks. Each prints its figures, and throws if a result is wrong.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <zinc/program.hpp>

#include "bench/instruments.hpp"

namespace zinc::bench {

// networks_images.cpp
/// The small network, trained: each layer's weights and then its bias, and its plan.
std::vector<double> small_weights();
ckks::Plan small_plan(size_t batch);
std::vector<double> test_pixels(size_t images);
/// `python` has TenSEAL.
void time_images(const std::optional<std::string>& python);
void time_batch_sizes();
void time_threads();
void time_deep_network();

// networks_products.cpp
void time_kernel();
void time_encrypted_matrices();
void size_filtered_total();

// python_twin.cpp
/// The C++ side of bench/python_speed.py, until its input ends.
void answer_python();

/// A plan, and a client with its keys.
template <Scheme S>
struct Served {
  explicit Served(const Plan<S>& made, size_t threads = 1)
      : plan(made), context(made.parameters(), {.threads = threads}) {}

  [[nodiscard]] Tensor<S> encrypt(std::string_view name,
                                  const std::vector<typename S::Value>& values) const {
    return plan.contract().encrypt(name, values, Encryptor<S>(secret));
  }
  /// Its one output.
  [[nodiscard]] Tensor<S> run(const std::vector<Tensor<S>>& inputs) const {
    return plan.run(inputs, keys).begin()->second;
  }
  [[nodiscard]] auto decrypt(const Tensor<S>& reply) const {
    return reply.decrypt(Decryptor<S>(secret));
  }

  Plan<S> plan;
  Context<S> context;
  SecretKey<S> secret = context.generate_secret_key();
  EvaluationKeys<S> keys = context.generate_evaluation_keys(secret, plan.contract().keys());
};

/// Each gives its seconds. They take turns, and the result has the median of each.
inline std::vector<double> medians_of(const std::vector<std::function<double()>>& timers,
                                      size_t rounds) {
  std::vector<std::vector<double>> times(timers.size());
  for (size_t round = 0; round < rounds; ++round) {
    for (size_t k = 0; k < timers.size(); ++k) times[k].push_back(timers[k]());
  }
  std::vector<double> medians;
  for (std::vector<double>& each : times) {
    std::ranges::sort(each);
    medians.push_back(each[rounds / 2]);
  }
  return medians;
}

}  // namespace zinc::bench
