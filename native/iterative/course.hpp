// Which spectral transformation and which method each search of `eigsh` takes.
//
// The first search is what the cost model expects to be fastest, with a shift if the wanted end is
// the soft one of a stiff problem. It gets only as long as the surer ways would take. After a
// search that falls short, the next is the first of these that is open:
//
//   1. the same again, if it has accepted the pairs that swamped the others, or has nearly passed;
//   2. the same for fewer pairs, if those that it cannot see have disturbed those that it can;
//   3. a shift beside the first value that is missing;
//   4. another method, if the caller has left the choice to us.
#pragma once

#include "iterative/eigsh.hpp"
#include "iterative/harvest.hpp"

namespace eigenkit {

template <Scalar T>
class Course {
 public:
  Course(Pencil<T>& pencil, const EigshProblem<T>& problem, const FewOptions& options,
         Harvest<T>& harvest);

  [[nodiscard]] Transformation<T>& transformation() const { return *transformation_; }
  [[nodiscard]] Index solves() const { return earlier_solves_ + transformation_->solves(); }
  [[nodiscard]] SearchPlan<T> plan(Index iterations) const;

  /// Prepares the search after one that has fallen short. False if none is worth making.
  bool advance(Index iterations);

 private:
  enum class Way : std::uint8_t { AsPosed, Definite, Indefinite };

  [[nodiscard]] Monitor& monitor() const { return pencil_.context().monitor; }
  void begin_near(double target);
  void begin_at_end();
  void set_out_from(End end);

  [[nodiscard]] Strategy strategy_for(Way way, std::optional<FewMethod> method) const;
  [[nodiscard]] double direct_seconds() const;
  [[nodiscard]] bool may_shift() const;
  /// Of a search beside a new shift; infinite if its factors would not fit.
  double shifted_seconds();
  Shifts<T>& shifts();

  void take(std::unique_ptr<Transformation<T>> transformation);
  void take(ShiftedInverse<T> shifted);
  void use(Strategy strategy, double patience);
  bool repeat();
  bool shift();
  ShiftedInverse<T> shift_to(double target);
  std::optional<ShiftedInverse<T>> find_shift();
  bool change_method();

  Pencil<T>& pencil_;
  const EigshProblem<T>& problem_;
  FewOptions options_;
  Harvest<T>& harvest_;

  /// The number whose nearest values are wanted.
  std::optional<double> target_;
  /// Where further shifts go, once the missing values are known to follow each other.
  std::optional<Frontier> frontier_;
  std::unique_ptr<Shifts<T>> shifts_;
  /// Whether the wanted end is where the values of a semidefinite matrix come down to zero.
  bool is_soft_ = false;
  bool is_target_shifted_ = false;
  /// Since a pair was last accepted.
  int idle_shifts_ = 0;

  std::unique_ptr<Transformation<T>> transformation_;
  Index earlier_solves_ = 0;
  Way way_ = Way::AsPosed;
  Strategy strategy_;
  double patience_ = kInfinity;
  double aim_ = 0;
  bool has_tightened_ = false;
  /// The methods that have had as long as they liked on this transformation.
  std::vector<FewMethod> exhausted_;
  ConstMatrixView<T> start_;
};

}  // namespace eigenkit
