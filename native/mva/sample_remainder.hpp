// The `Remainder` of samples that can be read again. They stay as they are, sparse ones too: the
// centred part is held as the centred samples without their dropped channels, plus A Bᵀ.
#pragma once

#include "mva/remainder.hpp"
#include "mva/scatter.hpp"
#include "mva/standardize.hpp"

namespace eigenkit::mva {

class SampleRemainder final : public Remainder {
 public:
  /// For up to `count` components.
  static double bytes(const Samples& samples, Index count);

  SampleRemainder(const Context& context, Samples& samples, const Standardized& standardized,
                  Index count);

  // Each is of the present remainder with its mean, in double precision, and refers to this.
  Sequence by_samples();
  Sequence by_channels();
  std::unique_ptr<RowMap> row_map();

 private:
  void multiply(ConstMatrixView<double> v, MatrixView<double> g) override;
  void project(ConstMatrixView<double> v, const Pivots& pivots) override;
  std::unique_ptr<RowMap> row_map(Range terms);
  Range with_mean();
  Sequence plus_terms(Sequence vectors, const Buffer<double>& along, const Buffer<double>& across);

  Samples& source_;
  Affine affine_;
  /// The terms are for the mean, then for each removed component, then for each dropped channel.
  Buffer<double> a_;
  Buffer<double> b_;
  Index terms_ = 1;
};

}  // namespace eigenkit::mva
