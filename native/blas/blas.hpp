// The BLAS and LAPACK routines that we use, on views. All run on the calling thread.
#pragma once

#include <optional>
#include <vector>

#include "core/view.hpp"

namespace eigenkit::blas {

enum class Side : std::uint8_t { Left, Right };
enum class QrScheme : std::uint8_t { Recursive, ByColumns };

/// c =, += or −= op(a) b.
template <Scalar T>
void multiply(Op op, ConstMatrixView<T> a, ConstMatrixView<T> b, MatrixView<T> c,
              Accumulate mode = Accumulate::Assign);

/// b ← op(u)⁻¹ b on the left or b op(u)⁻¹ on the right, for upper triangular `u`.
template <Scalar T>
void solve_triangular(Side side, Op op, ConstMatrixView<T> u, MatrixView<T> b);

/// b ← l⁻¹ b, where `l` counts as lower triangular with ones on its diagonal.
template <Scalar T>
void solve_unit_lower(ConstMatrixView<T> l, MatrixView<T> b);

/// Overwrites the upper triangle of `a` with U, where a = UᴴU. Returns the index of the first pivot
/// that is not positive, if there is one.
template <Scalar T>
std::optional<Index> cholesky(MatrixView<T> a);

/// a = (I − V T Vᴴ) R for a tall `a`. Leaves R on and above the diagonal of `a`, the unit lower
/// trapezoidal V below it, and T in the upper triangle of `t`.
template <Scalar T>
void factor_qr(QrScheme scheme, MatrixView<T> a, MatrixView<T> t);

/// The T for which H₀ H₁ … = I − V T Vᴴ, where Hⱼ = I − τⱼ vⱼ vⱼᴴ and V is unit lower trapezoidal.
template <Scalar T>
void form_block_factor(ConstMatrixView<T> v, const T* tau, MatrixView<T> t);

/// c ← op(I − V T Vᴴ) c. `work` holds a scalar for each column of `c` and each of `v`.
template <Scalar T>
void reflect_block(Op op, ConstMatrixView<T> v, ConstMatrixView<T> t, MatrixView<T> c, T* work);

/// The eigenvalues of any square matrix, which is destroyed.
std::vector<std::complex<double>> eigenvalues(MatrixView<std::complex<double>> a);

/// All eigenpairs of a small tridiagonal matrix by QL iteration. `diagonal` becomes the ascending
/// eigenvalues, `off_diagonal` is destroyed, and `work` holds twice the order.
template <RealScalar R>
void solve_small_tridiagonal(R* diagonal, R* off_diagonal, MatrixView<R> vectors, R* work);

}  // namespace eigenkit::blas
