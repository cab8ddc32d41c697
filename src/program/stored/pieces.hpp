// The ciphertexts of a stored tensor. Their headers are all alike, so only their primes are stored.
#pragma once

#include "src/io/polynomials.hpp"
#include "src/program/circuit/circuit.hpp"
#include "src/program/run/low_bits.hpp"

namespace zinc::planning {

template <zinc::Form F>
void write_piece(io::Writer& out, const rlwe::Ciphertext<F>& piece, const Port& port) {
  if (!port.is_rounded()) return io::write_parts(out, piece.parts, piece.header.mask_seed);
  const Ring& ring = piece.parts.ring();
  for (size_t j = 0; j < 2; ++j) {
    const int bits = port.low_bits[j];
    out.write_packed(high_bits(piece.parts[j], bits, piece.context().error_factor()).words(),
                     high_bits_limit(ring.modulus(0).value(), bits));
    for (size_t i = 1; i < ring.size(); ++i)
      out.write_packed(piece.parts[j].row(i), ring.modulus(i).value());
  }
}

/// The header is that of any piece of its tensor.
template <zinc::Form F>
rlwe::Ciphertext<F> read_piece(io::Reader& in, rlwe::Header header, const Port& port) {
  const Ring ring = header.ring();
  rlwe::Parts<F> parts;
  if (!port.is_rounded()) parts = io::read_parts<F>(in, ring, 2, header.mask_seed);
  while (parts.size() < 2) {
    const int bits = port.low_bits[parts.size()];
    in.expect_bytes(ring.size() * ring.degree() / 4);
    Poly<F> part = ring::uninitialized<F>(ring);
    in.read_packed(part.row(0), high_bits_limit(ring.modulus(0).value(), bits));
    set_high_bits(part, part.row(0), bits, header.context().error_factor());
    for (size_t i = 1; i < ring.size(); ++i) in.read_packed(part.row(i), ring.modulus(i).value());
    parts.push_back(std::move(part));
  }
  return {std::move(header), std::move(parts)};
}

}  // namespace zinc::planning
