// MPI-IO on files that hold a whole matrix column by column, after a header of any kind. Each rank
// touches only its own entries, so a file does not depend on the grid. Both take absolute paths,
// and throw `FileAccess`.
#pragma once

#include "mpi/layout.hpp"
#include "mpi/peers.hpp"

namespace eigenkit::mpi {

/// A rank's entries as bytes, with no gap between columns.
struct LocalBytes {
  Layout layout;
  void* data;
  Index entry_bytes;
};

void read_matrix(const Peers& peers, const std::string& path, Index header_bytes,
                 const LocalBytes& a);

/// Writes `draft`, a new name, and gives it the name `path` once it is whole.
void write_matrix(const Peers& peers, const std::string& path, const std::string& draft,
                  std::span<const std::byte> header, const LocalBytes& a);

}  // namespace eigenkit::mpi
