// Upper triangular matrices on tiles, as results in their own right.
#pragma once

#include <string>

#include "dense/tiled_matrix.hpp"

namespace eigenkit {

/// Throws `Singular` if the diagonal of `u`, which messages call `name`, has a zero.
template <Scalar T>
void require_regular(const TiledMatrix<T>& u, const std::string& name);

/// U⁻¹, in n³/3 flops. Throws `Singular` or `Overflow`, with messages that call U `name`.
template <Scalar T>
TiledMatrix<T> invert_triangular(const Context& context, const TiledMatrix<T>& u,
                                 const std::string& name);

/// Writes 2^exponent U to `full`, which must be zero below the diagonal. Throws `Overflow`.
template <Scalar T>
void write_triangular(const Context& context, const TiledMatrix<T>& u, int exponent,
                      MatrixView<T> full);

[[noreturn]] void refuse_zero_diagonal(const std::string& name, Index j);
[[noreturn]] void refuse_inverse_overflow(const std::string& name);
[[noreturn]] void refuse_factor_overflow();

}  // namespace eigenkit
