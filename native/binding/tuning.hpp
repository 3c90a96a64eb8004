#pragma once

#include "binding/fields.hpp"
#include "dense/plan.hpp"

namespace eigenkit::binding {

/// Blocks and stripes are never wider than this, which bounds their scratch space.
inline constexpr Index kMaxBlockSize = Index{1} << 16;

inline const char* method_name(Method method) {
  return method == Method::OneStage ? "one-stage" : "two-stage";
}

inline Accuracy read_accuracy(const Field& request) {
  const Field accuracy = request["accuracy"];
  return static_cast<Accuracy>(accuracy.is_present() ? accuracy.choice({"absolute", "relative"})
                                                     : 0);
}

/// The `method` and `tuning` of a request.
inline Preferences read_preferences(const Field& request) {
  Preferences preferences;
  if (const Field method = request["method"]; method.is_present()) {
    preferences.method = static_cast<Method>(method.choice({"one-stage", "two-stage"}));
  }
  const Field tuning = request["tuning"];
  if (!tuning.is_present()) return preferences;
  preferences.band_width = tuning["bandwidth"].optional_size();
  preferences.reflector_block = tuning["reflectorBlock"].optional_size();
  preferences.stripe_width = tuning["stripeWidth"].optional_size(kMaxBlockSize);
  preferences.rows_per_product = tuning["rowsPerProduct"].optional_size(kMaxBlockSize);
  preferences.held_updates = tuning["heldUpdates"].optional_size(kMaxBlockSize);
  if (const Field is_blocked = tuning["blockedPanels"]; is_blocked.is_present()) {
    preferences.panel_scheme =
        is_blocked.boolean() ? blas::QrScheme::Recursive : blas::QrScheme::ByColumns;
  }
  if (const Field choice = tuning["reflectorKernel"]; choice.is_present()) {
    preferences.reflectors = {&find_kernels(choice["kernel"].text()),
                              choice["group"].integer(1, kMaxBlockSize)};
  }
  return preferences;
}

}  // namespace eigenkit::binding
