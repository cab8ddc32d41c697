// zinc-bench-programs: the time of planning, and three plans beside the best that Vector does by
// hand.
//
// The hand side may try its parameters on the inputs, and takes the least scale that passes. The
// plan gets only the ranges. Both encrypt under a public key, and only the server's work is timed.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <iostream>
#include <numeric>
#include <random>

#include <zinc/program.hpp>

#include "src/program/program.hpp"
#include "src/ring/primes.hpp"
#include "src/rlwe/parameters/security.hpp"

namespace zinc::bench {
namespace {

using Doubles = std::vector<double>;
constexpr double accuracy = 1e-3;

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double logistic(double z) { return 1 / (1 + std::exp(-z)); }

/// One way to do a job, with its keys.
struct Way {
  ckks::Parameters parameters;
  /// Encrypts the values, and returns the server's work. That returns the client's decryption.
  std::function<std::function<std::function<Doubles()>()>(const Doubles&)> prepare;
};

/// What a hand-written circuit needs, and the circuit.
struct Hand {
  size_t depth;
  /// Of its result.
  double magnitude;
  KeyRequest keys;
  std::function<std::vector<Doubles>(const Doubles&)> pack;
  std::function<ckks::Vector(const std::vector<ckks::Vector>&)> compute;
  double result_factor = 1;
};

struct Job {
  std::string name;
  ckks::Program program;
  size_t size;
  double reach;
  std::vector<Hand> hands;
  /// Inputs that are worst for it, beside those that all jobs get.
  std::vector<Doubles> inputs = {};
};

Way way_of(const ckks::Plan& plan) {
  const ckks::Context context(plan.parameters());
  const ckks::SecretKey secret = context.generate_secret_key();
  const auto keys = context.generate_evaluation_keys(secret, plan.contract().keys());
  const ckks::Encryptor encryptor(context.generate_public_key(secret));
  return {plan.parameters(), [=](const Doubles& x) {
            return [=, sent = plan.contract().encrypt("x", x, encryptor)] {
              return [=, y = plan.run({sent}, keys).at("y")] {
                return y.decrypt(ckks::Decryptor(secret));
              };
            };
          }};
}

/// On the smallest ring that has room for this many digits.
Way way_of(const Hand& hand, int scale_bits, size_t digit_size) {
  const int base = scale_bits + static_cast<int>(std::ceil(std::log2(hand.magnitude) + 1.1));
  std::vector<int> bits(base > 60 ? 2 : 1, base > 60 ? (base + 1) / 2 : base);
  bits.resize(bits.size() + hand.depth, scale_bits);
  const size_t count = bits.size();
  bits.resize(count + std::min(digit_size, count), std::ranges::max(bits));
  size_t degree = 1024;
  while (rlwe::guideline_bits(degree, Security::bits128) <
         static_cast<size_t>(std::accumulate(bits.begin(), bits.end(), 0)))
    degree *= 2;
  const std::vector<Word> primes = find_primes(degree, bits);
  const auto middle = primes.begin() + static_cast<std::ptrdiff_t>(count);
  const ckks::Context context{ckks::Parameters({.degree = degree,
                                                .primes = {primes.begin(), middle},
                                                .special_primes = {middle, primes.end()},
                                                .scale = std::ldexp(1.0, scale_bits),
                                                .depth = hand.depth})};
  const ckks::SecretKey secret = context.generate_secret_key();
  const auto keys = context.generate_evaluation_keys(secret, hand.keys);
  const ckks::Encryptor encryptor(context.generate_public_key(secret));
  return {context.parameters(), [=](const Doubles& x) {
            std::vector<ckks::Vector> sent;
            for (const Doubles& list : hand.pack(x))
              sent.push_back(ckks::Vector::encrypt(encryptor, list).with(keys));
            return [=] {
              return [=, y = hand.compute(sent)] {
                Doubles values = y.decrypt(ckks::Decryptor(secret));
                for (double& value : values) value *= hand.result_factor;
                return values;
              };
            };
          }};
}

/// The logistic function of reach * u, at the least degree that leaves the noise a fifth.
ckks::Polynomial logistic_series(double reach, double offset) {
  for (size_t degree = 3;; ++degree) {
    auto series = ckks::Polynomial::approximate(
        [=](double u) { return logistic(reach * u + offset); }, {-1, 1}, degree);
    if (series.error() <= 0.8 * accuracy) return series;
  }
}

Job variance_job() {
  constexpr size_t n = 1000000;
  Job job{"variance", {}, n, 1, {}};
  const auto x = job.program.input("x", {n}, {-1, 1});
  job.program.output("y", mean(pow(x - mean(x), 2)), accuracy);
  const KeyRequest keys{.sum_slots = true};
  // The client pads with zeros, may shrink the values so that fewer primes hold the result, and
  // divides that.
  for (const double shrink : {1.0, 0.25}) {
    const auto pack = [=](Doubles values) {
      for (double& value : values) value *= shrink;
      values.resize(size_t{1} << 20);
      return std::vector<Doubles>{values};
    };
    const auto in_one_level = [](const std::vector<ckks::Vector>& v) {
      const ckks::Vector total = sum(v[0]);
      return dot(v[0], v[0]) * static_cast<double>(n) - total * total;
    };
    const auto in_two_levels = [](const std::vector<ckks::Vector>& v) {
      const ckks::Vector total = sum(v[0]) * 1e-3;
      return dot(v[0], v[0]) - total * total;
    };
    const double size = 1e6 * shrink * shrink;
    job.hands.push_back({1, 1e6 * size, keys, pack, in_one_level, 1e-6 / size});
    job.hands.push_back({2, size, keys, pack, in_two_levels, 1 / size});
  }
  return job;
}

Job regression_job() {
  Job job{"logistic regression", {}, size_t{1000} * 30, 4, {}};
  Doubles weights;
  double reach = 0;
  for (int j = 0; j < 30; ++j) reach += 4 * std::abs(weights.emplace_back((j % 7 - 3) / 16.0));
  job.program.output("y",
                     sigmoid(matmul(job.program.input("x", {1000, 30}, {-4, 4}),
                                    job.program.constant({30}, weights)) +
                             0.5),
                     accuracy);
  // Rows whose scores go from one end to the other.
  Doubles& sweep = job.inputs.emplace_back();
  for (size_t i = 0; i < job.size; ++i) {
    const size_t row = i / 30;
    sweep.push_back(std::copysign(4.0, weights[i % 30]) * (static_cast<double>(row) / 499.5 - 1));
  }

  const ckks::Polynomial series = logistic_series(reach, 0.5);
  const KeyRequest keys{.rotations = {1024, 2048, 4096}};
  // So many columns share a Vector, and rotations add them up.
  for (const size_t side_by_side : {size_t{1}, size_t{4}, size_t{8}}) {
    const auto pack = [=](const Doubles& rows) {
      std::vector lists((29 + side_by_side) / side_by_side, Doubles(1024 * side_by_side));
      for (size_t i = 0; i < rows.size(); ++i)
        lists[i % 30 / side_by_side][i % 30 % side_by_side * 1024 + i / 30] = rows[i] / 4;
      return lists;
    };
    Doubles spread;
    for (size_t i = 0; i < job.size; ++i) spread.push_back(weights[i % 30] * 16 / reach);
    const auto compute = [=, lists = pack(spread)](const std::vector<ckks::Vector>& v) {
      const auto term = [&](size_t k) {
        return side_by_side == 1 ? v[k] * lists[k][0] : v[k] * lists[k];
      };
      ckks::Vector z = term(0);
      for (size_t k = 1; k < v.size(); ++k) z += term(k);
      for (size_t step = 1024; step < z.size(); step *= 2)
        z += rotate(z, static_cast<std::ptrdiff_t>(step));
      return evaluate(series, z);
    };
    job.hands.push_back({1 + series.levels(), 1, keys, pack, compute});
  }
  return job;
}

Job sigmoid_job() {
  Job job{"sigmoid", {}, 16384, 8, {}};
  job.program.output("y", sigmoid(job.program.input("x", {job.size}, {-8, 8})), accuracy);
  const ckks::Polynomial series = logistic_series(8, 0);
  const auto pack = [](Doubles values) {
    for (double& value : values) value /= 8;
    return std::vector<Doubles>{values};
  };
  const KeyRequest keys;
  job.hands.push_back(
      {series.levels(), 1, keys, pack, [=](const auto& v) { return evaluate(series, v[0]); }});
  return job;
}

/// Either end, both at random, and all of the range.
void add_common_inputs(Job& job) {
  std::mt19937_64 random(1);
  job.inputs.emplace_back(job.size, -job.reach);
  job.inputs.emplace_back(job.size, job.reach);
  for (double& x : job.inputs.emplace_back(job.size))
    x = random() % 2 == 0 ? -job.reach : job.reach;
  for (double& x : job.inputs.emplace_back(job.size))
    x = std::uniform_real_distribution(-job.reach, job.reach)(random);
}

/// The way, if it can be made and is within the accuracy on all inputs.
std::optional<Way> passing(const std::function<Way()>& make, const Job& job,
                           const ckks::Plan& plan) {
  try {
    Way way = make();
    for (const Doubles& x : job.inputs) {
      const Doubles expected = plan.run_in_clear({{"x", x}}).at("y");
      const Doubles values = way.prepare(x)()();
      for (size_t i = 0; i < expected.size(); ++i) {
        if (!(std::abs(values[i] - expected[i]) <= accuracy)) return std::nullopt;
      }
    }
    return way;
  } catch (const Error&) {
    return std::nullopt;
  }
}

size_t bits_of(const Way& way) { return ring::product_bits(way.parameters.spec().primes); }

/// A field of /proc/self/status, in bytes.
double status_of(const std::string& field) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != field) continue;
  double kilobytes = 0;
  status >> kilobytes;
  return 1024 * kilobytes;
}

