#include "dense/symmetry.hpp"

#include "core/error.hpp"

namespace eigenkit {
namespace {

/// To read one triangle of a matrix that has two would be to solve another matrix.
std::string triangle_advice(const std::string& name, Triangle filled) {
  if (filled == Triangle::Both) return "";
  const bool is_upper = filled == Triangle::Upper;
  const std::string advice = "; to read one triangle only, as the other is empty, ";
  // Only Chase calls its matrix h.
  if (name == "h") return advice + "call symOrHermMatrix('" + (is_upper ? "U" : "L") + "')";
  return advice + "set triangle to '" + (is_upper ? "upper" : "lower") + "'";
}

}  // namespace

template <Scalar T>
void refuse_asymmetry(const std::string& name, Symmetry symmetry, Index i, Index j, T entry,
                      T mirror, Triangle filled) {
  const std::string found =
      quote_entry(name, i, j, entry) + (i == j ? "" : " but " + quote_entry(name, j, i, mirror));
  if (symmetry != Symmetry::Hermitian) {
    const char* kind = symmetry == Symmetry::Skew ? "skew-symmetric" : "pseudo-Hermitian";
    throw Error(ErrorCode::NotHermitian, name + " is not " + kind + ": " + found);
  }
  throw Error(ErrorCode::NotHermitian,
              name + (ComplexScalar<T> ? " is not Hermitian: " : " is not symmetric: ") + found +
                  (i == j ? ", but the diagonal must be real" : triangle_advice(name, filled)));
}

#define INSTANTIATE(T) \
  template void refuse_asymmetry(const std::string&, Symmetry, Index, Index, T, T, Triangle);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
