#include "operators/accurate_product.hpp"

#include <bit>

namespace eigenkit {
namespace {

constexpr Index kRowsPerTask = 2048;

/// `x` with the trailing half of its digits cleared.
template <RealScalar R>
R leading_half(R x) {
  using Bits = std::conditional_t<sizeof(R) == 4, std::uint32_t, std::uint64_t>;
  constexpr unsigned kCleared = (std::numeric_limits<R>::digits + 1) / 2;
  return std::bit_cast<R>(std::bit_cast<Bits>(x) >> kCleared << kCleared);
}

class AccurateSum {
 public:
  void add(float a, float x) { sum_ += static_cast<double>(a) * x; }

  void add(double a, double x) {
    const double a_high = leading_half(a);
    const double x_high = leading_half(x);
    const double term = a_high * x_high;
    const double sum = sum_ + term;
    const double taken = sum - sum_;
    rest_ += ((sum_ - (sum - taken)) + (term - taken)) + (a_high * (x - x_high) + (a - a_high) * x);
    sum_ = sum;
  }

  [[nodiscard]] double value() const { return sum_ + rest_; }

 private:
  double sum_ = 0;
  double rest_ = 0;
};

template <Scalar T>
T multiply_row(const SparseMatrix<T>& a, Range row, const T* x) {
  AccurateSum re;
  AccurateSum im;
  for (Index k = row.begin; k < row.end; ++k) {
    const T entry = a.values.data()[k];
    const T factor = x[a.pattern->column(k)];
    re.add(std::real(entry), std::real(factor));
    if constexpr (ComplexScalar<T>) {
      re.add(-entry.imag(), factor.imag());
      im.add(entry.real(), factor.imag());
      im.add(entry.imag(), factor.real());
    }
  }
  if constexpr (ComplexScalar<T>) {
    return static_cast<T>(std::complex(re.value(), im.value()));
  } else {
    return static_cast<T>(re.value());
  }
}

}  // namespace

template <Scalar T>
std::vector<double> weigh_rounded_entries(const Monitor& monitor, const SparseMatrix<T>& a,
                                          std::span<const double> weights) {
  std::vector<double> roots(weights.size());
  std::ranges::transform(weights, roots.begin(), [](double weight) { return std::sqrt(weight); });
  std::vector<double> sums(weights.size());
  a.for_each_entry(monitor, [&](Index i, Index j, T entry) {
    for (const Real<T> part : std::span(parts_of(&entry), kParts<T>)) {
      if (part != leading_half(part)) sums[i] += std::abs(part) / roots[j] * roots[i];
    }
  });
  return sums;
}

template <Scalar T>
void multiply_accurately(const Context& context, const SparseMatrix<T>& a, ConstMatrixView<T> x,
                         MatrixView<T> y) {
  context.team.for_each_range(y.rows, kRowsPerTask, [&](Range rows, int /*slot*/) {
    for (Index j = 0; j < y.cols; ++j) {
      context.monitor.checkpoint();
      for (Index i = rows.begin; i < rows.end; ++i)
        y(i, j) = multiply_row(a, a.pattern->row(i), x.column(j));
    }
  });
}

#define INSTANTIATE(T)                                                                          \
  template std::vector<double> weigh_rounded_entries(const Monitor&, const SparseMatrix<T>&,    \
                                                     std::span<const double>);                  \
  template void multiply_accurately(const Context&, const SparseMatrix<T>&, ConstMatrixView<T>, \
                                    MatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
