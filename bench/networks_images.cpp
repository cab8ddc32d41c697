// Two networks, trained in the clear, on encrypted test images.
#include <fstream>
#include <iostream>
#include <iterator>
#include <sstream>
#include <thread>

#include "bench/child.hpp"
#include "bench/networks.hpp"
#include "docs/examples/fashion.hpp"

namespace zinc::bench {
namespace {

using fashion::Doubles;
using fashion::Network;

Network trained(Network network) {
  network.train(fashion::Images("train"), 180000);
  return network;
}

const Network& small_network() {
  static const Network network = trained(Network::convolutional());
  return network;
}

const fashion::Images& test_images() {
  static const fashion::Images images("t10k");
  return images;
}

ckks::Expression dense(ckks::Program& program, const ckks::Expression& x,
                       const fashion::Layer& layer) {
  return matmul(x,
                transpose(program.constant({layer.outputs, layer.inputs}, layer.weights.values))) +
         program.constant({layer.outputs}, layer.bias.values);
}

constexpr double score_accuracy = 0.01;

}  // namespace

Doubles small_weights() {
  Doubles all;
  for (const fashion::Layer& layer : small_network().layers()) {
    for (const Doubles* part : {&layer.weights.values, &layer.bias.values})
      all.insert(all.end(), part->begin(), part->end());
  }
  return all;
}

Doubles test_pixels(size_t images) { return test_images().values(0, images); }

ckks::Plan small_plan(size_t batch) {
  const std::vector<fashion::Layer>& layers = small_network().layers();
  ckks::Program program;
  ckks::Expression x =
      conv2d(program.input("images", {batch, 1, 28, 28}, {0, 1}),
             program.constant({4, 1, 7, 7}, layers[0].weights.values), {.stride = 3});
  x = reshape(x + program.constant({4, 1, 1}, layers[0].bias.values), {batch, 256});
  for (const fashion::Layer& layer : std::span(layers).subspan(1)) x = dense(program, x * x, layer);
  program.output("scores", x, score_accuracy);
  return program.plan();
}

namespace {

/// The first test images, encrypted for a plan.
struct Batch {
  Batch(const ckks::Plan& plan, size_t count, size_t threads = 1)
      : size(count), served(plan, threads), sent(served.encrypt("images", test_pixels(count))) {}

  [[nodiscard]] double seconds() const {
    return seconds_of([&] { return served.run({sent}); });
  }

  size_t size;
  Served<Ckks> served;
  ckks::Tensor sent;
};

/// How some images' scores compare with the plain model's.
struct Agreement {
  void add(const Network& network, size_t image, std::span<const double> scores, double accuracy) {
    Doubles plain = network.forward(test_images().values(image)).back();
    for (size_t k = 0; k < plain.size(); ++k)
      error = std::max(error, std::abs(scores[k] - plain[k]));
    const bool differs = fashion::best_of(scores) != fashion::best_of(plain);
    std::ranges::sort(plain, std::greater());
    ++images;
    right += fashion::best_of(scores) == test_images().label(image) ? 1U : 0U;
    others += differs ? 1U : 0U;
    clear_others += differs && plain[0] - plain[1] > 2 * accuracy ? 1U : 0U;
  }

  friend std::ostream& operator<<(std::ostream& out, const Agreement& a) {
    return out << "worst error " << a.error << "; of " << a.images << " predictions " << a.right
               << " are right, and " << a.others << " are not the plain model's, " << a.clear_others
               << " of them with a clear lead";
  }

  double error = 0;
  size_t images = 0;
  size_t right = 0;
  size_t others = 0;
  size_t clear_others = 0;
};

Agreement checked(const Network& network, const Doubles& scores, double accuracy) {
  Agreement agreement;
  for (size_t i = 0; i < scores.size() / fashion::classes; ++i)
    agreement.add(network, i, std::span(scores).subspan(i * fashion::classes, fashion::classes),
                  accuracy);
  if (!(agreement.error <= accuracy))
    throw std::runtime_error("a score is not within its accuracy");
  return agreement;
}

/// bench/tenseal_peer.py says what its lines hold.
class TenSeal {
 public:
  explicit TenSeal(const std::string& python) : child_(python, ZINC_TENSEAL_PEER) {
    key_bytes_ = ask(small_weights()).at(0);
  }

  /// For the next image.
  double seconds() {
    const size_t image = agreement_.images;
    last_ = ask(test_images().values(image));
    if (last_.size() != 3 + fashion::classes)
      throw std::runtime_error("TenSEAL's answer is malformed");
    agreement_.add(small_network(), image, std::span(last_).subspan(3), score_accuracy);
    return last_[0];
  }

  void report(double seconds) const {
    std::cout << "TenSEAL: " << seconds << " s an image; sent " << last_.at(1) / 1e3
              << " kB, returned " << last_.at(2) / 1e3 << " kB, keys " << key_bytes_ / 1e6
              << " MB\n  " << agreement_ << '\n';
  }

 private:
  Doubles ask(const Doubles& numbers) {
    std::ostringstream line;
    line.precision(17);
    for (const double number : numbers) line << number << ' ';
    std::istringstream answer(child_.ask(line.str()));
    return {std::istream_iterator<double>(answer), {}};
  }

