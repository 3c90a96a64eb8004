#include "mpi/files.hpp"

#include <array>
#include <filesystem>
#include <limits>

namespace eigenkit::mpi {
namespace {

class Datatype {
 public:
  /// `make` is one of MPI's constructors.
  template <class Make, class... Arguments>
  explicit Datatype(Make make, Arguments... arguments) {
    make(arguments..., &handle_);
    MPI_Type_commit(&handle_);
  }
  ~Datatype() { MPI_Type_free(&handle_); }
  Datatype(const Datatype&) = delete;
  Datatype& operator=(const Datatype&) = delete;

  [[nodiscard]] MPI_Datatype handle() const { return handle_; }

 private:
  MPI_Datatype handle_ = MPI_DATATYPE_NULL;
};

/// Where our local rows `down` of the local columns `across` lie in the whole matrix. Each column
/// has its own offset in bytes: ROMIO misplaces the items of a type that has been resized.
Datatype places_of(const LocalBytes& a, Range down, Range across, const Datatype& entry) {
  const auto& [rows, cols, copy] = a.layout;
  std::vector<int> lengths;
  std::vector<int> starts;
  for (Index i = down.begin; i < down.end; i += lengths.back()) {
    lengths.push_back(narrow(std::min(rows.block - i % rows.block, down.end - i)));
    starts.push_back(narrow(rows.global(i)));
  }
  const Datatype column(MPI_Type_indexed, narrow(std::ssize(starts)), lengths.data(), starts.data(),
                        entry.handle());
  const std::vector<int> ones(across.size(), 1);
  std::vector<MPI_Aint> offsets(across.size());
  for (Index j = across.begin; j < across.end; ++j)
    offsets[j - across.begin] = cols.global(j) * rows.extent * a.entry_bytes;
  return Datatype(MPI_Type_create_hindexed, narrow(across.size()), ones.data(), offsets.data(),
                  column.handle());
}

bool is_missing_file(int code) {
  int kind = MPI_SUCCESS;
  MPI_Error_class(code, &kind);
  return kind == MPI_ERR_NO_SUCH_FILE;
}

/// Every step is agreed on before the next, since MPI reports a failure only where it happens.
class File {
 public:
  File(const Peers& peers, const std::string& path, int mode, std::string failure)
      : peers_(peers), failure_(std::move(failure)) {
    const auto open = [&](const std::string& name) {
      return MPI_File_open(peers.work().handle(), name.c_str(), mode, MPI_INFO_NULL, &handle_);
    };
    // ROMIO takes all before the first colon for the kind of file system, so it must be given one.
    // Other libraries take that for a directory, and find no such file.
    if (path.find(':') != std::string::npos) {
      const int code = open("ufs:" + path);
      if (peers.work().maximum(is_missing_file(code) ? 0 : 1) > 0) {
        check(code);
        return;
      }
    }
    check(open(path));
  }
  ~File() {
    if (handle_ != MPI_FILE_NULL) MPI_File_close(&handle_);
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  void write_header(std::span<const std::byte> header) const {
    check(peers_.work().rank() > 0 || header.empty()
              ? MPI_SUCCESS
              : MPI_File_write_at(handle_, 0, header.data(), narrow(std::ssize(header)), MPI_BYTE,
                                  MPI_STATUS_IGNORE));
  }

  /// `move` is MPI's collective read or write. It gets whole columns, or else a part of one, of
  /// few enough bytes for an `int`. Every rank calls it as often as the first, which has the most.
  template <class Move>
  void transfer(Move move, Index header_bytes, const LocalBytes& a, bool takes_part) const {
    const auto& [rows, cols, copy] = a.layout;
    const Index most = kMostBytesAtOnce / a.entry_bytes;
    const Index height = std::clamp<Index>(rows.of(0).size(), 1, most);
    const Index width = most / height;
    const auto piece = [&](Index first, Index length, Axis axis) {
      const Index end = takes_part ? axis.size() : 0;
      return Range{std::min(first, end), std::min(first + length, end)};
    };
    for (Index j = 0; j < cols.of(0).size(); j += width) {
      for (Index i = 0; i < rows.of(0).size(); i += height)
        transfer_piece(move, header_bytes, a, piece(i, height, rows), piece(j, width, cols));
    }
  }

  void require_size(Index least, Index most) const {
    MPI_Offset size = 0;
    check(MPI_File_get_size(handle_, &size));
    peers_.together([&] {
      if (least <= size && size <= most) return;
      throw Error(ErrorCode::FileAccess, failure_ + ": the file has " + std::to_string(size) +
                                             " bytes in place of " + std::to_string(least));
    });
  }

  void sync() const { check(MPI_File_sync(handle_)); }
  void close() { check(MPI_File_close(&handle_)); }

 private:
  /// Each piece has a view of its own, since ROMIO fails at offsets of 2 GiB within a view.
  template <class Move>
  void transfer_piece(Move move, Index header_bytes, const LocalBytes& a, Range down,
                      Range across) const {
    const int count = narrow(down.size() * across.size());
    const Datatype entry(MPI_Type_contiguous, narrow(a.entry_bytes), MPI_BYTE);
    const Datatype places = places_of(a, down, across, entry);
    check(MPI_File_set_view(handle_, header_bytes, MPI_BYTE, count > 0 ? places.handle() : MPI_BYTE,
                            "native", MPI_INFO_NULL));
    const Index first = count > 0 ? across.begin * a.layout.rows.size() + down.begin : 0;
    MPI_Status status{};
    const int code = move(handle_, static_cast<std::byte*>(a.data) + first * a.entry_bytes, count,
                          entry.handle(), &status);
    int moved = 0;
    if (code == MPI_SUCCESS && count > 0) MPI_Get_count(&status, entry.handle(), &moved);
    check(code == MPI_SUCCESS && moved != count ? MPI_ERR_IO : code);
  }

  void check(int code) const {
    peers_.together([&] {
      if (code == MPI_SUCCESS) return;
      std::array<char, MPI_MAX_ERROR_STRING> text{};
      int length = 0;
      MPI_Error_string(code, text.data(), &length);
      throw Error(ErrorCode::FileAccess, failure_ + ": " + text.data());
    });
  }

  const Peers& peers_;
  std::string failure_;
  MPI_File handle_ = MPI_FILE_NULL;
};

/// A file that is replaced keeps its permissions.
void replace(const std::string& path, const std::string& draft, std::error_code& failure) {
  const auto old = std::filesystem::status(path, failure);
  if (!failure) std::filesystem::permissions(draft, old.permissions(), failure);
  std::filesystem::rename(draft, path, failure);
}

Index file_bytes(Index header_bytes, const LocalBytes& a) {
  return header_bytes + a.layout.rows.extent * a.layout.cols.extent * a.entry_bytes;
}

}  // namespace

void read_matrix(const Peers& peers, const std::string& path, Index header_bytes,
                 const LocalBytes& a) {
  const File file(peers, path, MPI_MODE_RDONLY, "cannot read " + path);
  file.transfer(MPI_File_read_all, header_bytes, a, true);
  file.require_size(file_bytes(header_bytes, a), std::numeric_limits<Index>::max());
}

void write_matrix(const Peers& peers, const std::string& path, const std::string& draft,
                  std::span<const std::byte> header, const LocalBytes& a) {
  const bool is_first = peers.work().rank() == 0;
  std::error_code failure;
  File file(peers, draft, MPI_MODE_WRONLY | MPI_MODE_CREATE, "cannot write " + path);
  try {
    file.write_header(header);
    file.transfer(MPI_File_write_all, std::ssize(header), a, a.layout.copy == 0);
    file.sync();
    const Index bytes = file_bytes(std::ssize(header), a);
    file.require_size(bytes, bytes);
    file.close();
    peers.together([&] {
      if (is_first) replace(path, draft, failure);
      if (failure)
        throw Error(ErrorCode::FileAccess, "cannot write " + path + ": " + failure.message());
    });
  } catch (const SharedError&) {
    if (is_first) std::filesystem::remove(draft, failure);
    throw;
  }
}

}  // namespace eigenkit::mpi
