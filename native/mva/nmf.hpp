// Non-negative matrix factorisation: one driver, for a start, an algorithm's iterations, a stopping
// rule, and a trial of the point at which that would stop.
#pragma once

#include "mva/counts.hpp"

namespace eigenkit::mva {

enum class NmfAlgorithm : std::uint8_t {
  Hals,
  Nmf,
  NmfKl,
  Snmf,
  Rri,
  Als,
  Gdcls,
  GdclsL1,
  Fnmai,
  FnmaiSparse,
  Nnsc,
  FastHals,
};

enum class NmfStart : std::uint8_t { Random, Nndsvd, NndsvdFilled };

/// `binding.d.ts` says which algorithm reads which.
struct NmfParameters {
  std::optional<double> ridge{};
  std::optional<double> sparsity{};
  std::optional<double> step{};
  std::optional<Index> sweeps{};
  std::optional<double> damping{};
};

struct NmfOptions {
  NmfAlgorithm algorithm = NmfAlgorithm::Hals;
  NmfParameters parameters{};
  NmfStart start = NmfStart::NndsvdFilled;
  std::uint64_t seed = 0;
  /// Whether the factor holds a start already.
  bool has_w = false;
  bool has_h = false;
  bool fits_start = false;
  bool fixes_h = false;
  double tol = 0;
  bool stops_as_pymca = false;
  Index max_iterations = 0;
};

struct NmfReport {
  double objective = 0;
  std::vector<double> history{};
  bool is_converged = false;
};

/// Throws `NotConverged` if the factors grow without bound.
NmfReport factorize(const Context& context, Counts& y, const NmfOptions& options, Factors factors);

}  // namespace eigenkit::mva
