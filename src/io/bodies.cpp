#include "src/io/bodies.hpp"

#include <numeric>

#include "src/io/stored_estimate.hpp"
#include "src/rlwe/encryption.hpp"
#include "src/rlwe/keygen.hpp"

namespace zinc::io {
namespace {

using rlwe::Origin;
using rlwe::Parts;
using rlwe::Setting;
using std::uint8_t;

template <Form F>
void write_poly(Writer& out, const Poly<F>& a) {
  for (size_t i = 0; i < a.ring().size(); ++i)
    out.write_packed(a.row(i), a.ring().modulus(i).value());
}

template <Form F>
Poly<F> read_poly(Reader& in, const Ring& ring, Secrecy secrecy = Secrecy::open) {
  Word bytes = 0;
  for (size_t i = 0; i < ring.size(); ++i)
    bytes += packed_bytes(ring.degree(), ring.modulus(i).value());
  in.expect_bytes(bytes);
  Poly<F> a = ring::uninitialized<F>(ring, secrecy);
  for (size_t i = 0; i < ring.size(); ++i) in.read_packed(a.row(i), ring.modulus(i).value());
  return a;
}

/// The first byte counts the parts. It is 1 if a seed stands for the second of two.
template <Form F>
void write_parts(Writer& out, const Parts<F>& parts, const std::optional<random::Seed>& mask_seed) {
  const size_t count = mask_seed ? 1 : parts.size();
  out.put<uint8_t>(count);
  for (size_t j = 0; j < count; ++j) write_poly(out, parts[j]);
  if (mask_seed) out.write(std::as_bytes(std::span(mask_seed->words)));
}

template <Form F>
Parts<F> read_parts(Reader& in, const Ring& ring, size_t most,
                    std::optional<random::Seed>& mask_seed) {
  const size_t count = in.get<uint8_t>();
  if (count < 1 || count > most) damaged("it has ", count, " parts");
  Parts<F> parts;
  while (parts.size() < count) parts.push_back(read_poly<F>(in, ring));
  if (count == 1) {
    in.read(std::as_writable_bytes(std::span(mask_seed.emplace().words)));
    parts.push_back(rlwe::expand_mask<F>(*mask_seed, ring));
  }
  return parts;
}

rlwe::Sample read_sample(Reader& in, const Ring& ring) {
  rlwe::Sample sample;
  sample.parts = read_parts<Ntt>(in, ring, 2, sample.mask_seed);
  return sample;
}

Ring read_ring(Reader& in, const Setting& setting) {
  const size_t primes = in.get<uint8_t>();
  if (primes < 1 || primes > setting.ring().size())
    damaged("it has ", primes, " of ", setting.ring().size(), " primes");
  return setting.ring().prefix(primes);
}

void write_scaling(Writer& out, const Setting& setting, const rlwe::Scaling& scaling) {
  setting.scheme() == SchemeId::ckks ? out.put<double>(scaling.scale)
                                     : out.put<Word>(scaling.factor);
}

rlwe::Scaling read_scaling(Reader& in, const Setting& setting) {
  const auto scaling = setting.scheme() == SchemeId::ckks ? rlwe::Scaling{.scale = in.get<double>()}
                                                          : rlwe::Scaling{.factor = in.get<Word>()};
  check_scaling(setting, scaling);
  return scaling;
}

void check_galois_element(const Setting& setting, Word g) {
  if (g % 2 == 0 || g == 1 || g >= 2 * setting.degree()) damaged(g, " is no Galois element");
}

/// The element under which the relinearization key is listed. No Galois element is even.
constexpr Word relinearization_element = 0;

}  // namespace

void check_scaling(const Setting& setting, const rlwe::Scaling& scaling) {
  const bool real = setting.scheme() == SchemeId::ckks;
  if (real ? !(scaling.scale >= 1 && scaling.scale <= std::numeric_limits<double>::max())
           : scaling.scale != 1) {
    damaged("its scale is ", scaling.scale);
  }
  const Word t = setting.spec().plain_modulus;
  if (setting.scheme() == SchemeId::bgv ? scaling.factor >= t || std::gcd(scaling.factor, t) != 1
                                        : scaling.factor != 1) {
    damaged("its correction factor is ", scaling.factor);
  }
}

void write_body(Writer& out, const rlwe::Plaintext& plaintext) {
  if (plaintext.setting->scheme() != SchemeId::ckks) {
    return out.write_packed(plaintext.coefficients.words(),
                            plaintext.setting->spec().plain_modulus);
  }
  out.put<uint8_t>(plaintext.transformed.value().ring().size());
  out.put<double>(plaintext.scale);
  write_poly(out, plaintext.transformed.value());
}

rlwe::Plaintext read_plaintext(Reader& in, const Origin& origin) {
  const Setting& setting = *origin.setting;
  if (setting.scheme() != SchemeId::ckks) {
    Buffer coefficients(setting.degree(), Secrecy::secret);
    in.read_packed(coefficients.words(), setting.spec().plain_modulus);
    return rlwe::integer_plaintext(origin.setting, std::move(coefficients));
  }
  const Ring ring = read_ring(in, setting);
  const double scale = read_scaling(in, setting).scale;
  return {.setting = origin.setting,
          .transformed = read_poly<Ntt>(in, ring, Secrecy::secret),
          .scale = scale};
}

template <Form F>
void write_body(Writer& out, const rlwe::Ciphertext<F>& ciphertext) {
  out.put<uint8_t>(ciphertext.parts.primes());
  out.put<std::uint16_t>(ciphertext.header.spent);
  write_scaling(out, ciphertext.setting(), ciphertext.header.scaling);
  ciphertext.header.noise ? write_estimate(out, *ciphertext.header.noise)
                          : out.put<uint8_t>(ciphertext.header.is_faint);
  write_parts(out, ciphertext.parts, ciphertext.header.mask_seed);
}

template <Form F>
rlwe::Ciphertext<F> read_ciphertext(Reader& in, const Origin& origin) {
  const Ring ring = read_ring(in, *origin.setting);
  rlwe::Header header{.origin = origin, .spent = in.get<std::uint16_t>()};
  header.scaling = read_scaling(in, *origin.setting);
  if (in.info().version >= 2 && origin.setting->scheme() != SchemeId::ckks) {
    header.noise = read_estimate(in, ring.degree());
  } else if (in.info().version >= 2) {
    const unsigned flags = in.get<uint8_t>();
    if (flags > 1) damaged("its flags are ", flags);
    header.is_faint = flags == 1;
  }
  Parts<F> parts = read_parts<F>(in, ring, Parts<F>::max_size, header.mask_seed);
  rlwe::Ciphertext<F> result{header, std::move(parts)};
  if (!header.noise) rlwe::mark_noise_unknown(result);
  return result;
}

void write_body(Writer& out, const rlwe::SecretKey& key) {
  Buffer ternary = rlwe::coefficients_of(key);
  for (Word& c : ternary.words()) ++c;
  out.write_packed(ternary.words(), 3);
}

rlwe::SecretKey read_secret_key(Reader& in, const Origin& origin) {
  Buffer ternary(origin.setting->degree(), Secrecy::secret);
  in.read_packed(ternary.words(), 3);
  classify(ternary.words());
  for (Word& c : ternary.words()) --c;
  return rlwe::secret_key_from(origin, ternary.words());
}

void write_body(Writer& out, const rlwe::PublicKey& key) {
  write_parts(out, key.zero.parts, key.zero.mask_seed);
}

rlwe::PublicKey read_public_key(Reader& in, const Origin& origin) {
  return {origin, read_sample(in, origin.setting->public_ring())};
}

void write_body(Writer& out, const rlwe::EvaluationKeys& keys) {
  const auto write_key = [&](Word g, const rlwe::SwitchingKey& key) {
    out.put<std::uint32_t>(g);
    for (const rlwe::Sample& sample : key) write_parts(out, sample.parts, sample.mask_seed);
  };
  out.put<std::uint32_t>(keys.galois.size() + (keys.relinearization.empty() ? 0 : 1));
  if (!keys.relinearization.empty()) write_key(relinearization_element, keys.relinearization);
  for (const auto& [g, key] : keys.galois) write_key(g, key);
}

rlwe::EvaluationKeys read_evaluation_keys(Reader& in, const Origin& origin) {
  const Setting& setting = *origin.setting;
  rlwe::EvaluationKeys keys{origin};
  const auto count = in.get<std::uint32_t>();
  if (count > 0 && setting.special_primes().empty())
    damaged("it has switching keys, but no special prime");
  for (Word i = 0, least = 0; i < count; ++i) {
    const Word g = in.get<std::uint32_t>();
    if (g < least) damaged("its keys are out of order");
    least = g + 1;
    if (g != relinearization_element) check_galois_element(setting, g);
    rlwe::SwitchingKey& key = g == relinearization_element ? keys.relinearization : keys.galois[g];
    while (key.size() < setting.digit_count(setting.ring().size()))
      key.push_back(read_sample(in, setting.key_ring()));
  }
  return keys;
}

template void write_body(Writer&, const rlwe::Ciphertext<Coeff>&);
template void write_body(Writer&, const rlwe::Ciphertext<Ntt>&);
template rlwe::Ciphertext<Coeff> read_ciphertext(Reader&, const Origin&);
template rlwe::Ciphertext<Ntt> read_ciphertext(Reader&, const Origin&);

}  // namespace zinc::io
