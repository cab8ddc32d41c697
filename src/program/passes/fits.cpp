#include "src/program/passes/fits.hpp"

#include <cmath>

#include "src/api/function/series.hpp"
#include "src/api/function/steps.hpp"

namespace zinc::planning {
namespace {

/// Between the points of its grid, a smooth error is no more than this over what was measured.
constexpr double between_points = 1.02;

/// Down to a power of the root of 2.
double coarsened(double x) { return std::exp2(std::floor(2 * std::log2(x)) / 2); }

std::shared_ptr<const Stage> stage_of_sign(const algebra::Component& component) {
  const Interval band = component.band.value();
  Stage stage(component.polynomial.coefficients(), std::max(band.high, 1.0));
  const auto farthest_from = [&](double from) {
    return circuits::largest_magnitude([&](double u) { return stage(u) - from; }, band, 0);
  };
  stage.band = band;
  stage.image = {2 - farthest_from(2) - 0x1p-50, farthest_from(0) + 0x1p-50};
  return std::make_shared<const Stage>(std::move(stage));
}

}  // namespace

std::optional<Fit> fit_series(const circuits::RealFunction& f, double target, double most,
                              size_t max_degree) {
  const auto within = [&](double error, size_t degree) {
    return algebra::shortest_series(f, {-1, 1}, algebra::Widen::both, error / between_points,
                                    std::max<size_t>(degree, 15));
  };
  std::optional<algebra::Approximation> series = within(most, max_degree);
  if (!series) return std::nullopt;
  for (double error = target; error < series->error; error *= 1.25) {
    auto finer = within(error, (size_t{1} << series->levels()) - 1);
    if (finer && finer->levels() == series->levels()) series = std::move(finer);
  }

  const std::vector<double>& c = series->components[0].polynomial.coefficients();
  const size_t degree = circuits::last_nonzero(c);
  // The doubles in which the error was measured are rounded too.
  Fit fit{nullptr, c[0], between_points * series->error + 0x1p-51};
  if (degree > 0) fit.stage = std::make_shared<const Stage>(c, Stage::tame_reach(degree));
  return fit;
}

const SignFit& SignFits::sign(double gap, double target) {
  gap = coarsened(std::clamp(gap, finest, 0.5));
  target = coarsened(std::clamp(target, finest, 0.125));
  SignFit& fit = known_[{gap, target}];
  if (!fit.stages.empty()) return fit;
  // Longer stages save few levels, and magnify the noise.
  constexpr size_t most_levels = 4;
  Stages stages;
  for (const auto& component : algebra::fit_step(1, gap, -1, target, most_levels).components)
    stages.push_back(stage_of_sign(component));
  return fit = {std::move(stages), gap};
}

const SignFit& SignFits::fold(double target) {
  // Inside the gap, the error peaks at a small share of it.
  for (double gap = 16 * target;; gap /= 1.5) {
    const SignFit& fit = sign(gap, target);
    const std::vector<double> none(fit.stages.size());
    if (gap < finest || fold_error(fit.stages, fit.gap, none) <= std::max(target, finest))
      return fit;
  }
}

double sign_error(const Stages& stages) {
  const Interval image = stages.back()->image;
  return std::max(1 - image.low, image.high - 1);
}

double fold_error(const Stages& stages, double gap, std::span<const double> shifts) {
  // The least that the stages give for a magnitude from u up.
  const auto least_from = [&](double u) {
    for (size_t k = 0; k < stages.size(); ++k) {
      const Stage& stage = *stages[k];
      if (u <= -stage.band.low) return -stages.back()->image.high;
      u = (u < stage.band.low ? std::min(stage(u), stage.image.low) : stage.image.low) - shifts[k];
    }
    return u;
  };
  double error = sign_error(stages);
  double high = gap;
  for (; high * (1 + stages.back()->image.high) > error; high /= 1.0625)
    error = std::max(error, high * (1 - least_from(high / 1.0625)));
  return error;
}

}  // namespace zinc::planning
