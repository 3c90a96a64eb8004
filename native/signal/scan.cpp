#include "signal/scan.hpp"

#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

/// `fid` changes only if all goes well.
template <ComplexScalar T>
HlsvdFit fit_one(const Context& context, MatrixView<T> fid, const HlsvdSettings& settings,
                 std::optional<Interval> band, SingularVectors<Sample> vectors) {
  std::vector<Sample> samples(fid.data, fid.data + fid.rows);
  HlsvdFit fit = fit_lines(context, samples, settings, vectors);
  if (!band) return fit;
  for (const Line& line : fit.lines) {
    if (band->low <= line.frequency && line.frequency <= band->high) add_line(line, -1, samples);
  }
  const MatrixView<Sample> cleaned = packed_view(samples.data(), fid.rows, 1);
  if (largest_part(context.kernels<Sample>(), cleaned) > std::numeric_limits<Real<T>>::max())
    refuse_overflow<Real<T>>("a cleaned sample");
  convert(cleaned, fid);
  return fit;
}

}  // namespace

template <ComplexScalar T>
std::vector<FidOutcome> fit_scan(const Context& context, MatrixView<T> fids,
                                 const HlsvdSettings& settings, std::optional<Interval> band,
                                 SingularVectors<Sample> vectors) {
  std::vector<FidOutcome> outcomes(fids.cols);

  context.team.for_each(fids.cols, [&](Index j, int /*slot*/) {
    context.monitor.advance(static_cast<double>(j), static_cast<double>(fids.cols));
    Monitor monitor(&context.monitor);
    const Context inner{context.kernel_set, context.team.only_if(fids.cols == 1), monitor};
    try {
      outcomes[j].fit = fit_one(inner, fids.at(j), settings, band, vectors);
    } catch (const Error& error) {
      // These two say nothing about the FID.
      if (error.code() == ErrorCode::Aborted || error.code() == ErrorCode::OutOfMemory) throw;
      outcomes[j].failure = error;
    }
  });
  return outcomes;
}

#define INSTANTIATE(R)                                                                     \
  template std::vector<FidOutcome> fit_scan(const Context&, MatrixView<std::complex<R>>,   \
                                            const HlsvdSettings&, std::optional<Interval>, \
                                            SingularVectors<Sample>);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE)

}  // namespace eigenkit
