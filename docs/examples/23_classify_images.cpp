// Usage: 23_classify_images [IMAGES [TRAINING_IMAGES]]
// Trains a convolutional network on Fashion-MNIST in the clear, and then classifies encrypted
// images, 10,000 unless told otherwise. One plan serves batches of up to 8,192, which take 2 GB.
#include <filesystem>
#include <iostream>

#include <zinc/program.hpp>

#include "fashion.hpp"

namespace ckks = zinc::ckks;

namespace {

ckks::Program program_for(const fashion::Network& network, std::size_t batch) {
  ckks::Program program;
  const auto weights = [&](std::size_t layer, const std::vector<std::size_t>& shape) {
    return program.constant(shape, network.layers()[layer].weights.values);
  };
  const auto bias = [&](std::size_t layer, const std::vector<std::size_t>& shape) {
    return program.constant(shape, network.layers()[layer].bias.values);
  };
  const auto images = program.input("images", {batch, 1, 28, 28}, {0, 1});
  const auto maps = conv2d(images, weights(0, {4, 1, 7, 7}), {.stride = 3}) + bias(0, {4, 1, 1});
  const auto features = reshape(maps * maps, {batch, 256});
  const auto hidden = matmul(features, transpose(weights(1, {64, 256}))) + bias(1, {64});
  const auto scores = matmul(hidden * hidden, transpose(weights(2, {10, 64}))) + bias(2, {10});
  program.output("scores", scores, 0.01);
  return program;
}

void show_bar(const zinc::Progress& progress) {
  constexpr std::size_t width = 40;
  const std::size_t full = width * progress.done / progress.total;
  if (progress.task != zinc::Progress::Task::running_plan ||
      full == width * (progress.done - 1) / progress.total)
    return;
  std::cerr << "\r[" << std::string(full, '#') << std::string(width - full, ' ')
            << (full == width ? "]\n" : "]");
}

bool classify(std::size_t count, std::size_t training) {
  fashion::Network network = fashion::Network::convolutional();
  network.train(fashion::Images("train"), training);
  const fashion::Images test("t10k");

  const std::size_t batch = std::min<std::size_t>(count, 8192);
  const ckks::Plan plan = program_for(network, batch).plan();
  std::cout << plan << std::flush;

  const ckks::Contract contract = plan.contract();
  const ckks::Context context(contract.parameters(), {.threads = 2, .progress = show_bar});
  const ckks::SecretKey secret = context.generate_secret_key();
  const ckks::EvaluationKeys keys = context.generate_evaluation_keys(secret, contract.keys());

  std::size_t right = 0;
  double worst = 0;
  for (std::size_t first = 0; first < count; first += batch) {
    const std::size_t size = std::min(batch, count - first);  // the last batch is shorter
    const auto sent = contract.encrypt("images", test.values(first, size), ckks::Encryptor(secret));
    const auto scores = plan.run({sent}, keys).at("scores").decrypt(ckks::Decryptor(secret));

    for (std::size_t i = 0; i < size; ++i) {
      const auto own = std::span(scores).subspan(i * fashion::classes, fashion::classes);
      if (fashion::best_of(own) == test.label(first + i)) ++right;
      const fashion::Doubles plain = network.forward(test.values(first + i)).back();
      for (std::size_t k = 0; k < plain.size(); ++k)
        worst = std::max(worst, std::abs(own[k] - plain[k]));
    }
  }
  std::cout << right << " of " << count << " are right, and no score is more than " << worst
            << " from the plain one\n";
  return worst <= 0.01 && 2 * right > count;
}

}  // namespace

int main(int argc, char** argv) try {
  if (!std::filesystem::exists(fashion::folder)) {
    std::cerr << "there is no " << fashion::folder << "; install dataset-fashion-mnist\n";
    return 77;
  }
  const std::size_t count = argc > 1 ? std::stoul(argv[1]) : 10000;
  if (count < 1 || count > 10000) throw std::invalid_argument("there are 1 to 10000 test images");
  return classify(count, argc > 2 ? std::stoul(argv[2]) : 180000) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "usage: 23_classify_images [IMAGES [TRAINING_IMAGES]]: " << error.what() << '\n';
  return 2;
}