/// What a server's memory grows by, from loading keys and inputs to the end of a first run.
double peak_memory(const Job& job) {
  const ckks::Plan plan = job.program.plan();
  const ckks::Context context(plan.parameters());
  const ckks::SecretKey secret = context.generate_secret_key();
  const auto keys = to_bytes(context.generate_evaluation_keys(secret, plan.contract().keys()));
  const auto sent = to_bytes(plan.contract().encrypt("x", job.inputs[0], ckks::Encryptor(secret)));
  release_cached_memory();
  std::ofstream("/proc/self/clear_refs") << 5;
  const double before = status_of("VmRSS:");
  static_cast<void>(
      plan.run({load<ckks::Tensor>(sent, context)}, load<ckks::EvaluationKeys>(keys, context)));
  return status_of("VmHWM:") - before;
}

void compare(Job job) {
  add_common_inputs(job);
  const double memory = peak_memory(job);
  const ckks::Plan plan = job.program.plan();
  std::vector<Way> ways{passing([&] { return way_of(plan); }, job, plan).value()};
  size_t least_own = bits_of(ways[0]);
  for (double withheld = 0.5;; withheld += 0.5) {
    const auto weaker =
        passing([&] { return way_of(planning::weakened(job.program, {}, withheld)); }, job, plan);
    if (!weaker) break;
    least_own = std::min(least_own, bits_of(*weaker));
  }
  size_t least_by_hand = SIZE_MAX;
  for (const Hand& hand : job.hands) {
    for (size_t digit_size = 1; digit_size <= std::min<size_t>(hand.depth + 1, 3); ++digit_size) {
      std::optional<Way> way;
      for (int bits = 16; !way && bits <= 50; ++bits)
        way = passing([&] { return way_of(hand, bits, digit_size); }, job, plan);
      if (way) least_by_hand = std::min(least_by_hand, bits_of(ways.emplace_back(*way)));
    }
  }

  std::vector<std::function<std::function<Doubles()>()>> runs;
  for (const Way& way : ways) runs.push_back(way.prepare(job.inputs.back()));
  std::vector<Doubles> times(ways.size());
  constexpr size_t rounds = 21;
  for (size_t round = 0; round < rounds; ++round) {
    for (size_t k = 0; k < ways.size(); ++k) times[k].push_back(seconds_of([&] { runs[k](); }));
  }
  Doubles medians;
  for (Doubles& each : times) {
    std::ranges::sort(each);
    medians.push_back(each[rounds / 2]);
  }
  const auto best =
      static_cast<size_t>(std::min_element(medians.begin() + 1, medians.end()) - medians.begin());
  std::cout << job.name << "\n  run: " << 1e3 * medians[0]
            << " ms at N = " << plan.parameters().degree()
            << " (printed: " << 1e3 * plan.costs().seconds << "); by hand " << 1e3 * medians[best]
            << " ms at N = " << ways[best].parameters.degree() << ", which is "
            << medians[best] / medians[0] << " times that\n  bits of Q: " << bits_of(ways[0])
            << "; the least that passes is " << least_own << " for its circuit, and "
            << least_by_hand << " by hand\n  memory: " << memory / 1e6
            << " MB (printed: " << static_cast<double>(plan.costs().memory_bytes) / 1e6 << ")"
            << '\n';
}

