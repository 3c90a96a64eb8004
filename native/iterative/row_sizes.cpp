#include "iterative/row_sizes.hpp"

#include "dense/symmetry.hpp"
#include "operators/entries.hpp"
#include "operators/scaled_operator.hpp"

namespace eigenkit {
namespace {

/// Each pass halves the exponent of what is left of the imbalance.
constexpr int kMostBalancingPasses = 12;
/// Rows within these factors of each other count as alike. An estimate may be off by thirty.
constexpr double kAlikeEntries = 8;
constexpr double kAlikeEstimates = 1024;
constexpr Index kSampledColumns = 4;

struct RowPass {
  std::vector<double> largest;
  std::vector<double> sums;
};

template <Scalar T>
RowPass read_rows(const Context& context, const Operand<T>& a, const std::vector<double>& factors) {
  constexpr double kLeastSeen = 0x1p-1000;  // A row that underflows must not pass for empty.
  const std::vector<double> zeros(factors.size());
  std::vector<RowPass> pieces(stored_pieces(context, a), {zeros, zeros});
  for_each_stored(context, a, [&](Index i, Index j, T entry, bool is_mirrored, Index piece) {
    const double given = largest_part(entry);
    const double size = std::max(given * factors[i] * factors[j], std::min(given, kLeastSeen));
    auto& [largest, sums] = pieces[piece];
    largest[i] = std::max(largest[i], size);
    sums[i] += size;
    if (!is_mirrored) return;
    largest[j] = std::max(largest[j], size);
    sums[j] += size;
  });
  RowPass& all = pieces.front();
  for (const RowPass& piece : std::span(pieces).subspan(1)) {
    for (std::size_t i = 0; i < factors.size(); ++i) {
      all.largest[i] = std::max(all.largest[i], piece.largest[i]);
      all.sums[i] += piece.sums[i];
    }
  }
  return std::move(all);
}

template <Scalar T>
RowPass sample_rows(Space<T>& euclidean, const Operand<T>& a, const std::vector<double>& factors) {
  const Block<T> x = euclidean.allocate(kSampledColumns);
  const Block<T> y = euclidean.allocate(kSampledColumns);
  euclidean.randomize(x.view);
  ScaledOperator<T>(a.op, factors).apply(x.view, y.view);
  std::vector<double> largest(factors.size());
  for (Index j = 0; j < kSampledColumns; ++j) {
    for (Index i = 0; i < y.view.rows; ++i)
      largest[i] = std::max<double>(largest[i], largest_part(y.view(i, j)));
  }
  return {largest, std::vector(factors.size(), 2 * std::ranges::max(largest))};
}

bool are_alike(const std::vector<double>& sizes, double factor) {
  const double least = std::ranges::max(sizes) / factor;
  return std::ranges::all_of(sizes, [&](double size) { return size == 0 || size >= least; });
}

}  // namespace

template <Scalar T>
RowSizes measure_rows(Space<T>& euclidean, const Operand<T>& a, std::vector<double> factors) {
  const Context& context = euclidean.context();
  const bool is_read = a.has_entries();
  RowSizes sizes{std::vector(factors.size(), 1.0), {}};
  for (int pass = 1;; ++pass) {
    auto [largest, sums] =
        is_read ? read_rows(context, a, factors) : sample_rows(euclidean, a, factors);
    sizes.sums = std::move(sums);
    const bool is_done = is_read ? are_alike(largest, kAlikeEntries)
                                 : pass == 1 && are_alike(largest, kAlikeEstimates);
    if (is_done || pass == kMostBalancingPasses) {
      for (std::size_t i = 0; i < factors.size(); ++i) {
        if (largest[i] == 0) sizes.roots[i] = 0;
      }
      break;
    }
    sizes.is_uniform = false;
    for (std::size_t i = 0; i < factors.size(); ++i) {
      const double root = largest[i] > 0 ? std::sqrt(largest[i]) : 1;
      sizes.roots[i] *= root;
      factors[i] /= root;
    }
  }
  return sizes;
}

#define INSTANTIATE(T) \
  template RowSizes measure_rows(Space<T>&, const Operand<T>&, std::vector<double>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
