#include "blas/blas.hpp"

#include <string>

#include "blas/library.hpp"
#include "core/error.hpp"

namespace eigenkit::blas {
namespace {

template <Scalar T>
constexpr char kTypeLetter = "sdcz"[(sizeof(Real<T>) == 8 ? 1 : 0) + (ComplexScalar<T> ? 2 : 0)];

/// Fortran passes the length of each character argument after all the others.
constexpr std::size_t kOneLetter = 1;

/// A Fortran routine for scalars of type `T`. Its signature is that of the call.
template <Scalar T>
class Routine {
 public:
  explicit Routine(const char* stem)
      : name_(kTypeLetter<T> + std::string(stem)), address_(find_symbol(name_ + "_")) {}

  template <class... Arguments>
  void operator()(Arguments... arguments) const {
    reinterpret_cast<void (*)(Arguments...)>(address_)(arguments...);
  }

  void check(int status) const {
    if (status >= 0) return;
    throw Error(ErrorCode::Internal, name_ + " refused argument " + std::to_string(-status));
  }

 private:
  std::string name_;
  void* address_;
};

int narrow(Index size) {
  if (size <= std::numeric_limits<int>::max()) return static_cast<int>(size);
  throw Error(ErrorCode::TooLarge,
              "a dimension of " + std::to_string(size) + " is beyond the 32-bit sizes of BLAS");
}

struct Shape {
  template <class T>
  explicit Shape(MatrixView<T> a)
      : rows(narrow(a.rows)), cols(narrow(a.cols)), stride(narrow(a.stride)) {}

