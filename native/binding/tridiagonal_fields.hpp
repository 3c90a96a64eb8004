#pragma once

#include "binding/fields.hpp"
#include "core/text.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit::binding {

/// A copy of the `diagonal` and `offDiagonal` of a request. Throws `NotFinite`.
template <RealScalar R>
Tridiagonal<R> read_tridiagonal(const Field& request, Index order) {
  const auto copy_checked = [&](const char* name, Index count, std::vector<R>& to) {
    const Field field = request[name];
    const std::span<const R> from = field.scalars<R>();
    field.require_length(std::ssize(from), count);
    std::copy_n(from.begin(), count, to.begin());
    const auto bad = std::ranges::find_if_not(to, is_finite<R>);
    if (bad == to.end()) return;
    throw Error(ErrorCode::NotFinite, name + ("[" + std::to_string(bad - to.begin())) + "] is " +
                                          to_text(*bad) + "; every entry must be finite");
  };
  Tridiagonal<R> t(order);
  t.least_scale = 0;
  copy_checked("diagonal", order, t.diagonal);
  copy_checked("offDiagonal", std::max<Index>(order - 1, 0), t.off_diagonal);
  return t;
}

}  // namespace eigenkit::binding
