// The calls that slide a window over an image: two moves lay out its places, and a sum takes them
// in.
#include "src/program/graph/calls.hpp"

namespace zinc {
namespace planning {
namespace {

// An image's own axes are its columns, rows, channels and samples, from the last.
constexpr size_t channel_id = 2;
constexpr size_t sample_id = 3;
/// A kernel's columns, rows and channels get their own ids plus this.
constexpr size_t in_window = 4;

/// Along the columns, and along the rows.
using Windows = std::array<Window, 2>;

Windows windows_of(PerAxis size, PerAxis stride, PerAxis padding) {
  return {
      {{size.columns, stride.columns, padding.columns}, {size.rows, stride.rows, padding.rows}}};
}

/// With as many rows and columns as the windows have places. Throws "cannot <action>: ...".
Shape slid_shape(Shape images, const Windows& windows, std::string_view action) {
  for (size_t id = 0; id < windows.size(); ++id) {
    const auto [length, stride, padding] = windows[id];
    size_t& size = size_along(images, id);
    const std::string_view name = id == 0 ? " columns" : " rows";
    if (length == 0 || stride == 0)
      reject("cannot ", action, ": the ", length == 0 ? "size" : "stride", " is 0; give 1 or more");
    if (std::max({length, stride, padding}) > most_elements)
      reject("cannot ", action, ": a size, a stride or a padding is negative, or more than 2^40");
    if (length > size + 2 * padding) {
      reject("cannot ", action, ": the window has ", length, name,
             ", and an image with its padding ", size + 2 * padding,
             "; give a smaller window, or more padding");
    }
    size = (size + 2 * padding - length) / stride + 1;
  }
  return images;
}

/// Each place of each window, as an element of its own.
Formula unfolded(Formula x, const Shape& images, const Shape& slid, const Windows& windows,
                 std::string_view action) {
  for (size_t id = windows.size(); id-- > 0;) {
    const Window window = windows[id];
    if (window == Window{1, 1, 0}) continue;
    Axes to{{id + in_window, window.length}, {id, size_along(slid, id)}};
    std::erase_if(to, [](Axis axis) { return axis.size == 1; });
    const Axes from = common(axes_of(images), {{id, 0}});
    const Movement movement{.kept = same_names(without(x.node().axes, from)),
                            .from = from,
                            .to = to,
                            .count = count(to),
                            .window = window};
    if (count(moved(x.node().axes, movement)) > most_elements)
      reject("cannot ", action,
             ": its windows hold more than 2^40 elements; work in smaller pieces");
    x = x.moved(movement);
  }
  return x;
}

/// Those axes that x has get these ids.
Formula with_ids(Formula x, const Names& ids) {
  Names names = same_names(x.node().axes);
  for (auto& [id, name] : names) name = ids.contains(id) ? ids.at(id) : id;
  return x.moved({names});
}

Axes in_windows(const Shape& kernel) {
  Axes axes = axes_of(kernel);
  for (Axis& axis : axes) axis.id += in_window;
  return axes;
}

}  // namespace
}  // namespace planning

using planning::describe;
using planning::Shape;

detail::Step detail::record_convolution(const Step& images, const Step& kernels,
                                        const Convolution& options) {
  using namespace planning;
  const Operand x(images);
  const Operand w(kernels);
  const std::string action =
      join("apply conv2d to ", describe(x.shape), " and ", describe(w.shape));
  x.check_beside(w, action);
  if (x.shape.size() != 3 && x.shape.size() != 4)
    reject("cannot ", action,
           ": images have the shape {batch, channels, rows, columns}, or the last three of those");
  if (w.shape.size() != 4)
    reject("cannot ", action,
           ": kernels have the shape {channels out, channels in, rows, columns}");
  const size_t place = x.shape.size() - 1 - channel_id;
  if (x.shape[place] != w.shape[1]) {
    reject("cannot ", action, ": the images have ", x.shape[place],
           " channels, and the kernels take ", w.shape[1]);
  }
  const Windows windows = windows_of({w.shape[2], w.shape[3]}, options.stride, options.padding);
  Shape shape = slid_shape(x.shape, windows, action);
  shape[place] = w.shape[0];
  check_shape(shape, action);

  const Formula places = with_ids(unfolded(x.value, x.shape, shape, windows, action),
                                  {{channel_id, channel_id + in_window}});
  const Formula weights = with_ids(w.value, {{0, in_window},
                                             {1, 1 + in_window},
                                             {channel_id, channel_id + in_window},
                                             {sample_id, channel_id}});
  return x.then("conv2d", shape,
                places.dot(weights, in_windows({w.shape.begin() + 1, w.shape.end()})));
}

detail::Step detail::record_pooling(const Step& images, const Pooling& options) {
  using namespace planning;
  const Operand x(images);
  const std::string action = join("apply average_pool to ", describe(x.shape));
  if (x.shape.size() < 2 || x.shape.size() > 4)
    reject("cannot ", action,
           ": images have the shape {batch, channels, rows, columns}, or the last two or three of "
           "those");
  const PerAxis size = options.size;
  const Windows windows = windows_of(size, options.stride.value_or(size), options.padding);
  const Shape shape = slid_shape(x.shape, windows, action);
  check_shape(shape, action);
  const Axes along = in_windows({size.rows, size.columns});
  const Formula total = unfolded(x.value, x.shape, shape, windows, action).sum(along);
  return x.then("average_pool", shape,
                total * total.constant(static_cast<Real>(count(along))).through(Op::inverse));
}

}  // namespace zinc
