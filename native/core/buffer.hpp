// Owned, aligned working memory. Each stage sizes its buffers before its loops start and frees them
// when it ends, so the peak of a solve is that of its largest stage.
#pragma once

#include <cstddef>
#include <memory>

#include "core/view.hpp"

namespace eigenkit {

inline constexpr Index kCacheLineBytes = 64;

/// The scalars in one cache line, which is also the widest vector of any kernel.
template <class T>
inline constexpr Index kLineScalars = kCacheLineBytes / static_cast<Index>(sizeof(T));

struct ReleaseBytes {
  std::size_t size = 0;
  void operator()(std::byte* bytes) const noexcept;
};
using Bytes = std::unique_ptr<std::byte, ReleaseBytes>;

/// Uninitialised, and aligned to a cache line. Throws `OutOfMemory`.
Bytes allocate_bytes(std::size_t size);

/// Asks for huge pages beneath untouched memory, which makes touching it several times cheaper.
void prefer_huge_pages(void* data, std::size_t size);

/// An uninitialised matrix with no gap between its columns.
template <class T>
  requires Scalar<T> || std::integral<T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index rows, Index cols = 1)
      : bytes_(allocate_bytes(static_cast<std::size_t>(rows * cols) * sizeof(T))),
        rows_(rows),
        cols_(cols) {}

  static Buffer zeros(Index rows, Index cols = 1) {
    Buffer buffer(rows, cols);
    std::fill_n(buffer.data(), rows * cols, T{});
    return buffer;
  }

  [[nodiscard]] T* data() const { return reinterpret_cast<T*>(bytes_.get()); }
  [[nodiscard]] T* column(Index j) const { return data() + j * rows_; }
  [[nodiscard]] MatrixView<T> view() const { return packed_view(data(), rows_, cols_); }

  /// Column `j` seen as a matrix: how a buffer lends one piece to each thread or tile.
  [[nodiscard]] MatrixView<T> piece(Index j, Index rows, Index cols) const {
    assert(j < cols_ && rows * cols <= rows_);
    return packed_view(column(j), rows, cols);
  }

 private:
  Bytes bytes_;
  Index rows_ = 0;
  Index cols_ = 0;
};

/// Working memory for an operation that is called again and again. It only ever grows.
template <Scalar T>
class Scratch {
 public:
  /// Valid until the next call.
  MatrixView<T> view(Index rows, Index cols) {
    if (rows * cols > buffer_.view().rows) {
      buffer_ = {};
      buffer_ = Buffer<T>(rows * cols);
    }
    return packed_view(buffer_.data(), rows, cols);
  }

 private:
  Buffer<T> buffer_;
};

}  // namespace eigenkit
