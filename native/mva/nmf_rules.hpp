// The update rules of NMF for the Frobenius norm. With the other factor O fixed, a factor F should
// minimise ½‖Y − F Oᵀ‖², which depends on the data only through B = Y O and S = OᵀO; the gradient
// is F S − B. Each row of F is a problem of its own, so a rule works on any run of rows.
#pragma once

#include <functional>
#include <optional>

#include "dense/context.hpp"

namespace eigenkit::mva {

/// Improves the rows `f`, given the same rows of B. `spare` has twice their columns.
using RowUpdate =
    std::function<void(MatrixView<double> f, ConstMatrixView<double> b, MatrixView<double> spare)>;

/// Makes the update for an S, which must outlive it.
using Rule = std::function<RowUpdate(ConstMatrixView<double> s)>;

/// F ∘ B / (F S + floor) (Lee and Seung, 2001).
Rule multiplicative_rule(const Context& context, double floor);

/// [(B − sparsity) (S + ridge I)⁺]₊. Each use multiplies the ridge by `decay`.
Rule least_squares_rule(const Context& context, double ridge, double sparsity, double decay = 1);

/// Newton steps that leave alone the entries which the gradient presses against zero (Kim, Sra and
/// Dhillon, 2007). If `is_guarded`, a row whose loss a step would raise is solved for one entry
/// after another instead.
Rule newton_rule(const Context& context, double step, Index sweeps, double damping,
                 bool is_guarded);

/// [F − step (F S − B)]₊, by default with a step that cannot overshoot.
Rule gradient_rule(const Context& context, std::optional<double> step);

/// Solves for one column after another (Cichocki and Phan, 2009). B is what costs, so it sweeps
/// again until the change is `decrease` times that of the first sweep (Gillis and Glineur, 2012).
Rule coordinate_rule(const Context& context, Index most_sweeps, double decrease);

/// One rule after another, for the same B and S.
Rule in_turn(std::vector<Rule> rules);

/// fⱼ ← [fⱼ + (b − F s) / curvature]₊, where `s` is column j of S. Leaves the change in `spare`.
void relax_column(const Context& context, MatrixView<double> f, Index j, const double* b,
                  const double* s, double curvature, double* spare);

}  // namespace eigenkit::mva
