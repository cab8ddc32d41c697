// Key generation.
#pragma once

#include "src/rlwe/objects.hpp"

namespace zinc::rlwe {

SecretKey generate_secret_key(const Shared<Setting>& setting);

/// The key whose coefficients are the signed values in `ternary`.
SecretKey secret_key_from(const Origin& origin, ConstRow ternary);

/// The signed coefficients of s.
Buffer coefficients_of(const SecretKey& key);

/// These take their randomness from `setting`, which may be another context than the key's.
PublicKey generate_public_key(const Shared<Setting>& setting, const SecretKey& key);
EvaluationKeys generate_evaluation_keys(const Shared<Setting>& setting, const SecretKey& key,
                                        const KeyRequest& request);

/// Throws "cannot <action>: ..." if values are coefficients and not slots.
void check_slots(const Setting& setting, std::string_view action);

}  // namespace zinc::rlwe