  int rows;
  int cols;
  int stride;
};

constexpr int kUnitStride = 1;

const char* letter(Op op) { return op == Op::None ? "N" : "C"; }

/// `shape` is the triangle that is read, then whether its diagonal counts as ones.
template <Scalar T>
void substitute(Side side, Op op, const char* shape, ConstMatrixView<T> a, MatrixView<T> b) {
  static const Routine<T> trsm("trsm");
  static const Routine<T> trsv("trsv");
  assert(a.rows == a.cols && a.rows == (side == Side::Left ? b.rows : b.cols));
  const Shape sa(a);
  const Shape sb(b);
  const T one{1};
  if (side == Side::Left && b.cols == 1) {
    return trsv(shape, letter(op), shape + 1, &sa.rows, a.data, &sa.stride, b.data, &kUnitStride,
                kOneLetter, kOneLetter, kOneLetter);
  }
  trsm(side == Side::Left ? "L" : "R", shape, letter(op), shape + 1, &sb.rows, &sb.cols, &one,
       a.data, &sa.stride, b.data, &sb.stride, kOneLetter, kOneLetter, kOneLetter, kOneLetter);
}

}  // namespace

template <Scalar T>
void multiply(Op op, ConstMatrixView<T> a, ConstMatrixView<T> b, MatrixView<T> c, Accumulate mode) {
  static const Routine<T> gemm("gemm");
  static const Routine<T> gemv("gemv");
  assert(b.cols == c.cols);
  assert(op == Op::None ? a.rows == c.rows && a.cols == b.rows
                        : a.cols == c.rows && a.rows == b.rows);
  const Shape sa(a);
  const Shape sb(b);
  const Shape sc(c);
  const T alpha(mode == Accumulate::Subtract ? -1 : 1);
  const T beta(mode == Accumulate::Assign ? 0 : 1);
  if (c.cols == 1 && b.rows > 0) {
    // Some releases of OpenBLAS multiply what is there by zero, which keeps a NaN.
    if (mode == Accumulate::Assign) set_zero(c);
    const T one{1};
    return gemv(letter(op), &sa.rows, &sa.cols, &alpha, a.data, &sa.stride, b.data, &kUnitStride,
                &one, c.data, &kUnitStride, kOneLetter);
  }
  gemm(letter(op), "N", &sc.rows, &sc.cols, &sb.rows, &alpha, a.data, &sa.stride, b.data,
       &sb.stride, &beta, c.data, &sc.stride, kOneLetter, kOneLetter);
}

template <Scalar T>
void solve_triangular(Side side, Op op, ConstMatrixView<T> u, MatrixView<T> b) {
  substitute(side, op, "UN", u, b);
}

template <Scalar T>
void solve_unit_lower(ConstMatrixView<T> l, MatrixView<T> b) {
  substitute(Side::Left, Op::None, "LU", l, b);
}

template <Scalar T>
std::optional<Index> cholesky(MatrixView<T> a) {
  static const Routine<T> potrf("potrf");
  const Shape sa(a);
  int status = 0;
  potrf("U", &sa.rows, a.data, &sa.stride, &status, kOneLetter);
  potrf.check(status);
  return status > 0 ? std::optional<Index>(status - 1) : std::nullopt;
}

template <Scalar T>
void factor_qr(QrScheme scheme, MatrixView<T> a, MatrixView<T> t) {
  static const Routine<T> recursive("geqrt3");
  static const Routine<T> by_columns("geqrt2");
  const Routine<T>& geqrt = scheme == QrScheme::Recursive ? recursive : by_columns;
  const Shape sa(a);
  const Shape st(t);
  int status = 0;
  geqrt(&sa.rows, &sa.cols, a.data, &sa.stride, t.data, &st.stride, &status);
  geqrt.check(status);
}

template <Scalar T>
void form_block_factor(ConstMatrixView<T> v, const T* tau, MatrixView<T> t) {
  static const Routine<T> larft("larft");
  const Shape sv(v);
  const Shape st(t);
  larft("F", "C", &sv.rows, &sv.cols, v.data, &sv.stride, tau, t.data, &st.stride, kOneLetter,
        kOneLetter);
}

template <Scalar T>
void reflect_block(Op op, ConstMatrixView<T> v, ConstMatrixView<T> t, MatrixView<T> c, T* work) {
  static const Routine<T> larfb("larfb");
  const Shape sv(v);
  const Shape st(t);
  const Shape sc(c);
  larfb("L", op == Op::Adjoint && RealScalar<T> ? "T" : letter(op), "F", "C", &sc.rows, &sc.cols,
        &sv.cols, v.data, &sv.stride, t.data, &st.stride, c.data, &sc.stride, work, &sc.cols,
        kOneLetter, kOneLetter, kOneLetter, kOneLetter);
}

std::vector<std::complex<double>> eigenvalues(MatrixView<std::complex<double>> a) {
  using T = std::complex<double>;
  static const Routine<T> geev("geev");
  const Shape sa(a);
  const int length = narrow(64 * a.rows + 1);
  std::vector<T> values(a.rows);
  std::vector<T> work(length);
  std::vector<double> real_work(2 * a.rows);
  T* const no_vectors = nullptr;
  int status = 0;
  geev("N", "N", &sa.rows, a.data, &sa.stride, values.data(), no_vectors, &kUnitStride, no_vectors,
       &kUnitStride, work.data(), &length, real_work.data(), &status, kOneLetter, kOneLetter);
  geev.check(status);
  if (status > 0) throw Error(ErrorCode::NotConverged, "the QR iteration did not converge");
  return values;
}

template <RealScalar R>
void solve_small_tridiagonal(R* diagonal, R* off_diagonal, MatrixView<R> vectors, R* work) {
  static const Routine<R> steqr("steqr");
  const Shape sv(vectors);
  int status = 0;
  steqr("I", &sv.rows, diagonal, off_diagonal, vectors.data, &sv.stride, work, &status, kOneLetter);
  steqr.check(status);
  if (status > 0) throw Error(ErrorCode::NotConverged, "the QL iteration did not converge");
}

#define INSTANTIATE(T)                                                                           \
  template void multiply<T>(Op, ConstMatrixView<T>, ConstMatrixView<T>, MatrixView<T>,           \
                            Accumulate);                                                         \
  template void solve_unit_lower<T>(ConstMatrixView<T>, MatrixView<T>);                          \
  template void form_block_factor<T>(ConstMatrixView<T>, const T*, MatrixView<T>);               \
  template void reflect_block<T>(Op, ConstMatrixView<T>, ConstMatrixView<T>, MatrixView<T>, T*); \
  template void solve_triangular<T>(Side, Op, ConstMatrixView<T>, MatrixView<T>);                \
  template std::optional<Index> cholesky(MatrixView<T>);                                         \
  template void factor_qr(QrScheme, MatrixView<T>, MatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
template void solve_small_tridiagonal(float*, float*, MatrixView<float>, float*);
template void solve_small_tridiagonal(double*, double*, MatrixView<double>, double*);

}  // namespace eigenkit::blas
