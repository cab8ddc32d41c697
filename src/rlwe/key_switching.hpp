// Hybrid key switching: from a term c*s' to two parts under s.
//
// The primes of Q are grouped into digits. Sample j of a key is an encryption modulo Q*P of P*s' on
// the primes of digit j, and of zero on all others. Let d_j be c modulo digit j, centred. Then
// sum(d_j * sample_j) encrypts P*c*s' with the noise sum(d_j * e_j), and dividing by P leaves c*s'
// and little noise, as long as no digit is much larger than P.
#pragma once

#include "src/rlwe/objects.hpp"

namespace zinc::rlwe {

/// The key from `from` to the secret key.
SwitchingKey make_switching_key(const SecretKey& key, const Poly<Ntt>& from,
                                const Generator& generator);

/// Throws "cannot <action>: ..." if P is so small that the noise of this many key switches would
/// drown CKKS's values at this scale. BFV and BGV have their estimate for that.
void check_switching_noise(const Setting& setting, size_t primes, double scale, size_t switches,
                           std::string_view action);

/// (c0, c1) + c*s', as two parts under s. A null c1 is zero.
template <Form F>
Parts<F> switch_key(const Setting& setting, const SwitchingKey& key, const Poly<F>& c,
                    const Poly<F>& c0, const Poly<F>* c1);

}  // namespace zinc::rlwe
