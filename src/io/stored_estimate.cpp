#include "src/io/stored_estimate.hpp"

#include <bit>

namespace zinc::io {
namespace {

using rlwe::Direction;
using rlwe::Magnitude;
using rlwe::NoiseEstimate;
using rlwe::Turns;
using std::int16_t;
using std::uint16_t;
using std::uint8_t;

using StoredDirection = std::array<int16_t, Direction::size>;
constexpr double direction_unit = 0x1p-14;

/// The sizes, in their stored order.
auto sizes_of(auto& noise) {
  return std::array{&noise.random.peak, &noise.random.norm, &noise.random.root, &noise.least,
                    &noise.patterned,   &noise.bias_peak,   &noise.bias_norm};
}

}  // namespace

void write_estimate(Writer& out, const NoiseEstimate& noise) {
  out.put<uint8_t>(noise.complete + 2 * noise.is_named_exactly + 4 * noise.turns.is_cover);
  out.put<uint16_t>(noise.products);
  out.put<Word>(noise.mask.value());
  out.put<double>(noise.crest);
  for (const Magnitude* size : sizes_of(noise)) {
    out.put<double>(size->mantissa());
    out.put<int16_t>(size->exponent());
  }
  out.put<uint16_t>(noise.turns.first);
  out.put<uint16_t>(noise.turns.length);
  out.put<uint8_t>(std::countr_zero(noise.turns.stride));
  out.put<uint8_t>(noise.turns.rows);
  StoredDirection direction;
  std::ranges::transform(noise.direction.entries, direction.begin(), [](double entry) {
    return static_cast<int16_t>(entry / direction_unit + std::copysign(0.5, entry));
  });
  out.put<StoredDirection>(direction);
}

NoiseEstimate read_estimate(Reader& in, size_t degree) {
  const auto check = [](bool holds) {
    if (!holds) damaged("its noise estimate is out of range");
  };
  NoiseEstimate noise{};
  const auto flags = in.get<uint8_t>();
  noise.complete = (flags & 1) != 0;
  noise.is_named_exactly = (flags & 2) != 0;
  noise.turns.is_cover = (flags & 4) != 0;
  noise.products = in.get<uint16_t>();
  const auto mask = in.get<Word>();
  noise.mask = rlwe::MaskName(mask);
  noise.crest = in.get<double>();
  check(flags < 8 && mask < rlwe::MaskName::prime && noise.crest >= 1 &&
        noise.crest <= static_cast<double>(degree));
  for (Magnitude* size : sizes_of(noise)) {
    const auto mantissa = in.get<double>();
    check(mantissa == 0 || (mantissa >= 0.5 && mantissa < 1));
    *size = {mantissa, in.get<int16_t>()};
  }

  noise.turns.first = in.get<uint16_t>();
  noise.turns.length = in.get<uint16_t>();
  const auto stride = in.get<uint8_t>();
  const auto rows = in.get<uint8_t>();
  check(noise.turns.first < degree / 2 && noise.turns.length < degree / 2 &&
        stride <= std::countr_zero(Turns::widest_stride) && rows >= Turns::kept &&
        rows <= Turns::either);
  noise.turns.stride = size_t{1} << stride;
  noise.turns.rows = static_cast<Turns::Rows>(rows);

  const auto direction = in.get<StoredDirection>();
  double squares = 0;
  for (size_t i = 0; i < Direction::size; ++i) {
    noise.direction.entries[i] = direction[i] * direction_unit;
    squares += noise.direction.entries[i] * noise.direction.entries[i];
  }
  check(std::abs(squares - 1) < 0.01);
  return noise;
}

}  // namespace zinc::io
