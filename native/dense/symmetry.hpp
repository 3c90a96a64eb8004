// Whether the two triangles of a matrix differ by no more than rounding errors.
//
// The gap between an entry and its mirror image is set against the largest entry of its own row and
// column, so a penalty elsewhere hides nothing. But a row may itself be all rounding error, as
// those of Qᴴ A Q are for a null vector in Q. The large rows of such a matrix have gaps of that
// size too, which a penalty does not. So what passes in any row that shows rounding errors passes
// in all.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "core/text.hpp"
#include "core/view.hpp"

namespace eigenkit {

enum class Symmetry : std::uint8_t { Hermitian, Skew, PseudoHermitian };

template <Scalar T>
Real<T> largest_part(T x) {
  return std::max(std::abs(std::real(x)), std::abs(std::imag(x)));
}

/// The triangles may differ by this much times the size of a row. That passes the rounding errors
/// of a product such as Q D Qᴴ, and is far below any asymmetry that was meant.
template <Scalar T>
Real<T> asymmetry_tolerance(Index order) {
  return 32 * std::sqrt(static_cast<Real<T>>(order)) * kEpsilon<T>;
}

template <Scalar T>
std::string quote_entry(const std::string& name, Index i, Index j, T entry) {
  return name + "[" + std::to_string(i) + "][" + std::to_string(j) + "] is " + to_text(entry);
}

/// Throws `NotHermitian`, quoting entry (i, j) and its mirror image as the caller wrote them. If
/// only one triangle is `filled`, the message advises reading that.
template <Scalar T>
[[noreturn]] void refuse_asymmetry(const std::string& name, Symmetry symmetry, Index i, Index j,
                                   T entry, T mirror, Triangle filled = Triangle::Both);

/// Measure the entries, settle, and then ask about each gap.
template <Scalar T>
class SymmetryCheck {
 public:
  SymmetryCheck(Index order, double tolerance)
      : tolerance_(tolerance), sizes_(order), gaps_(order), fills_(2) {}

  /// Entry (i, j), and what entry (j, i) says that it should be. That stands for both.
  void measure(Index i, Index j, T entry, T image) {
    const double size = std::max(largest_part(entry), largest_part(image));
    const double gap = largest_part(entry - image);
    for (const Index row : {i, j}) {
      sizes_[row] = std::max(sizes_[row], size);
      gaps_[row] = std::max(gaps_[row], gap);
    }
    if (i != j && entry != T{}) fills_[i < j ? 0 : 1] = 1;
    if (i != j && image != T{}) fills_[i < j ? 1 : 0] = 1;
  }

  /// For a matrix that processes have measured in parts: `maximize(numbers)` takes the largest of
  /// each number over all of them.
  template <class Maximize>
  void combine(const Maximize& maximize) {
    for (std::vector<double>* numbers : {&sizes_, &gaps_, &fills_}) maximize(*numbers);
  }

  void settle() {
    constexpr double kLeastRounding = kEpsilon<T> / 1024;  // A smaller gap has another origin.
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      if (gaps_[i] > kLeastRounding * sizes_[i]) rounded_size_ = std::max(rounded_size_, sizes_[i]);
    }
  }

  [[nodiscard]] bool allows_anywhere(double gap) const { return gap <= tolerance_ * rounded_size_; }
  [[nodiscard]] bool allows(Index i, Index j, double gap) const {
    return allows_anywhere(gap) || gap <= tolerance_ * std::max(sizes_[i], sizes_[j]);
  }

  /// The triangle that has all the entries, if one has.
  [[nodiscard]] Triangle filled() const {
    if (fills_[0] == fills_[1]) return Triangle::Both;
    return fills_[0] > 0 ? Triangle::Upper : Triangle::Lower;
  }

 private:
  double tolerance_;
  /// The largest entry and gap of each row and its column.
  std::vector<double> sizes_;
  std::vector<double> gaps_;
  /// One if there is an entry above the diagonal, and below it.
  std::vector<double> fills_;
  /// Of the largest row that shows rounding errors.
  double rounded_size_ = 0;
};

}  // namespace eigenkit
