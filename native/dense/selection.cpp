#include "dense/selection.hpp"

#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

/// The `count` ascending `values` that are nearest to `centre`.
template <RealScalar R>
Range nearest(const std::vector<R>& values, double centre, Index count) {
  Range range{0, std::ssize(values)};
  while (range.size() > count) {
    const bool is_first_farther = values[range.begin] / 2.0 + values[range.end - 1] / 2.0 < centre;
    range =
        is_first_farther ? Range{range.begin + 1, range.end} : Range{range.begin, range.end - 1};
  }
  return range;
}

}  // namespace

template <RealScalar R>
Spectrum<R> select_spectrum(std::vector<R> values, const Selection& selection) {
  for (R& value : values) value += R{0};  // Adding 0 turns −0 into 0.
  Range indices = selection.indices;
  Range skipped;
  if (selection.centre && selection.is_farthest) {
    skipped = nearest(values, *selection.centre, std::ssize(values) - indices.size());
    indices = {0, std::ssize(values)};
  } else if (selection.centre) {
    indices = nearest(values, *selection.centre, indices.size());
  }
  const auto first = values.begin() + indices.begin;
  const auto last = values.begin() + indices.end;
  const auto begin = std::lower_bound(first, last, selection.low, std::less<double>{});
  const auto end = std::upper_bound(begin, last, selection.high, std::less<double>{});

  if (selection.has_all_values ? !std::ranges::all_of(values, is_finite<R>)
                               : !std::all_of(begin, end, is_finite<R>)) {
    refuse_overflow<R>("an eigenvalue");
  }
  const Range selected{begin - values.begin(), end - values.begin()};
  return {{selected, skipped}, std::move(values)};
}

template Spectrum<float> select_spectrum(std::vector<float>, const Selection&);
template Spectrum<double> select_spectrum(std::vector<double>, const Selection&);

}  // namespace eigenkit
