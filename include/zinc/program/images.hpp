/// \file
/// Windows that slide over images, as in PyTorch: the sizes round down, and padding is zeros on
/// both sides. Images have the shape {batch, channels, rows, columns}, and the batch may be left
/// out.
#pragma once

#include <zinc/program/expression.hpp>

namespace zinc {

/// One number for both axes of an image, or `{rows, columns}`.
struct PerAxis {
  PerAxis(std::size_t both) : rows(both), columns(both) {}  // NOLINT(google-explicit-constructor)
  template <std::integral Rows, std::integral Columns>
  PerAxis(Rows of_rows, Columns of_columns)
      : rows(static_cast<std::size_t>(of_rows)), columns(static_cast<std::size_t>(of_columns)) {}

  std::size_t rows;
  std::size_t columns;
};

struct Convolution {
  PerAxis stride = 1;
  PerAxis padding = 0;
};

struct Pooling {
  PerAxis size;
  /// The size, unless it is given.
  std::optional<PerAxis> stride = {};
  /// Its zeros count in the average.
  PerAxis padding = 0;
};

namespace detail {
Step record_convolution(const Step& images, const Step& kernels, const Convolution& options);
Step record_pooling(const Step& images, const Pooling& options);
}  // namespace detail

/// The kernels have the shape {channels out, channels in, rows, columns}, and are not flipped.
/// Either operand may be encrypted. For a bias, add a constant of the shape {channels out, 1, 1}.
///
/// Throws `invalid_argument` if the channels differ, if a stride is 0, or if a kernel is larger
/// than an image with its padding.
template <Scheme S>
[[nodiscard]] Expression<S> conv2d(const Expression<S>& images, const Expression<S>& kernels,
                                   const Convolution& options = {}) {
  return detail::Steps::outside<S>(detail::record_convolution(
      detail::Steps::inside(images), detail::Steps::inside(kernels), options));
}

/// The mean of each window, channel by channel. In BFV and BGV, which do not divide, conv2d() with
/// ones gives the sums.
///
/// Throws `invalid_argument` if a size or a stride is 0, or if the window is larger than an image
/// with its padding.
[[nodiscard]] inline Expression<Ckks> average_pool(const Expression<Ckks>& images,
                                                   const Pooling& options) {
  return detail::Steps::outside<Ckks>(
      detail::record_pooling(detail::Steps::inside(images), options));
}

}  // namespace zinc
