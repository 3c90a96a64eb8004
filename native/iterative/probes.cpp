#include "iterative/probes.hpp"

#include "core/error.hpp"
#include "core/text.hpp"

namespace eigenkit {
namespace {

/// The two sides of an identity may differ by this many roundings of the products in it.
constexpr double kRoundings = 256;
constexpr Index kProbes = 2;

std::string two_digits(double x) {
  const double unit = std::pow(10, std::floor(std::log10(x)) - 1);
  return to_text(static_cast<float>(std::round(x / unit) * unit));
}

}  // namespace

template <Scalar T>
void require_adjoint(Space<T>& left, Space<T>& right, Operator<T>& a, Op op,
                     const std::string& name) {
  const Block<T> x = right.allocate(kProbes);
  const Block<T> y = left.allocate(kProbes);
  const Block<T> ax = left.allocate(kProbes);
  const Block<T> ay = right.allocate(kProbes);
  right.randomize(x.view);
  left.randomize(y.view);
  a.apply(x.view, ax.view);
  a.apply(y.view, ay.view, op);
  const Buffer<T> one_way(kProbes, kProbes);
  const Buffer<T> other_way(kProbes, kProbes);
  left.overlap(y.view, ax.view, one_way.view());
  right.overlap(ay.view, x.view, other_way.view());
  double gap = 0;
  for (Index k = 0; k < kProbes * kProbes; ++k)
    gap = std::max<double>(gap, std::abs(one_way.data()[k] - other_way.data()[k]));
  // The entries of x and y are about one in size, so this is the size of either side.
  const double size =
      std::max(std::ranges::max(left.norms(ax.view)), std::ranges::max(right.norms(ay.view)));
  if (gap <= kRoundings * kEpsilon<T> * size) return;
  const std::string found = ": for random x and y, the products of y with A x and of x with ";
  const std::string by = " y differ by " + two_digits(gap / size) + " of their size";
  if (op == Op::Adjoint)
    throw Error(ErrorCode::InvalidArgument,
                name + ".applyAdjoint is not the adjoint of apply" + found + "Aᴴ" + by);
  throw Error(
      ErrorCode::NotHermitian,
      name + (ComplexScalar<T> ? " is not Hermitian" : " is not symmetric") + found + "A" + by);
}

template <Scalar T>
void require_paired_blocks(Space<T>& space, Operator<T>& m, const std::string& name) {
  // Those are the matrices that commute with taking partners.
  const Block<T> x = space.allocate(2);
  const Block<T> mx = space.allocate(2);
  space.randomize(x.view.at(0));
  space.operations().form_partners(x.view.at(0), x.view.at(1));
  m.apply(x.view, mx.view);
  space.operations().form_partners(mx.view.at(0), x.view.at(0));
  space.add(-1, x.view.at(0), mx.view.at(1));
  const std::vector<double> sizes = space.norms(mx.view);
  if (sizes[1] <= kRoundings * kEpsilon<T> * sizes[0]) return;
  throw Error(ErrorCode::NotHermitian,
              name +
                  " is not pseudo-Hermitian of the form [[A, B], [-conj(B), -conj(A)]]: its lower "
                  "blocks differ from that by " +
                  two_digits(sizes[1] / sizes[0]) + " of its size");
}

#define INSTANTIATE(T)                                                                       \
  template void require_adjoint(Space<T>&, Space<T>&, Operator<T>&, Op, const std::string&); \
  template void require_paired_blocks(Space<T>&, Operator<T>&, const std::string&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