  Child child_;
  double key_bytes_ = 0;
  Doubles last_;
  Agreement agreement_;
};

double in_units(std::uint64_t bytes, double unit) { return static_cast<double>(bytes) / unit; }

/// One client and its server in this process, from the keys to the scores.
void run_once(const ckks::Plan& plan, const Network& network, size_t count, double accuracy) {
  release_cached_memory();
  std::ofstream("/proc/self/clear_refs") << 5;
  const Stopwatch watch;
  const Batch batch(plan, count);
  const double of_client = watch.seconds();
  const ckks::Tensor reply = batch.served.run({batch.sent});
  const double of_server = watch.seconds() - of_client;
  const Doubles scores = batch.served.decrypt(reply);
  std::cout << count << (count == 1 ? " image" : " images")
            << " at N = " << plan.parameters().degree() << ": keys and encryption " << of_client
            << " s, a first run " << of_server << " s, peak memory "
            << process_memory("VmHWM:") / 1e9 << " GB\n  sent "
            << in_units(stored_size(batch.sent), 1e3) << " kB, returned "
            << in_units(stored_size(reply), 1e3) << " kB, keys "
            << in_units(stored_size(batch.served.keys), 1e6) << " MB\n  "
            << checked(network, scores, accuracy) << '\n';
}

}  // namespace

void time_images(const std::optional<std::string>& python) {
  std::optional<TenSeal> peer;
  if (python) peer.emplace(*python);
  constexpr std::array<size_t, 3> sizes{1, 64, 10000};
  for (const size_t size : sizes) run_once(small_plan(size), small_network(), size, score_accuracy);

  std::vector<Batch> batches;
  std::vector<std::function<double()>> timers;
  for (const size_t size : sizes) {
    static_cast<void>(batches.emplace_back(small_plan(size), size).seconds());
    timers.emplace_back([&, k = timers.size()] { return batches[k].seconds(); });
  }
  if (peer) timers.emplace_back([&] { return peer->seconds(); });
  const std::vector<double> medians = medians_of(timers, 9);
  if (peer) peer->report(medians.back());
  for (size_t k = 0; k < sizes.size(); ++k) {
    const double each = medians[k] / static_cast<double>(sizes[k]);
    std::cout << "a batch of " << sizes[k] << ": " << 1e3 * each << " ms an image";
    if (peer) std::cout << ", " << std::lround(medians.back() / each) << " times TenSEAL's speed";
    std::cout << '\n';
  }
}

void time_batch_sizes() {
  std::vector<size_t> sizes{3, 10, 65, 100, 129, 200, 500, 1000, 3000, 5000, 8193, 10000};
  for (size_t size = 1; size <= 8192; size *= 2) sizes.push_back(size);
  std::ranges::sort(sizes);
  // Two sizes take turns, since all together would not fit in memory.
  std::optional<Batch> last_power;
  for (const size_t size : sizes) {
    const Batch batch(small_plan(size), size);
    static_cast<void>(batch.seconds());
    const Batch& other = last_power ? *last_power : batch;
    const auto medians = medians_of(
        {[&] { return batch.seconds(); }, [&] { return other.seconds(); }}, size > 1000 ? 3 : 7);
    const double each = medians[0] / static_cast<double>(size);
    std::cout << "a batch of " << size << ": " << 1e3 * each << " ms an image, "
              << each * static_cast<double>(other.size) / medians[1] << " times that of "
              << other.size << '\n';
    if (std::has_single_bit(size)) last_power = batch;
  }
}

void time_threads() {
  for (const size_t size : {size_t{1}, size_t{64}, size_t{10000}}) {
    const ckks::Plan plan = small_plan(size);
    const Batch one(plan, size);
    const Batch two(plan, size, 2);
    // Two runs that share no work show what this machine's cores can give.
    const auto side_by_side = [&] {
      const Stopwatch watch;
      std::thread other([&] { static_cast<void>(one.seconds()); });
      static_cast<void>(one.seconds());
      other.join();
      return watch.seconds() / 2;
    };
    const auto medians =
        medians_of({[&] { return one.seconds(); }, [&] { return two.seconds(); }, side_by_side},
                   size > 1000 ? 7 : 31);
    std::cout << "a batch of " << size << ": two threads give " << medians[0] / medians[1]
              << " times one, and two separate runs " << medians[0] / medians[2] << '\n';
  }
}

void time_deep_network() {
  const Network network = trained(Network::deep());
  // Each layer is assumed to stay within a quarter more than it reached in training.
  const fashion::Images training("train");
  Doubles reach(network.layers().size());
  for (size_t image = 0; image < training.size(); ++image) {
    for (size_t layer = 0; const Doubles& values : network.forward(training.values(image))) {
      for (const double value : values)
        reach[layer] = std::max(reach[layer], 1.25 * std::abs(value));
      ++layer;
    }
  }

  constexpr size_t batch = 64;
  constexpr double accuracy = 0.1;
  ckks::Program program;
  ckks::Expression x = program.input("images", {batch, fashion::pixels}, {0, 1});
  for (size_t k = 0; k < reach.size(); ++k)
    x = assume(dense(program, k == 0 ? x : relu(x), network.layers()[k]), {-reach[k], reach[k]});
  program.output("scores", x, accuracy);
  const ckks::Plan plan = program.plan();
  static_cast<void>(plan.run_in_clear({{"images", test_images().values(0, batch)}}));
  const std::string listing = plan.listing();
  size_t steps = 0;
  for (size_t at = 0; (at = listing.find("bootstrap", at + 1)) != std::string::npos;) ++steps;
  std::cout << plan << "it bootstraps " << steps << " times\n";
  run_once(plan, network, batch, accuracy);
}

}  // namespace zinc::bench
