#include "schemes/dry_run.hpp"

#include "src/rlwe/keys/bootstrap_keys.hpp"

namespace zinc::schemes {

using rlwe::SwitchingKey;

rlwe::EvaluationKeys hashes_only(const rlwe::EvaluationKeys& keys) {
  rlwe::EvaluationKeys result{keys.origin};
  if (!keys.relinearization.empty())
    result.relinearization =
        SwitchingKey(keys.relinearization.hash(), keys.relinearization.limit());
  for (const auto& [g, key] : keys.galois) result.galois[g] = SwitchingKey(key.hash(), key.limit());
  if (keys.bootstrapping) result.bootstrapping = std::make_shared<const rlwe::BootstrappingKeys>();
  return result;
}

rlwe::RekeyingKey hashes_only(const rlwe::RekeyingKey& key) {
  rlwe::RekeyingKey result{key.origin};
  for (const auto& [secret, content] : key.lanes)
    result.lanes.push_back({secret, SwitchingKey(content.hash())});
  return result;
}

}  // namespace zinc::schemes
