// It answers a case's name with the seconds of one call. "weights" and "pixels" get their numbers.
#include <iostream>
#include <sstream>

#include "bench/networks.hpp"

namespace zinc::bench {
namespace {

using Timers = std::map<std::string, std::function<double()>>;

/// It keeps what the step has captured.
std::function<double()> timer(const auto& step) {
  return [step] { return seconds_of(step); };
}

std::vector<double> ramp(size_t size) {
  std::vector<double> values;
  for (size_t i = 0; i < size; ++i) values.push_back(static_cast<double>(i % 100) / 100);
  return values;
}

void add_manual_calls(Timers& timers) {
  const ckks::Context context(ckks::Parameters::preset("n16384"));
  const ckks::SecretKey secret = context.generate_secret_key();
  const ckks::Encryptor encryptor(context.generate_public_key(secret));
  const auto keys = context.generate_evaluation_keys(secret, {.rotations = {1}});
  const ckks::Evaluator evaluator(keys);
  const std::vector<double> values = ramp(8192);
  const ckks::Ciphertext x = encryptor.encrypt(values);
  const ckks::Ciphertext y = encryptor.encrypt(values);
  const auto vector = ckks::Vector::encrypt(encryptor, ramp(100000));
  timers["make keys"] =
      timer([=] { return context.generate_evaluation_keys(secret, {.rotations = {1}}); });
  timers["encrypt"] = timer([=] { return encryptor.encrypt(values); });
  timers["multiply"] = timer([=] { return evaluator.multiply(x, y); });
  timers["multiply by a list"] = timer([=] { return evaluator.multiply(x, values); });
  timers["rotate"] = timer([=] { return evaluator.rotate(x, 1); });
  timers["decrypt"] = timer([=] { return ckks::Decryptor(secret).decrypt(x); });
  timers["add long vectors"] = timer([=] { return vector + vector; });
  timers["decrypt a long vector"] = timer([=] { return vector.decrypt(ckks::Decryptor(secret)); });
  timers["keys to bytes"] = timer([=] { return to_bytes(keys); });
  timers["load keys"] =
      timer([=, bytes = to_bytes(keys)] { return load<ckks::EvaluationKeys>(bytes, context); });
}

ckks::Plan scoring_plan() {
  ckks::Program program;
  const ckks::Expression x = program.input("x", {1000, 30}, {-4, 4});
  const ckks::Expression centred = x - mean(x, 0);
  program.output("score", sigmoid(matmul(centred, program.constant({30}, ramp(30))) + 0.5), 1e-3);
  return program.plan();
}

void add_planned_calls(Timers& timers) {
  const Served<Ckks> served(scoring_plan());
  const std::vector<double> rows = ramp(30000);
  const ckks::Tensor sent = served.encrypt("x", rows);
  timers["plan"] = timer(scoring_plan);
  timers["encrypt a tensor"] = timer([=] { return served.encrypt("x", rows); });
  timers["run"] = timer([=] { return served.run({sent}); });
  timers["decrypt a tensor"] = timer([=] { return served.decrypt(sent); });
}

std::function<double()> network_timer(size_t images) {
  const Served<Ckks> served(small_plan(images));
  return timer([served, sent = served.encrypt("images", test_pixels(images))] {
    return served.run({sent});
  });
}

}  // namespace

void answer_python() {
  Timers timers;
  add_manual_calls(timers);
  add_planned_calls(timers);
  std::cout.precision(17);
  for (std::string line; std::getline(std::cin, line);) {
    if (line.starts_with("network ") && !timers.contains(line))
      timers[line] = network_timer(std::stoul(line.substr(8)));
    if (timers.contains(line)) {
      std::cout << timers[line]() << '\n';
      continue;
    }
    std::ostringstream numbers;
    numbers.precision(17);
    for (const double x : line == "weights" ? small_weights() : test_pixels(10000))
      numbers << x << ' ';
    std::cout << numbers.str() << '\n';
  }
}

}  // namespace zinc::bench
