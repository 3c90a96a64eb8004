#include "signal/hankel_operator.hpp"

#include <bit>
#include <numbers>

#include "operators/rates.hpp"

namespace eigenkit {

HankelOperator::HankelOperator(const Context& context, std::span<const Sample> h, Index rows)
    : Operator(rows, std::ssize(h) + 1 - rows),
      kernels_(context.kernel_set.fourier),
      lanes_(context.kernels<Sample>().lanes),
      size_(static_cast<Index>(
          std::bit_ceil(static_cast<std::uint64_t>(ceil_div(std::ssize(h), lanes_))))),
      roots_(size_),
      tables_(2 * lanes_ * size_, 2),
      work_(lanes_ * size_) {
  for (Index k = 0; k < size_; ++k)
    roots_.data()[k] = std::polar(
        1.0, -2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(size_));
  tabulate(h, Op::None);
  tabulate(h, Op::Adjoint);
}

double HankelOperator::seconds(Index columns) const {
  constexpr double kProductsPerButterfly = 8;
  const auto length = static_cast<double>(lanes_ * size_);
  return static_cast<double>(columns) * kProductsPerButterfly * length * std::log2(2 * length) /
         rates::kProductRate<Sample>;
}

/// A correlation takes the inverse transform of h, which is the conjugate of that of its conjugate.
/// Hᴴ is the Hankel matrix of the conjugate.
void HankelOperator::tabulate(std::span<const Sample> h, Op op) {
  Sample* const work = work_.data();
  const MatrixView<Sample> table = tables_.piece(op == Op::None ? 0 : 1, 2 * lanes_, size_);
  for (const Index offset : {Index{0}, lanes_}) {
    std::fill_n(work, lanes_ * size_, Sample{});
    for (Index n = offset; n < std::ssize(h); ++n)
      work[n - offset] = op == Op::None ? conjugate(h[n]) : h[n];
    kernels_.forward(size_, work, roots_.data(), 1);
    for (Index k = 0; k < size_; ++k) {
      for (Index l = 0; l < lanes_; ++l)
        table(offset + l, k) = conjugate(work[k * lanes_ + l]) / static_cast<double>(size_);
    }
  }
}

void HankelOperator::multiply(Op op, ConstMatrixView<Sample> x, MatrixView<Sample> y) {
  Sample* const work = work_.data();
  for (Index j = 0; j < x.cols; ++j) {
    std::fill(std::copy_n(x.column(j), x.rows, work), work + lanes_ * size_, Sample{});
    kernels_.correlate(size_, work, roots_.data(), 1, tables_.column(op == Op::None ? 0 : 1));
    std::copy_n(work, y.rows, y.column(j));
  }
}

}  // namespace eigenkit
