#include "mpi/scalapack.hpp"

#include <array>
#include <tuple>

// Each takes its arguments by address, so its signature is that of the call.
#define DECLARE(type, reduction, reflection)                                               \
  extern "C" void p##type##gemm_(), p##type##trmm_(), p##type##trsm_(), p##type##potrf_(), \
      p##type##trtri_(), p##type##reduction##_(), p##type##reflection##_();
DECLARE(s, sytrd, ormtr)
DECLARE(d, sytrd, ormtr)
DECLARE(c, hetrd, unmtr)
DECLARE(z, hetrd, unmtr)

namespace eigenkit::mpi::scalapack {
namespace {

using Routine = void (*)();

/// Fortran passes the length of each character argument after all the others.
constexpr std::size_t kOneLetter = 1;
constexpr int kFirst = 1;

/// A whole matrix, which stands for four arguments.
template <Scalar T>
struct Described {
  Described(const Grid& grid, const Share<T>& a)
      : data(a.local.data),
        rows(narrow(a.layout.rows.extent)),
        cols(narrow(a.layout.cols.extent)),
        descriptor{1,
                   grid.blacs_context(),
                   rows,
                   cols,
                   narrow(a.layout.rows.block),
                   narrow(a.layout.cols.block),
                   0,
                   0,
                   narrow(a.local.stride)} {
    // ScaLAPACK's offsets have 32 bits too. The first rank has the most, and all refuse with it.
    narrow(a.layout.rows.of(0).size() * a.layout.cols.of(0).size());
  }

  T* data;
  int rows;
  int cols;
  std::array<int, 9> descriptor;
};

template <class Argument>
auto expand(const Argument& argument) {
  return std::make_tuple(argument);
}

template <Scalar T>
auto expand(const Described<T>& a) {
  return std::tuple(a.data, &kFirst, &kFirst, a.descriptor.data());
}

template <Scalar T, class... Arguments>
void call(std::array<Routine, 4> by_type, const Arguments&... arguments) {
  const Routine routine = by_type[(sizeof(Real<T>) == 8 ? 1 : 0) + (ComplexScalar<T> ? 2 : 0)];
  std::apply([&](auto... each) { reinterpret_cast<void (*)(decltype(each)...)>(routine)(each...); },
             std::tuple_cat(expand(arguments)...));
}

void check(const char* name, int status) {
  if (status < 0)
    throw Error(ErrorCode::Internal,
                std::string(name) + " refused argument " + std::to_string(-status));
}

/// Calls `run(work, length)` to ask for the length, and then with that much. The answer is a
/// floating-point number, which may have been rounded down.
template <Scalar T, class Run>
void with_workspace(const Grid& grid, const Run& run) {
  T wanted{};
  run(&wanted, -1);
  const auto length = static_cast<Index>(std::real(wanted) * 1.01) + 64;
  grid.peers().together([&] { narrow(length); });
  run(grid.peers().make<Buffer<T>>(length).data(), narrow(length));
}

template <Scalar T>
const char* letter(Op op) {
  return op == Op::None ? "N" : ComplexScalar<T> ? "C" : "T";
}

}  // namespace

template <Scalar T>
void multiply_adjoint(const Grid& grid, const Share<T>& a, const Share<T>& b, const Share<T>& c) {
  const Described right(grid, b);
  const T one{1};
  const T zero{};
  call<T>({psgemm_, pdgemm_, pcgemm_, pzgemm_}, letter<T>(Op::Adjoint), "N", &right.rows,
          &right.cols, &right.rows, &one, Described(grid, a), right, &zero, Described(grid, c));
}

template <Scalar T>
void apply_triangular(const Grid& grid, blas::Side side, Op op, Power power, const Share<T>& u,
                      const Share<T>& b) {
  const Described other(grid, b);
  const T one{1};
  call<T>(power == Power::Itself ? std::array{pstrmm_, pdtrmm_, pctrmm_, pztrmm_}
                                 : std::array{pstrsm_, pdtrsm_, pctrsm_, pztrsm_},
          side == blas::Side::Left ? "L" : "R", "U", letter<T>(op), "N", &other.rows, &other.cols,
          &one, Described(grid, u), other);
}

template <Scalar T>
std::optional<Index> cholesky(const Grid& grid, const Share<T>& a) {
  const Described matrix(grid, a);
  int status = 0;
  call<T>({pspotrf_, pdpotrf_, pcpotrf_, pzpotrf_}, "U", &matrix.rows, matrix, &status, kOneLetter);
  check("p?potrf", status);
  return status > 0 ? std::optional<Index>(status - 1) : std::nullopt;
}

template <Scalar T>
void invert_triangular(const Grid& grid, const Share<T>& u) {
  const Described matrix(grid, u);
  int status = 0;
  call<T>({pstrtri_, pdtrtri_, pctrtri_, pztrtri_}, "U", "N", &matrix.rows, matrix, &status,
          kOneLetter, kOneLetter);
  check("p?trtri", status);
}

template <Scalar T>
std::vector<T> tridiagonalize(const Grid& grid, const Share<T>& a) {
  const Described matrix(grid, a);
  std::vector<T> tau(a.local.cols + 1);
  const Buffer<Real<T>> diagonals(a.local.cols + 1, 2);
  with_workspace<T>(grid, [&](T* work, int length) {
    int status = 0;
    call<T>({pssytrd_, pdsytrd_, pchetrd_, pzhetrd_}, "L", &matrix.rows, matrix,
            diagonals.column(0), diagonals.column(1), tau.data(), work, &length, &status,
            kOneLetter);
    check("p?hetrd", status);
  });
  return tau;
}

template <Scalar T>
void apply_reflectors(const Grid& grid, const Share<T>& a, const std::vector<T>& tau,
                      const Share<T>& z) {
  const Described vectors(grid, z);
  with_workspace<T>(grid, [&](T* work, int length) {
    int status = 0;
    call<T>({psormtr_, pdormtr_, pcunmtr_, pzunmtr_}, "L", "L", "N", &vectors.rows, &vectors.cols,
            Described(grid, a), tau.data(), vectors, work, &length, &status, kOneLetter, kOneLetter,
            kOneLetter);
    check("p?unmtr", status);
  });
}

#define INSTANTIATE(T)                                                                            \
  template void multiply_adjoint(const Grid&, const Share<T>&, const Share<T>&, const Share<T>&); \
  template void apply_triangular(const Grid&, blas::Side, Op, Power, const Share<T>&,             \
                                 const Share<T>&);                                                \
  template std::optional<Index> cholesky(const Grid&, const Share<T>&);                           \
  template void invert_triangular(const Grid&, const Share<T>&);                                  \
  template std::vector<T> tridiagonalize(const Grid&, const Share<T>&);                           \
  template void apply_reflectors(const Grid&, const Share<T>&, const std::vector<T>&,             \
                                 const Share<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit::mpi::scalapack
