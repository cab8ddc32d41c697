// Evaluates the ready functions on vectors and on ciphertexts, after all that can refuse them.
#include "src/algebra/function/recipe.hpp"

#include <algorithm>
#include <cmath>

#include <zinc/algebra/functions.hpp>

#include "src/algebra/function/sensitivity.hpp"
#include "src/algebra/polynomial/chebyshev.hpp"
#include "src/algebra/vector/vector.hpp"
#include "src/rlwe/noise.hpp"
#include "src/rlwe/scales.hpp"

namespace zinc {
namespace algebra {
namespace {

/// What a ciphertext meets on its way down by some levels, in bits.
struct Descent {
  double least_scale;
  /// What the result can hold of a value.
  double range;
};

Descent descent_of(const rlwe::Ciphertext<Ntt>& x, size_t levels) {
  const ParameterSpec& spec = x.setting().spec();
  const rlwe::ScalePlan plan(spec);
  size_t primes = x.parts.primes();
  const auto rescaled = [&](double scale) {
    scale -= std::log2(static_cast<double>(spec.primes[--primes]));
    return scale + plan.lift(scale, primes);
  };
  double scale = std::log2(x.header.scaling.scale);
  if (x.awaits_rescaling() && primes > 1) scale = rescaled(scale);
  double least = std::min(scale, std::log2(spec.scale));
  for (size_t i = 0; i < levels && primes > 1; ++i) {
    scale = rescaled(2 * scale);
    least = std::min(least, scale);
  }
  return {least, plan.room(primes) - scale};
}

void check_recipe_range(const Recipe& recipe, const Ciphertext<Ckks>& x, std::string_view action) {
  // On a chain whose scale drifts up, squarings leave less than max_magnitude().
  const double range = descent_of(rlwe::inside(x), recipe.approximation.levels()).range;
  const double held = std::min(x.context().parameters().max_magnitude(), std::exp2(range));
  const double largest = recipe.magnitude + recipe.approximation.error;
  if (largest <= held) return;
  reject("cannot ", action, ": its results reach ", largest, ", and the parameters hold ", held,
         "; choose them with a larger max_magnitude, or narrow the interval");
}

void check_recipe_noise(const Recipe& recipe, const rlwe::Ciphertext<Ntt>& x,
                        std::string_view action) {
  const ParameterSpec& spec = x.setting().spec();
  const rlwe::NoiseModel model(SchemeId::ckks, spec);
  const double scale = descent_of(x, recipe.approximation.levels()).least_scale;
  const double n = std::log2(static_cast<double>(spec.degree));
  // A slot's real part has sqrt(N/2) times a coefficient's deviation. As a product of Gaussians it
  // exceeds 8 deviations once in e^(8 * sqrt(2)) = 80000.
  const double coefficient = rlwe::NoiseModel::plus(model.fresh(), model.key_switch() - scale);
  const double slot = coefficient + (n - 1) / 2 + rlwe::NoiseModel::tail - scale;
  const double load = noise_load(recipe, {std::exp2(slot), std::exp2(-scale)});
  if (load <= 1) return;

  // choose() gives a scale of N * 2^(precision_bits + 5).
  const double precision = std::ceil(scale + std::log2(load) - n - 5 + 0.1);
  reject("cannot ", action, " to within ", recipe.accuracy, ": at a scale of 2^", std::round(scale),
         " the noise is ", std::ceil(load), " times what it can bear; choose parameters with ",
         "precision_bits = ", precision, " or more, or ask for a coarser accuracy",
         recipe.approximation.gap > 0 && !recipe.approximation.is_ramp ? " or a wider gap" : "");
}

/// With one operand, y is x.
void check_recipe(const Recipe& recipe, const Ciphertext<Ckks>& x, const Ciphertext<Ckks>& y,
                  const rlwe::EvaluationKeys& keys) {
  const NearestRounding rounding;
  const std::string action = join("evaluate ", recipe.name);
  const Approximation& f = recipe.approximation;
  const rlwe::Origin origin =
      rlwe::common_origin(rlwe::inside(x).header.origin, rlwe::inside(y).header.origin, action);
  rlwe::common_origin(origin, keys.origin, action);
  const Ciphertext<Ckks>& lower = x.level() <= y.level() ? x : y;
  check_levels(lower, f.levels(), action);
  if (last_nonzero(f.stages[0].polynomial.coefficients()) > 1) check_can_multiply(keys, action);
  check_recipe_range(recipe, lower, action);
  check_recipe_noise(recipe, rlwe::inside(x), action);
  if (&y != &x) check_recipe_noise(recipe, rlwe::inside(y), action);
}

/// The arithmetic of vectors, under the names that an Evaluator has for that of ciphertexts.
struct VectorSteps {
  using V = zinc::Vector<Ckks>;
  static V add(const V& a, const V& b) { return a + b; }
  static V subtract(const V& a, const V& b) { return a - b; }
  static V multiply(const V& a, const V& b) { return a * b; }
};

zinc::Vector<Ckks> through(const Stage& stage, const zinc::Vector<Ckks>& x, VectorSteps /*steps*/) {
  return evaluate(stage.polynomial, x);
}

Ciphertext<Ckks> through(const Stage& stage, const Ciphertext<Ckks>& x,
                         const Evaluator<Ckks>& evaluator) {
  return evaluate(stage.polynomial, x, evaluator);
}

template <class Encrypted, class Steps>
Encrypted follow(const Recipe& recipe, const Encrypted& x, const Encrypted& y, const Steps& steps) {
  const Encrypted t = recipe.operands == Operands::one ? x : steps.subtract(x, y);
  const std::vector<Stage>& stages = recipe.approximation.stages;
  Encrypted value = through(stages[0], t, steps);
  for (size_t i = 1; i < stages.size(); ++i) value = through(stages[i], value, steps);
  if (recipe.approximation.is_ramp) value = steps.multiply(value, t);
  if (recipe.operands == Operands::onto_second) value = steps.add(value, y);
  return value;
}

zinc::Vector<Ckks> on_vectors(const Recipe& recipe, const zinc::Vector<Ckks>& x,
                              const zinc::Vector<Ckks>& y) {
  const Vector<Ckks>& a = rlwe::inside(x);
  const Vector<Ckks>& b = rlwe::inside(y);
  common_length(a.size, b.size, join("evaluate ", recipe.name));
  check_recipe(recipe, a.pieces[0], b.pieces[0], rlwe::inside(common_keys(a, b)));
  return follow(recipe, x, y, VectorSteps{});
}

Ciphertext<Ckks> on_ciphertexts(const Recipe& recipe, const Ciphertext<Ckks>& x,
                                const Ciphertext<Ckks>& y, const Evaluator<Ckks>& evaluator) {
  check_recipe(recipe, x, y, rlwe::inside(Access::state(evaluator)));
  return follow(recipe, x, y, evaluator);
}

}  // namespace
}  // namespace algebra

Vector<Ckks> Function::at(const Vector<Ckks>& x) const {
  return algebra::on_vectors(*state_, x, x);
}

Ciphertext<Ckks> Function::at(const Ciphertext<Ckks>& x, const Evaluator<Ckks>& evaluator) const {
  return algebra::on_ciphertexts(*state_, x, x, evaluator);
}

Vector<Ckks> BinaryFunction::at(const Vector<Ckks>& x, const Vector<Ckks>& y) const {
  return algebra::on_vectors(*state_, x, y);
}

Ciphertext<Ckks> BinaryFunction::at(const Ciphertext<Ckks>& x, const Ciphertext<Ckks>& y,
                                    const Evaluator<Ckks>& evaluator) const {
  return algebra::on_ciphertexts(*state_, x, y, evaluator);
}

}  // namespace zinc
