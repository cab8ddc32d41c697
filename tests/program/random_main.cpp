// zinc-random-programs COUNT FIRST [--secure] [--show]: plans and runs seeded programs, and
// compares them with exact arithmetic. It fails if one is wrong, or if more than 1% of those within
// reach are refused. Without --secure, the rings are toys.
#include <iostream>

#include "src/program/objects.hpp"
#include "src/program/program.hpp"
#include "tests/program/random_program.hpp"

namespace zinc::test {
namespace {

struct Tally {
  size_t programs = 0;
  size_t within_reach = 0;
  size_t refused_within_reach = 0;
  size_t refused = 0;
  size_t wrong = 0;
  size_t on_given = 0;
  size_t bootstrapped = 0;
  size_t forced = 0;
  /// For each program, the bits between its worst error and its bound.
  std::vector<double> spare;
};

struct Options {
  Security security = Security::none;
  bool shows = false;
};

/// Empty if all is right.
template <Scheme S>
std::string faults_of(const RandomProgram<S>& random, const Plan<S>& planned, std::uint64_t seed,
                      Tally& tally, std::optional<size_t> only_set = {}) {
  // Every other program goes through the stored forms.
  const Context<S> context(planned.parameters(), {.threads = 1 + seed / 2 % 8 / 7,
                                                  .generator = Generator::seeded_for_study(seed)});
  const auto passed = [&]<class T>(const T& object) {
    return seed % 2 == 0 ? object : load<T>(to_bytes(object), context);
  };
  const Plan<S> plan = passed(planned);
  const Contract<S> contract = passed(plan.contract());
  const SecretKey<S> secret = context.generate_secret_key();
  const EvaluationKeys<S> keys = context.generate_evaluation_keys(secret, contract.keys());
  const Encryptor<S> encryptor(context.generate_public_key(secret));
  if (stored_size(keys) != plan.costs().key_bytes) return "the keys have another size";

  long double worst = 0;
  for (size_t set = 0; set < pattern_count; ++set) {
    if (only_set.value_or(set) != set) continue;
    std::vector<Tensor<S>> inputs;
    std::uint64_t bytes = 0;
    for (const auto& [name, values] : random.inputs(set)) {
      inputs.push_back(
          passed(contract.encrypt(name, values, set == 3 ? Encryptor<S>(secret) : encryptor)));
      bytes += stored_size(inputs.back());
    }
    if (bytes != (set == 3 ? plan.costs().secret_input_bytes : plan.costs().input_bytes))
      return "the inputs have another size";
    const auto results = plan.run(inputs, keys);
    // A plan may cancel exactly what the 64 bits of a run in the clear cannot.
    const bool fits_clear = IntegerScheme<S> || random.bits() < 56;
    const auto in_clear =
        fits_clear ? plan.run_in_clear(random.inputs(set)) : typename Plan<S>::Values();
    bytes = 0;
    for (const auto& output : random.outputs()) {
      const Tensor<S> result = passed(results.at(output.name));
      bytes += stored_size(result);
      const auto values = result.decrypt(Decryptor<S>(secret));
      const std::vector<mpf_class>& expected = random.expected(output, set);
      const long double bound = std::ranges::find(rlwe::inside(plan).choices.circuit.outputs,
                                                  output.name, &planning::Port::name)
                                    ->error;
      if (values.size() != expected.size() || bound > output.accuracy)
        return "the output is not as asked";
      for (size_t i = 0; i < values.size(); ++i) {
        const auto error_of = [&](long double x) {
          return std::abs(rounded(mpf_class(exact(x) - expected[i], exact_bits)));
        };
        const long double error = error_of(static_cast<long double>(values[i]));
        // The reference's functions have 64 bits.
        if (error > bound + 0x1p-20L * output.accuracy)
          return join(output.name, '[', i, "] of set ", set, " is ", values[i], ", off by ", error,
                      " where the bound is ", bound);
        if (fits_clear &&
            error_of(static_cast<long double>(in_clear.at(output.name)[i])) > output.accuracy)
          return join(output.name, '[', i, "] of set ", set, " is ", in_clear.at(output.name)[i],
                      " in the clear");
        if (bound > 0x1p-10L * output.accuracy) worst = std::max(worst, error / bound);
      }
    }
    if (bytes != plan.costs().output_bytes) return "the outputs have another size";
  }
  if (worst > 0 && !only_set) tally.spare.push_back(static_cast<double>(-std::log2(worst)));
  return {};
}

/// On toy parameters that were not made for the program, if it fits them. For a deep one in CKKS,
/// most of them bootstrap.
template <Scheme S>
std::optional<Plan<S>> plan_on_given(const Program<S>& program, const ParameterSpec& own,
                                     std::uint64_t seed) {
  ParameterSpec spec{
      .degree = own.degree, .plain_modulus = own.plain_modulus, .security = Security::none};
  if (!IntegerScheme<S> && own.primes.size() > 8 && seed % 4 != 0) {
    spec.degree = 512;
    spec.depth = 6 + seed / 4 % 4;
    spec.bootstrapping = {.slots = size_t{64} << seed % 3, .precision_bits = 30};
  } else {
    std::vector<int> bits(30, 40 + static_cast<int>(seed % 16));
    bits.front() = 60;
    spec.primes = find_primes(spec.degree, bits);
    spec.special_primes = find_primes(spec.degree, std::vector(3, 59));
  }
  try {
    return program.plan(Parameters<S>(spec));
  } catch (const Error& error) {
    if (!std::string_view(error.what()).starts_with("cannot plan step")) throw;
    return std::nullopt;
  }
}

/// Each kind of layout in turn, on one set of inputs. A layout may be out of reach where the
/// cheapest is not.
template <Scheme S>
std::string faults_of_layouts(const RandomProgram<S>& random, std::uint64_t seed,
                              const Options& options, Tally& tally) {
  for (size_t kind = 0;; ++kind) {
    std::optional<Plan<S>> plan;
    try {
      plan = planning::with_layout(random.program(), {.security = options.security}, kind);
    } catch (const Error& error) {
      if (!std::string_view(error.what()).starts_with("cannot plan step")) throw;
      continue;
    }
    if (!plan) return {};
    if (options.shows) std::cout << "layout " << kind << '\n' << plan->listing();
    ++tally.forced;
    const std::string fault =
        faults_of(random, *plan, seed + kind, tally, (seed + kind) % pattern_count);
    if (!fault.empty()) return join("in layout ", kind, ", ", fault);
  }
}

template <Scheme S>
void try_program(std::uint64_t seed, const Options& options, Tally& tally) {
  const RandomProgram<S> random(seed);
  const bool is_within_reach = random.bits() <= (IntegerScheme<S> ? 59.9L : 40);
  ++tally.programs;
  tally.within_reach += is_within_reach ? 1 : 0;
  std::optional<Plan<S>> plan;
  std::string fault;
  try {
    plan = random.program().plan({.security = options.security});
    // Some are planned again, for parameters that exist. A refusal of those is a fault.
    if (seed % 7 == 0) plan = random.program().plan(plan->parameters());
    if (seed % 7 == 1 && options.security == Security::none) {
      const auto given = plan_on_given(random.program(), plan->parameters().spec(), seed);
      tally.on_given += given ? 1U : 0U;
      plan = given.value_or(*plan);
    }
    tally.bootstrapped += plan->contract().keys().bootstrapping ? 1U : 0U;
    if (options.shows) std::cout << *plan << plan->listing();
    fault = faults_of(random, *plan, seed, tally);
    if (fault.empty() && seed % 7 == 2) fault = faults_of_layouts(random, seed, options, tally);
  } catch (const std::exception& error) {
    fault = error.what();
  }
  if (fault.empty()) return;
  const bool is_refusal = !plan && fault.starts_with("cannot plan step");
  ++(is_refusal ? tally.refused : tally.wrong);
  tally.refused_within_reach += is_refusal && is_within_reach ? 1 : 0;
  if (!is_refusal || is_within_reach || options.shows)
    std::cout << "seed " << seed << (is_refusal ? ", " : ", WRONG, ") << std::lround(random.bits())
              << " bits: " << fault << '\n'
              << std::flush;
}

void report(std::string_view scheme, Tally& tally) {
  std::cout << scheme << ": " << tally.programs << " programs, " << tally.wrong << " wrong, "
            << tally.refused << " refused; of the " << tally.within_reach << " within reach, "
            << tally.refused_within_reach << " refused; " << tally.on_given
            << " on given parameters, " << tally.bootstrapped << " bootstrapped, " << tally.forced
            << " layouts forced";
  std::ranges::sort(tally.spare);
  if (const size_t n = tally.spare.size(); n > 0) {
    std::cout << "; spare bits: least " << tally.spare[0] << ", median " << tally.spare[n / 2]
              << ", at 90% " << tally.spare[n * 9 / 10];
  }
  std::cout << '\n';
}

bool all_pass(std::uint64_t count, std::uint64_t first, const Options& options) {
  std::array<Tally, 3> tallies;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    if (seed % 5 < 3) try_program<Ckks>(seed, options, tallies[0]);
    if (seed % 5 == 3) try_program<Bfv>(seed, options, tallies[1]);
    if (seed % 5 == 4) try_program<Bgv>(seed, options, tallies[2]);
  }
  Tally all;
  for (size_t k = 0; k < tallies.size(); ++k) {
    report(std::array{"CKKS", "BFV", "BGV"}[k], tallies[k]);
    all.wrong += tallies[k].wrong;
    all.within_reach += tallies[k].within_reach;
    all.refused_within_reach += tallies[k].refused_within_reach;
  }
  return all.wrong == 0 && 100 * all.refused_within_reach <= all.within_reach;
}

}  // namespace
}  // namespace zinc::test

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    mpf_set_default_prec(zinc::test::exact_bits);
    zinc::test::Options options{.shows = std::ranges::count(arguments, "--show") != 0};
    if (std::ranges::count(arguments, "--secure") != 0) options.security = zinc::Security::bits128;
    return zinc::test::all_pass(std::stoull(arguments.at(0)), std::stoull(arguments.at(1)), options)
               ? 0
               : 1;
  } catch (const std::exception& error) {
    std::cerr << "usage: zinc-random-programs COUNT FIRST [--secure] [--show]: " << error.what()
              << '\n';
    return 2;
  }
}