void time_planning() {
  for (const int steps : {1000, 4000}) {
    ckks::Program program;
    const auto x = program.input("x", {100}, {-1, 1});
    ckks::Expression total = x;
    for (int k = 0; k < steps / 4; ++k) total = total * 0.5 + sigmoid(x * (1 + 16.0 * k / steps));
    program.output("y", total, accuracy);
    std::cout << "planning " << steps
              << " steps: " << seconds_of([&] { static_cast<void>(program.plan()); }) << " s"
              << '\n';
  }
  std::mt19937_64 random(1);
  Doubles weights(1000000);
  for (double& weight : weights) weight = std::normal_distribution(0.0, 0.03)(random);
  ckks::Program program;
  program.output(
      "y", matmul(program.input("x", {1000}, {-1, 1}), program.constant({1000, 1000}, weights)),
      accuracy);
  std::cout << "planning a million constants: "
            << seconds_of([&] { static_cast<void>(program.plan()); }) << " s" << '\n';
}

}  // namespace
}  // namespace zinc::bench

int main() try {
  using namespace zinc::bench;
  std::cout.precision(3);
  std::cout << std::unitbuf;
  std::cout << "back end: " << zinc::backend_name() << '\n';
  time_planning();
  for (const auto make : {variance_job, regression_job, sigmoid_job}) compare(make());
  return 0;
} catch (const std::exception& error) {
  std::cerr << "zinc-bench-programs: " << error.what() << '\n';
  return 1;
}
