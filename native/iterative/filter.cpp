#include "iterative/filter.hpp"

#include "iterative/wanted.hpp"

namespace eigenkit {
namespace {

/// Replaces each residual in `block` with its last z. Finished columns drop off the left.
template <Scalar T>
void recur_by_products(Monitor& monitor, BlockOperations<T>& operations, Operator<T>& h,
                       Recurrence& recurrence, MatrixView<T> block) {
  const Index k = block.cols;
  const Block<T> memory = operations.allocate(3 * k);
  MatrixView<T> current = memory.view.leading(k);
  MatrixView<T> other = memory.view.columns({k, 2 * k});
  const MatrixView<T> product = memory.view.columns_from(2 * k);
  operations.mix(0, other, 0, other);
  for (Index j = 0; j < k; ++j)
    operations.mix(recurrence.advance(j).weight, block.at(j), 0, current.at(j));

  std::vector<StepFactors> factors;
  for (Index degree = 1, first = 0;; ++degree) {
    for (; first < k && recurrence.degree(first) == degree; ++first)
      operations.mix(1, current.at(first), 0, block.at(first));
    if (first == k) return;
    monitor.advance(static_cast<double>(degree), static_cast<double>(recurrence.degree(k - 1)));
    factors.clear();
    for (Index j = first; j < k; ++j) factors.push_back(recurrence.advance(j));
    h.apply(current.columns_from(first), product.columns_from(first));
    operations.step_filter(recurrence.centre(), factors, product.columns_from(first),
                           current.columns_from(first), block.columns_from(first),
                           other.columns_from(first));
    std::swap(current, other);
  }
}

template <Scalar T>
void recur(Monitor& monitor, BlockOperations<T>& operations, Operator<T>& h, Recurrence& recurrence,
           MatrixView<T> block) {
  if (!h.recur(recurrence, block)) recur_by_products(monitor, operations, h, recurrence, block);
}

}  // namespace

template <Scalar T, Scalar Low>
void apply_filter(const Space<T>& space, Operator<Low>& h, const FilterInput<T>& input) {
  BlockOperations<T>& operations = space.operations();
  Monitor& monitor = space.context().monitor;
  const Index k = input.x.cols;
  const auto order = by_merit(End::Smallest, {input.degrees.begin(), input.degrees.end()});
  Recurrence recurrence(input.damped);
  for (const Index j : order) recurrence.add_column(input.thetas[j], input.degrees[j]);

  if constexpr (std::same_as<T, Low>) {
    space.permute(input.r, order);
    recur(monitor, operations, h, recurrence, input.r);
    for (Index at = 0; at < k; ++at)
      operations.mix(1, input.r.at(at), recurrence.tau(at), input.x.at(order[at]));
  } else {
    // Residuals go in as unit vectors, whose range single precision can hold.
    std::vector<double> sizes = operations.dots(input.r, input.r);
    for (double& size : sizes) size = size > 0 ? std::sqrt(size) : 1;
    const Block<Low> z = operations.single().allocate(k);
    for (Index at = 0; at < k; ++at)
      operations.narrow(1 / sizes[order[at]], input.r.at(order[at]), z.view.at(at));
    recur(monitor, operations.single(), h, recurrence, z.view);
    for (Index at = 0; at < k; ++at)
      operations.widen(sizes[order[at]], z.view.at(at), recurrence.tau(at), input.x.at(order[at]));
  }
}

#define INSTANTIATE(T) \
  template void apply_filter(const Space<T>&, Operator<T>&, const FilterInput<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
#define INSTANTIATE_MIXED(T) \
  template void apply_filter(const Space<T>&, Operator<Single<T>>&, const FilterInput<T>&);
INSTANTIATE_MIXED(double)
INSTANTIATE_MIXED(std::complex<double>)

}  // namespace eigenkit
