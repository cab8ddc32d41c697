// Usage: zinc-bootstrap-rounds [ROUNDS]
// Bootstraps random complex values at real size, and fails unless each slot keeps the precision.
// With ROUNDS it does the same for other inputs. It then bootstraps real values that often in a
// row, spends all levels on products in between, and prints how the error grows.
#include <cmath>
#include <iomanip>
#include <iostream>
#include <random>

#include <zinc/ckks.hpp>

namespace {

using namespace zinc::ckks;
using Reals = std::vector<double>;
using Complexes = std::vector<std::complex<double>>;

class Trial {
 public:
  static constexpr std::size_t slots = 32768;

  Reals random_reals() {
    Reals values(slots);
    for (double& value : values) value = std::uniform_real_distribution(-1.0, 1.0)(random_);
    return values;
  }

  template <class Values>
  void once(const std::string& name, const Values& values) const {
    Ciphertext x = encryptor_.encrypt(values);
    while (x.level() > 0) evaluator_.drop_level(x, x);
    evaluator_.bootstrap(x, x);
    if (x.level() != 9 || !(report(name, x, values) >= 20))
      throw std::runtime_error("it has lost levels, or has fewer than 20 bits");
  }

  /// The factors are encrypted signs, which neither shrink nor swell an error.
  void in_a_row(int rounds) {
    Reals values = random_reals();
    Ciphertext x = encryptor_.encrypt(values);
    for (int round = 1; round <= rounds; ++round) {
      while (x.level() > 0) {
        Reals signs = random_reals();
        for (std::size_t i = 0; i < slots; ++i) values[i] *= signs[i] = std::copysign(1, signs[i]);
        evaluator_.multiply(x, encryptor_.encrypt(signs), x);
      }
      evaluator_.bootstrap(x, x);
      if (!(report("round " + std::to_string(round), x, values) >= 19.5 - std::log2(round)))
        throw std::runtime_error("the error grows faster than the rounds");
    }
  }

 private:
  /// Returns the bits of the worst real or imaginary part.
  template <class Values>
  [[nodiscard]] double report(const std::string& name, const Ciphertext& x,
                              const Values& expected) const {
    const Complexes found = Decryptor(secret_key_).decrypt_complex(x);
    double worst = 0;
    double squares = 0;
    for (std::size_t i = 0; i < slots; ++i) {
      const std::complex<double> error = found[i] - expected[i];
      worst = std::max({worst, std::abs(error.real()), std::abs(error.imag())});
      squares += error.real() * error.real();
    }
    std::cout << std::fixed << std::setprecision(1) << name << ": " << -std::log2(worst)
              << " bits in the worst slot, " << -std::log2(squares / slots) / 2
              << " in the root mean square" << std::endl;
    return -std::log2(worst);
  }

  Context context_{
      Parameters::choose({.depth = 9, .slots = slots, .max_magnitude = 1, .bootstrapping = true}),
      {.threads = 2}};
  SecretKey secret_key_ = context_.generate_secret_key();
  Encryptor encryptor_{context_.generate_public_key(secret_key_)};
  Evaluator evaluator_{context_.generate_evaluation_keys(secret_key_, {.bootstrapping = true})};
  std::mt19937_64 random_{std::random_device()()};
};

}  // namespace

int main(int argc, char** argv) try {
  Trial trial;
  Complexes values;
  const Reals imaginary = trial.random_reals();
  for (const double real : trial.random_reals())
    values.emplace_back(real, imaginary[values.size()]);
  trial.once("random complex values", values);
  if (argc < 2) return 0;

  Reals alone(Trial::slots);
  trial.once("zeros", alone);
  alone[12345] = -1;
  trial.once("one value alone", alone);
  trial.once("1 in every slot", Reals(Trial::slots, 1));
  trial.once("0.33 in every slot", Reals(Trial::slots, 0.33));
  trial.once("-1 + i in every slot", Complexes(Trial::slots, {-1, 1}));
  trial.once("random real values", trial.random_reals());
  trial.in_a_row(std::stoi(argv[1]));
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
