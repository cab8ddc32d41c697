// The largest modulus that each degree can carry, for a uniform ternary secret and sigma 3.2.
#pragma once

#include <zinc/rlwe/parameters.hpp>

#include "ntt/word.hpp"

namespace zinc::rlwe {

/// The bit length of Q*P under the 2024 guidelines of Bossuat et al.; 0 if the degree is too small.
size_t guideline_bits(size_t degree, Security security);

/// 128, 192 or 256; 0 for Security::none.
int security_bits(Security security);

/// Throws unless the parameters reach their own security level.
void check_security(const ParameterSpec& spec);

}  // namespace zinc::rlwe
