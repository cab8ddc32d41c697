// CKKS: a server scores encrypted rows with a logistic regression that it has trained in the clear.
// It sees no row and no score, and the client gets the plain model's predictions.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <random>
#include <vector>

#include <zinc/ckks.hpp>

namespace ckks = zinc::ckks;

namespace {

constexpr std::size_t features = 6;
constexpr std::size_t classes = 3;
using Numbers = std::vector<double>;

struct Example {
  Numbers row;
  std::size_t label;
};

/// Each class has two features that tend to be high. All lie between -1 and 1.
std::vector<Example> make_data(std::size_t count, std::mt19937& random) {
  std::vector<Example> data;
  for (std::size_t i = 0; i < count; ++i) {
    Example& example = data.emplace_back(Example{Numbers(features), i % classes});
    for (std::size_t j = 0; j < features; ++j) {
      const double spread = static_cast<double>(random()) / std::mt19937::max() - 0.5;
      example.row[j] = (j / 2 == example.label ? 0.3 : -0.3) + 1.4 * spread;
    }
  }
  return data;
}

double logistic(double z) { return 1 / (1 + std::exp(-z)); }

/// One regression for each class, against the others.
struct Model {
  Numbers weights = Numbers(classes * features);
  Numbers bias = Numbers(classes);

  [[nodiscard]] Numbers scores(const Numbers& row) const {
    Numbers z = bias;
    for (std::size_t k = 0; k < weights.size(); ++k)
      z[k / features] += weights[k] * row[k % features];
    std::ranges::transform(z, z.begin(), logistic);
    return z;
  }

  /// One step of gradient descent, with a pull towards small weights.
  void learn(const Example& example) {
    const Numbers guess = scores(example.row);
    for (std::size_t c = 0; c < classes; ++c) {
      const double miss = guess[c] - (c == example.label ? 1 : 0);
      bias[c] -= 0.05 * miss;
      for (std::size_t j = 0; j < features; ++j) {
        double& weight = weights[c * features + j];
        weight -= 0.05 * (miss * example.row[j] + 0.01 * weight);
      }
    }
  }

  /// No row can give a larger z, in magnitude.
  [[nodiscard]] double reach() const {
    Numbers sums(classes);
    for (std::size_t k = 0; k < weights.size(); ++k) sums[k / features] += std::abs(weights[k]);
    for (std::size_t c = 0; c < classes; ++c) sums[c] += std::abs(bias[c]);
    return std::ranges::max(sums);
  }
};

std::size_t best(const Numbers& scores) {
  return static_cast<std::size_t>(std::ranges::max_element(scores) - scores.begin());
}

}  // namespace

int main() {
  std::mt19937 random(1);
  Model model;
  for (const Example& example : make_data(3000, random)) model.learn(example);

  const double reach = model.reach();
  const auto sigmoid = ckks::Polynomial::approximate(logistic, {-reach, reach}, 31);
  const ckks::Context context(ckks::Parameters::choose(
      {.depth = 1 + sigmoid.levels(), .max_magnitude = reach, .check_overflow = true}));
  const ckks::Matrix weights(context, classes, features, model.weights);  // row by row

  const auto secret_key = context.generate_secret_key();
  const auto keys =
      context.generate_evaluation_keys(secret_key, {.rotations = weights.rotations()});
  const ckks::Encryptor encryptor(context.generate_public_key(secret_key));
  const ckks::Decryptor decryptor(secret_key);

  const std::vector<Example> unseen = make_data(9, random);
  std::size_t same = 0;
  std::size_t right = 0;
  double worst = 0;
  for (const auto& [row, label] : unseen) {
    const ckks::Vector sent = ckks::Vector::encrypt(encryptor, row);
    const ckks::Vector answer = evaluate(sigmoid, weights * sent.with(keys) + model.bias);

    const Numbers scores = answer.decrypt(decryptor);
    const Numbers plain = model.scores(row);
    for (std::size_t c = 0; c < classes; ++c)
      worst = std::max(worst, std::abs(scores[c] - plain[c]));
    same += best(scores) == best(plain) ? 1U : 0U;
    right += best(scores) == label ? 1U : 0U;
  }
  std::cout << "of " << unseen.size() << " predictions, " << same << " are the plain model's and "
            << right << " are right\nthe scores differ by at most " << worst
            << "; the polynomial's own error is " << sigmoid.error() << '\n';
  return same == unseen.size() && worst < sigmoid.error() + 1e-4 ? 0 : 1;
}
