#include "src/program/circuit/packed_elements.hpp"

#include "src/program/circuit/samples.hpp"

namespace zinc::planning {

PackedElements::PackedElements(const Layout& layout, const Port& port, const Packing& packing,
                               const Shape& shape)
    : layout_(layout), axes_(port.axes_of(packing)) {
  std::vector<Array> terms;
  for (const Axis axis : axes_of(port.shape)) {
    const size_t stride = stride_in(axes_of(shape), axis.id);
    if (const std::optional<size_t> id = dimension_of(packing, axis.id)) {
      kept_.push_back({{*id, axis.size}, size_along(shape, axis.id), stride});
      continue;
    }
    std::vector<Real> steps;
    for (size_t i = 0; i < axis.size; ++i) steps.push_back(static_cast<Real>(i * stride));
    terms.emplace_back(Axes{axis}, std::move(steps));
  }
  // No sum of it with other terms is the number of an element.
  constexpr Real of_padding = -0x1p62L;
  for (const Movement& view : packing.views) {
    Array moving = 0;
    std::vector<Array> kept;
    for (const Array& term : terms) {
      if (common(term.axes(), view.from).empty()) {
        kept.push_back(renamed(term, view.kept));
      } else {
        moving = moving + term;
      }
    }
    terms = std::move(kept);
    terms.push_back(viewed(moving, std::span(&view, 1), of_padding));
  }

  for (const Array& term : terms) {
    if (term.is(0)) continue;
    std::vector<size_t>& values = moved_.emplace_back(term.axes(), 0).second;
    for (const Real x : term.values())
      values.push_back(x < 0 ? Layout::nothing : static_cast<size_t>(x));
  }
}

std::vector<size_t> PackedElements::in_piece(size_t piece, const Mask& mask) const {
  const Place place = layout_.place_of(axes_, piece);
  std::vector<size_t> elements = layout_.elements({}, place, mask);
  if (layout_.bits(axes_) != 0) elements.resize(layout_.slots, elements[0]);
  const auto add = [&](const Axes& axes, const auto& term_at) {
    const std::vector<size_t> places = layout_.elements(axes, place);
    for (size_t slot = 0; slot < elements.size(); ++slot) {
      const size_t term = term_at(places[places.size() == 1 ? 0 : slot]);
      size_t& element = elements[slot];
      element =
          element == Layout::nothing || term == Layout::nothing ? Layout::nothing : element + term;
    }
  };
  for (const Kept& each : kept_)
    add({each.dimension},
        [&](size_t i) { return (i < each.size ? i : i % each.size) * each.stride; });
  for (const auto& each : moved_) add(each.first, [&](size_t i) { return each.second[i]; });
  return elements;
}

}  // namespace zinc::planning
