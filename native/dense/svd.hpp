// The singular value decomposition A = U Σ Vᴴ of a dense matrix of any shape.
#pragma once

#include <vector>

#include "dense/accuracy.hpp"
#include "dense/context.hpp"

namespace eigenkit {

/// Where singular vectors go: those of the values from number `first` on, one for each column.
template <Scalar T>
struct SingularVectors {
  MatrixView<T> u{};
  MatrixView<T> v{};
  Index first = 0;
};

/// Returns all the singular values, descending.
template <Scalar T>
std::vector<Real<T>> decompose(const Context& context, Buffer<T> a, SingularVectors<T> vectors,
                               Accuracy accuracy = Accuracy::Absolute);

/// Roughly the most bytes that it holds at once, with `count` pairs of vectors.
template <Scalar T>
double svd_peak_bytes(Index rows, Index cols, Index count, Accuracy accuracy = Accuracy::Absolute) {
  const auto m = static_cast<double>(std::max(rows, cols));
  const auto n = static_cast<double>(std::min(rows, cols));
  const auto k = static_cast<double>(count);
  if (accuracy == Accuracy::Relative) {
    return (m * n + (m + n) * k) * sizeof(T) +
           ((k > 0 ? 2 : 1) * m + n) * n * kParts<T> * sizeof(double);
  }
  return (2 * m * n + (m + n) * k + (k > 0 ? 6 : 2) * n * n) * sizeof(T);
}

}  // namespace eigenkit
