// Fashion-MNIST, and a small network that learns it in the clear. Nothing here uses Zinc.
//
// The images and their labels are Zalando Research's (Xiao, Rasul and Vollgraf, 2017). Debian has
// them as dataset-fashion-mnist.
#pragma once

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace fashion {

using Doubles = std::vector<double>;

inline constexpr const char* folder = "/usr/share/datasets/fashion-mnist";
inline constexpr std::size_t side = 28;
inline constexpr std::size_t pixels = side * side;
inline constexpr std::size_t classes = 10;

class Images {
 public:
  /// "train" has 60,000, and "t10k" 10,000.
  explicit Images(const std::string& set)
      : grey_(read(set + "-images-idx3-ubyte.gz", 16)),
        labels_(read(set + "-labels-idx1-ubyte.gz", 8)) {
    if (grey_.size() != labels_.size() * pixels)
      throw std::runtime_error("the data set is damaged");
  }

  [[nodiscard]] std::size_t size() const { return labels_.size(); }
  [[nodiscard]] std::size_t label(std::size_t image) const { return labels_.at(image); }
  /// The pixels of so many images, from 0 to 1.
  [[nodiscard]] Doubles values(std::size_t first, std::size_t count = 1) const {
    Doubles result;
    for (std::size_t i = first * pixels; i < (first + count) * pixels; ++i)
      result.push_back(grey_.at(i) / 255.0);
    return result;
  }

 private:
  static std::vector<unsigned char> read(const std::string& name, long header) {
    const std::string path = folder + ("/" + name);
    const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
    if (!file || gzseek(file.get(), header, SEEK_SET) != header)
      throw std::runtime_error("cannot read " + path + "; install dataset-fashion-mnist");
    std::vector<unsigned char> bytes;
    std::vector<unsigned char> some(1 << 16);
    for (int got = 0; (got = gzread(file.get(), some.data(), 1 << 16)) > 0;)
      bytes.insert(bytes.end(), some.begin(), some.begin() + got);
    return bytes;
  }

  std::vector<unsigned char> grey_;
  std::vector<unsigned char> labels_;
};

/// Numbers that Adam's rule adjusts.
struct Learned {
  void step(double steps_so_far) {
    const double rate =
        1e-3 * std::sqrt(1 - std::pow(0.999, steps_so_far)) / (1 - std::pow(0.9, steps_so_far));
    for (std::size_t i = 0; i < values.size(); ++i) {
      mean[i] += 0.1 * (gradient[i] - mean[i]);
      square[i] += 0.001 * (gradient[i] * gradient[i] - square[i]);
      values[i] -= rate * mean[i] / (std::sqrt(square[i]) + 1e-8);
      gradient[i] = 0;
    }
  }

  Doubles values;
  Doubles gradient = Doubles(values.size());
  Doubles mean = gradient;
  Doubles square = gradient;
};

/// It multiplies each of `places` rows of inputs by weights of the shape {outputs, inputs}. Its
/// results have the shape {outputs, places}.
struct Layer {
  std::size_t inputs;
  std::size_t outputs;
  std::size_t places = 1;
  Learned weights = {};
  Learned bias = {};
};

class Network {
 public:
  /// Four 7 x 7 kernels at stride 3, a square, 256 to 64, a square, and 64 to 10.
  static Network convolutional() {
    return {{{49, 4, 64}, {256, 64}, {64, classes}}, Activation::square};
  }
  /// Six dense layers, with a ReLU between each two.
  static Network deep() {
    return {{{pixels, 64}, {64, 64}, {64, 64}, {64, 64}, {64, 64}, {64, classes}},
            Activation::relu};
  }

  [[nodiscard]] const std::vector<Layer>& layers() const { return layers_; }

  /// What each layer gives before its activation. The last has the scores.
  [[nodiscard]] std::vector<Doubles> forward(const Doubles& image) const {
    std::vector<Doubles> results;
    for (const Layer& layer : layers_) {
      const Doubles x = operand_of(results.size(), image, results);
      Doubles& y = results.emplace_back(layer.outputs * layer.places);
      for (std::size_t j = 0; j < y.size(); ++j) {
        const double* w = &layer.weights.values[j / layer.places * layer.inputs];
        const double* row = &x[j % layer.places * layer.inputs];
        double sum = layer.bias.values[j / layer.places];
        for (std::size_t k = 0; k < layer.inputs; ++k) sum += w[k] * row[k];
        y[j] = sum;
      }
    }
    return results;
  }

  /// On so many random images, 32 at a time.
  void train(const Images& images, std::size_t count) {
    for (std::size_t done = 1, steps = 0; done <= count; ++done) {
      const std::size_t image = random_() % images.size();
      add_gradients(images.values(image), images.label(image));
      if (done % 32 != 0) continue;
      const auto so_far = static_cast<double>(++steps);
      for (Layer& layer : layers_) {
        layer.weights.step(so_far);
        layer.bias.step(so_far);
      }
    }
  }

 private:
  enum class Activation { square, relu };

  Network(std::vector<Layer> layers, Activation activation)
      : layers_(std::move(layers)), activation_(activation) {
    for (Layer& layer : layers_) {
      Doubles weights(layer.outputs * layer.inputs);
      for (double& w : weights)
        w = (static_cast<double>(random_()) * 0x1p-31 - 1) /
            std::sqrt(static_cast<double>(layer.inputs));
      layer.weights = {weights};
      layer.bias = {Doubles(layer.outputs)};
    }
  }

  [[nodiscard]] Doubles operand_of(std::size_t layer, const Doubles& image,
                                   std::span<const Doubles> results) const {
    if (layer == 0 && layers_[0].places == 1) return image;
    Doubles x;
    if (layer > 0) {
      for (const double z : results[layer - 1])
        x.push_back(activation_ == Activation::square ? z * z : std::max(z, 0.0));
      return x;
    }
    for (std::size_t place = 0; place < 64; ++place) {
      for (std::size_t k = 0; k < 49; ++k)
        x.push_back(image[(place / 8 * 3 + k / 7) * side + place % 8 * 3 + k % 7]);
    }
    return x;
  }

  /// Of the cross entropy of the scores' softmax.
  void add_gradients(const Doubles& image, std::size_t label) {
    const std::vector<Doubles> results = forward(image);
    Doubles slopes = results.back();
    const double best = std::ranges::max(slopes);
    double total = 0;
    for (double& slope : slopes) total += slope = std::exp(slope - best);
    for (double& slope : slopes) slope /= total;
    slopes.at(label) -= 1;

    for (std::size_t l = layers_.size(); l-- > 0;) {
      Layer& layer = layers_[l];
      const Doubles x = operand_of(l, image, results);
      Doubles before(l == 0 ? 0 : x.size());
      for (std::size_t j = 0; j < slopes.size(); ++j) {
        const double slope = slopes[j];
        const std::size_t first = j / layer.places * layer.inputs;
        const double* row = &x[j % layer.places * layer.inputs];
        layer.bias.gradient[j / layer.places] += slope;
        for (std::size_t k = 0; k < layer.inputs; ++k)
          layer.weights.gradient[first + k] += slope * row[k];
        for (std::size_t k = 0; k < before.size(); ++k)
          before[k] += slope * layer.weights.values[first + k];
      }
      for (std::size_t k = 0; k < before.size(); ++k) {
        const double z = results[l - 1][k];
        before[k] *= activation_ == Activation::square ? 2 * z : z > 0 ? 1 : 0;
      }
      slopes = std::move(before);
    }
  }

  std::vector<Layer> layers_;
  Activation activation_;
  std::mt19937 random_{1};
};

/// The class with the highest score.
inline std::size_t best_of(std::span<const double> scores) {
  return static_cast<std::size_t>(std::ranges::max_element(scores) - scores.begin());
}

}  // namespace fashion
