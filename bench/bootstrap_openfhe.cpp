// OpenFHE's side of the work in bootstrap_work.hpp.
#include "bench/bootstrap_work.hpp"
#include "bench/instruments.hpp"
#include "bench/openfhe_support.hpp"

namespace zinc::bench {
namespace {

/// With three digits QP has about 1660 bits. One more level would exceed the 1747 that OpenFHE
/// allows this ring at 128 bits, and a fourth digit would make room for two, but take longer.
constexpr std::uint32_t depth = 20;
/// For each of the two transforms, between slots and coefficients.
constexpr std::uint32_t transform_levels = 3;
/// Slots go to coefficients first, so the input needs that transform's levels, and one for scaling.
constexpr std::uint32_t input_level = transform_levels + 1;

/// OpenFHE throws if these parameters do not reach the security level.
FheContext bootstrapping_context() {
  fhe::CCParams<fhe::CryptoContextCKKSRNS> parameters;
  parameters.SetSecurityLevel(fhe::HEStd_128_classic);
  parameters.SetRingDim(bootstrap_degree);
  parameters.SetMultiplicativeDepth(depth);
  parameters.SetFirstModSize(60);
  parameters.SetScalingModSize(59);
  // As in Lattigo's set, the secret has weight 192, and 32 while the modulus is raised.
  parameters.SetSecretKeyDist(fhe::SPARSE_ENCAPSULATED);
  parameters.SetKeySwitchTechnique(fhe::HYBRID);
  parameters.SetNumLargeDigits(3);
  parameters.SetScalingTechnique(fhe::FIXEDMANUAL);
  // Real values need one reduction and not two. Decoding them adds noise on purpose.
  parameters.SetCKKSDataType(fhe::REAL);
  FheContext context = fhe::GenCryptoContext(parameters);
  context->Enable(fhe::PKE | fhe::KEYSWITCH | fhe::LEVELEDSHE | fhe::ADVANCEDSHE | fhe::FHE);
  return context;
}

}  // namespace

Prepared prepare_openfhe(const std::vector<double>& input, Values /*values*/) {
  keep_freed_memory();
  Prepared prepared;
  const Stopwatch watch;
  const FheContext context = bootstrapping_context();
  context->EvalBootstrapSetup({transform_levels, transform_levels}, {0, 0}, all_slots, 0,
                              /*precompute=*/true, /*BTSlotsEncoding=*/true);
  const fhe::KeyPair<fhe::DCRTPoly> keys = context->KeyGen();
  context->EvalMultKeyGen(keys.secretKey);
  context->EvalBootstrapKeyGen(keys.secretKey, all_slots);
  prepared.setup_seconds = watch.seconds();

  const std::string tag = keys.secretKey->GetKeyTag();
  prepared.key_bytes = bytes_of(context->GetEvalMultKeyVector(tag).at(0));
  for (const auto& entry : context->GetEvalAutomorphismKeyMap(tag))
    prepared.key_bytes += bytes_of(entry.second);

  const FheCiphertext x = context->Encrypt(
      keys.publicKey, context->MakeCKKSPackedPlaintext(input, 1, depth - input_level));
  const auto step = [context, x] { return context->EvalBootstrap(x); };
  prepared.seconds = [step] { return seconds_of(step); };

  // OpenFHE counts the levels that are spent, and a rescaling that is still due spends another.
  const FheCiphertext fresh = step();
  prepared.levels = x->GetLevel() - fresh->GetLevel() - (fresh->GetNoiseScaleDeg() - 1);
  fhe::Plaintext plain;
  context->Decrypt(keys.secretKey, fresh, &plain);
  prepared.result = plain->GetRealPackedValue();
  return prepared;
}

}  // namespace zinc::bench
