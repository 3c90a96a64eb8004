// The pairs that `eigsh` has so far, and the test that accepts them.
//
// A small residual relative to ‖A‖ says nothing of a value far below ‖A‖. So a pair must also be
// good at its own scale (`Fit::scale`): in its backward error, in the error of its value, and in
// the certainty that no better value was missed.
#pragma once

#include "iterative/appraisal.hpp"
#include "iterative/search.hpp"
#include "iterative/shifts.hpp"

namespace eigenkit {

template <Scalar T>
class Harvest {
 public:
  Harvest(Pencil<T>& pencil, const FewOptions& options, MatrixView<T> x);

  [[nodiscard]] double tol() const { return options_.tol.value_or(kDefaultTolerance<T>); }
  /// The accepted pairs come first, and the open ones after them.
  [[nodiscard]] const std::vector<Appraisal>& pairs() const { return pairs_; }
  [[nodiscard]] std::span<const Appraisal> open_pairs() const {
    return std::span(pairs_).subspan(accepted_);
  }
  [[nodiscard]] MatrixView<T> open_columns() const { return x_.columns({accepted_, width_}); }
  /// What the next search must leave out.
  [[nodiscard]] ConstMatrixView<T> known() const { return x_.leading(accepted_); }
  [[nodiscard]] Enclosures enclosures() const;

  /// Says that the lowest values are wanted.
  void expect_lowest() { is_lowest_ = true; }
  /// Takes in the open columns that a search has filled: polishes them, and accepts what it can.
  void gather(Transformation<T>& transformation, FewMethod method, const SearchOutcome& found);

  /// Leaves only the open columns of the largest μ to the next search, unless that has been tried.
  bool narrow(const Transformation<T>& transformation);

  [[nodiscard]] bool is_full() const { return accepted_ == x_.cols; }
  /// Whether the last search ran its course, and whether it added a pair.
  [[nodiscard]] bool was_complete() const { return was_complete_; }
  [[nodiscard]] bool has_grown() const { return has_grown_; }
  /// Whether it has cost a pair that had been accepted.
  [[nodiscard]] bool has_lost() const { return has_lost_; }
  [[nodiscard]] bool was_narrow() const { return was_narrow_; }
  /// The factor by which a pair falls short.
  [[nodiscard]] double excess(const Appraisal& pair) const;
  /// Whether the open pairs are shown to have two thirds of their digits. What is shown of a value
  /// with no gap beside it is the root of what it usually has, so this will do if more is dear.
  /// A value within the rounding errors of a stiffer mode's has no certain place in the spectrum,
  /// and is held to the scale of that mode.
  [[nodiscard]] bool is_tolerable() const;

  /// Puts the pairs in ascending order, which ends the harvest. Returns the place of the worst, if
  /// it fails only for its own scale.
  std::optional<Index> sort();

 private:
  [[nodiscard]] double two_thirds() const { return std::pow(tol(), 2.0 / 3); }
  [[nodiscard]] double residual_excess(const Appraisal& pair) const;
  void polish(Transformation<T>& transformation, Appraiser<T>& appraiser);
  void confirm_zeros();
  void purify(Transformation<T>& transformation, Index first);
  void reorder(const std::vector<Index>& order);

  Pencil<T>& pencil_;
  const FewOptions& options_;
  MatrixView<T> x_;
  std::vector<Appraisal> pairs_;
  Index accepted_ = 0;
  /// The columns that take part in the next search, the accepted ones included.
  Index width_;
  Index most_accepted_ = 0;
  bool is_lowest_ = false;
  bool was_direct_ = false;
  bool was_complete_ = false;
  bool has_grown_ = false;
  bool has_lost_ = false;
  bool was_narrow_ = false;
  bool may_narrow_ = true;
};

}  // namespace eigenkit
