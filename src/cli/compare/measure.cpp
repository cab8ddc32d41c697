#include "src/cli/compare/measure.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <set>

#include <zinc/insecure.hpp>

#include "src/cli/console.hpp"

namespace zinc::cli {
namespace {

/// Decrypting costs as much as encrypting, so only this many are checked, and the extremes.
constexpr std::size_t spread = 32;

/// The most memory that waiting zeros, or one batch of results, may take.
constexpr std::size_t batch_bytes = std::size_t{64} << 20;

template <class Work>
auto timed(double& seconds, const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  auto result = work();
  seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

template <Scheme S>
class Run {
  using Value = typename S::Value;

 public:
  Run(const Experiment<S>& experiment, const MethodInfo& method, std::size_t values_each)
      : values_(experiment.values),
        values_each_(values_each),
        secret_key_(experiment.secret_key),
        result_{.method = method, .ciphertexts = (values_.size() + values_each - 1) / values_each},
        progress_(std::string(method.name), result_.ciphertexts) {
    for (std::size_t i = 0; i < spread; ++i)
      to_check_.insert(i * (result_.ciphertexts - 1) / (spread - 1));
    const auto [least, greatest] = std::ranges::minmax_element(values_);
    const auto nearest_zero =
        std::ranges::min_element(values_, {}, [](Value v) { return std::abs(v); });
    for (const auto extreme : {least, greatest, nearest_zero}) {
      to_check_.insert(static_cast<std::size_t>(extreme - values_.begin()) / values_each);
    }
  }

  Measurement& result() { return result_; }

  template <class Make>
  auto set_up(const Make& make) {
    return timed(result_.setup_seconds, make);
  }

  /// Times encrypt(value), which returns a new ciphertext, for the values from `first` to `last`.
  template <class Encrypt>
  void one_by_one(const Encrypt& encrypt, std::size_t first = 0, std::size_t last = SIZE_MAX) {
    for (std::size_t i = first; i < std::min(last, values_.size()); ++i) {
      take(i, counted([&] { return encrypt(values_[i]); }));
    }
  }

  void in_batches(const Encryptor<S>& encryptor, std::size_t size) {
    for (std::size_t first = 0; first < result_.ciphertexts; first += size) {
      std::vector<Message<S>> messages;
      for (std::size_t i = first; i < std::min(first + size, result_.ciphertexts); ++i) {
        values_each_ == 1 ? messages.emplace_back(values_[i]) : messages.emplace_back(share(i));
      }
      const auto batch = counted([&] { return encryptor.encrypt_batch(messages); });
      for (std::size_t i = 0; i < batch.size(); ++i) take(first + i, batch[i]);
    }
  }

  /// Makes keys for these lanes too. Returns the secret of the first.
  SecretKey<S> in_bundles(std::size_t lanes) {
    std::vector<SecretKey<S>> secrets;
    const auto encryptor = set_up([&, context = secret_key_.context()] {
      while (secrets.size() < lanes) secrets.push_back(context.generate_secret_key());
      return BundleEncryptor<S>(context.generate_bundle_key(secrets));
    });
    for (std::size_t first = 0; first < values_.size(); first += lanes, ++result_.bundles) {
      const auto some = values_.subspan(first, std::min(lanes, values_.size() - first));
      const Bundle<S> bundle = counted([&] { return encryptor.encrypt(some); });
      result_.stored_bytes += stored_size(bundle);
      progress_.update(first + some.size());
      for (std::size_t i = 0; i < some.size(); ++i) {
        if (to_check_.contains(first + i)) check(first + i, bundle.lane(i), secrets[i]);
      }
    }
    return secrets.front();
  }

 private:
  /// The values of one ciphertext.
  [[nodiscard]] std::span<const Value> share(std::size_t index) const {
    const auto rest = values_.subspan(index * values_each_);
    return rest.first(std::min(values_each_, rest.size()));
  }

  template <class Work>
  auto counted(const Work& work) {
    const std::uint64_t before = transform_count();
    auto ciphertexts = timed(result_.encrypt_seconds, work);
    result_.transforms += transform_count() - before;
    return ciphertexts;
  }

  void take(std::size_t index, const Ciphertext<S>& ciphertext) {
    result_.stored_bytes += stored_size(ciphertext);
    progress_.update(index + 1);
    if (to_check_.contains(index)) check(index, ciphertext, secret_key_);
  }

  void check(std::size_t index, const Ciphertext<S>& ciphertext, const SecretKey<S>& key) {
    const std::vector<Value> slots = Decryptor<S>(key).decrypt(ciphertext);
    const auto expected = share(index);
    for (std::size_t i = 0; i < expected.size(); ++i) {
      result_.max_error =
          std::max(result_.max_error, static_cast<double>(std::abs(slots[i] - expected[i])));
    }
    ++result_.checked;
  }

  std::span<const Value> values_;
  std::size_t values_each_;
  SecretKey<S> secret_key_;
  Measurement result_;
  Progress progress_;
  std::set<std::size_t> to_check_;
};

/// Of one lane only, since the key for all of them can take gigabytes.
template <Scheme S>
std::optional<double> time_to_rekey(const SecretKey<S>& lane, const SecretKey<S>& owner) {
  release_cached_memory();
  try {
    const Rekeyer<S> rekeyer(owner.context().generate_rekeying_key(lane, owner));
    const Ciphertext<S> x = Encryptor<S>(lane).encrypt(0);
    static_cast<void>(rekeyer.rekey(x));  // the first call also takes its memory from the system
    double seconds = 0;
    timed(seconds, [&] { return rekeyer.rekey(x); });
    return seconds;
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::invalid_argument) throw;
    note(fmt::format("the lanes of zinc-shared cannot be rekeyed: {}", error.what()));
    return std::nullopt;
  }
}

}  // namespace

template <Scheme S>
Measurement measure(const Experiment<S>& experiment, const MethodInfo& method) {
  const Context<S> context = experiment.public_key.context();
  const std::size_t ciphertext_bytes =
      2 * context.ring().size() * context.ring().degree() * sizeof(std::uint64_t);
  const std::size_t batch = std::clamp<std::size_t>(batch_bytes / ciphertext_bytes, 1, 64);

  Run<S> run(experiment, method, method.method == Method::packed ? context.slot_count() : 1);
  const Encryptor<S> encryptor = method.method == Method::secret_key
                                     ? Encryptor<S>(experiment.secret_key)
                                     : Encryptor<S>(experiment.public_key);
  switch (method.method) {
    case Method::public_key:
    case Method::secret_key:
    case Method::packed:
      run.in_batches(encryptor, std::min(experiment.threads, batch));
      break;
    case Method::zinc_once: {
      ZeroPool<S> pool(encryptor);
      for (std::size_t first = 0; first < experiment.values.size(); first += batch) {
        const std::size_t ready = run.set_up([&] {
          pool.refill(std::min(batch, experiment.values.size() - first));
          return pool.size();
        });
        run.one_by_one([&](auto value) { return pool.encrypt(value); }, first, first + ready);
      }
      run.result().refill_seconds = run.result().setup_seconds;
      break;
    }
    case Method::zinc_shared: {
      const SecretKey<S> lane =
          run.in_bundles(std::min(experiment.lanes, experiment.values.size()));
      run.result().rekey_seconds = time_to_rekey(lane, experiment.secret_key);
      break;
    }
    case Method::zinc_ntt: {
      const auto zinc = run.set_up([&] { return insecure::ZincNttEncryptor<S>(encryptor); });
      run.one_by_one([&](auto value) { return zinc.encrypt(value); });
      break;
    }
    case Method::zinc: {
      const auto zinc = run.set_up([&] { return insecure::ZincEncryptor<S>(encryptor); });
      run.one_by_one([&](auto value) { return zinc.encrypt(value); });
      break;
    }
    case Method::rache: {
      const auto rache = run.set_up(
          [&] { return insecure::RacheEncryptor<S>(encryptor, {.pivots = experiment.pivots}); });
      run.one_by_one([&](auto value) { return rache.encrypt(static_cast<std::uint64_t>(value)); });
      break;
    }
  }
  return run.result();
}

template Measurement measure(const Experiment<Ckks>&, const MethodInfo&);
template Measurement measure(const Experiment<Bfv>&, const MethodInfo&);
template Measurement measure(const Experiment<Bgv>&, const MethodInfo&);

}  // namespace zinc::cli
