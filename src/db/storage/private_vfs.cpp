#include "db/storage/private_vfs.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "db/storage/snapshot.hpp"

namespace sqlrun::db {

struct PrivateVfs::Callbacks {
  struct OpenFile : sqlite3_file {
    PrivateVfs* owner;
    std::shared_ptr<PrivateFile> contents;
  };

  static PrivateVfs& self(sqlite3_vfs* vfs) { return *static_cast<PrivateVfs*>(vfs->pAppData); }
  static OpenFile& opened(sqlite3_file* file) { return *static_cast<OpenFile*>(file); }

  // No exception may pass through SQLite.
  template <class Work>
  static int guarded(PrivateVfs& owner, int failure_code, Work work) noexcept {
    try {
      return work();
    } catch (const std::bad_alloc&) {
      return SQLITE_IOERR_NOMEM;
    } catch (const std::exception& error) {
      owner.failure_ = error.what();
      return failure_code;
    }
  }

  static int read(sqlite3_file* file, void* bytes, int count, sqlite3_int64 offset) {
    return guarded(*opened(file).owner, SQLITE_IOERR_READ, [&] {
      const PrivateFile& contents = *opened(file).contents;
      contents.read(offset, {static_cast<char*>(bytes), static_cast<std::size_t>(count)});
      return static_cast<std::uint64_t>(offset + count) > contents.size() ? SQLITE_IOERR_SHORT_READ
                                                                          : SQLITE_OK;
    });
  }

  static int write(sqlite3_file* file, const void* bytes, int count, sqlite3_int64 offset) {
    return guarded(*opened(file).owner, SQLITE_IOERR_WRITE, [&] {
      opened(file).contents->write(offset,
                                   {static_cast<const char*>(bytes), static_cast<std::size_t>(count)});
      return SQLITE_OK;
    });
  }

  static int close(sqlite3_file* file) {
    opened(file).~OpenFile();
    return SQLITE_OK;
  }

  static int truncate(sqlite3_file* file, sqlite3_int64 size) {
    opened(file).contents->truncate(size);
    return SQLITE_OK;
  }

  static int size(sqlite3_file* file, sqlite3_int64* size) {
    *size = static_cast<sqlite3_int64>(opened(file).contents->size());
    return SQLITE_OK;
  }

  static int nobody_holds_a_lock(sqlite3_file* /*file*/, int* held) {
    *held = 0;
    return SQLITE_OK;
  }

  static int nothing_to_do(sqlite3_file* /*file*/, int /*level*/) { return SQLITE_OK; }

  static constexpr sqlite3_io_methods methods = {
      .iVersion = 1,
      .xClose = close,
      .xRead = read,
      .xWrite = write,
      .xTruncate = truncate,
      .xSync = nothing_to_do,
      .xFileSize = size,
      .xLock = nothing_to_do,
      .xUnlock = nothing_to_do,
      .xCheckReservedLock = nobody_holds_a_lock,
      .xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; },
      .xSectorSize = [](sqlite3_file*) { return 512; },
      .xDeviceCharacteristics =
          [](sqlite3_file*) {
            return SQLITE_IOCAP_POWERSAFE_OVERWRITE | SQLITE_IOCAP_SAFE_APPEND | SQLITE_IOCAP_SEQUENTIAL;
          },
  };

  static std::shared_ptr<PrivateFile> find_or_make(PrivateVfs& owner, const char* path, int flags) {
    if (path == nullptr) return std::make_shared<PrivateFile>();
    if (owner.file(path) == nullptr) {
      if ((flags & SQLITE_OPEN_MAIN_DB) != 0 && std::filesystem::exists(path)) {
        owner.add_file(path, std::make_shared<const PrivateFile>(snapshot(path)));
      } else if ((flags & SQLITE_OPEN_CREATE) != 0) {
        owner.add_file(path, nullptr);
      } else {
        return nullptr;
      }
    }
    return owner.files_.at(path);
  }

  static int open(sqlite3_vfs* vfs, const char* path, sqlite3_file* file, int flags, int* granted) {
    file->pMethods = nullptr;
    return guarded(self(vfs), SQLITE_CANTOPEN, [&] {
      std::shared_ptr<PrivateFile> contents = find_or_make(self(vfs), path, flags);
      if (!contents) return SQLITE_CANTOPEN;
      new (file) OpenFile{{&methods}, &self(vfs), std::move(contents)};
      if (granted != nullptr) *granted = flags;
      return SQLITE_OK;
    });
  }

  static int remove(sqlite3_vfs* vfs, const char* path, int /*sync*/) {
    auto& files = self(vfs).files_;
    if (const auto found = files.find(path); found != files.end()) files.erase(found);
    return SQLITE_OK;
  }

  static int exists(sqlite3_vfs* vfs, const char* path, int /*flags*/, int* answer) {
    *answer = self(vfs).file(path) != nullptr ? 1 : 0;
    return SQLITE_OK;
  }

  static int full_path(sqlite3_vfs* vfs, const char* path, int room, char* full) {
    if (!std::string_view(path).starts_with(own_prefix)) {
      return self(vfs).system_->xFullPathname(self(vfs).system_, path, room, full);
    }
    *fmt::format_to_n(full, static_cast<std::size_t>(room) - 1, "{}", path).out = '\0';
    return SQLITE_OK;
  }

  static int now(sqlite3_vfs* vfs, sqlite3_int64* julian_milliseconds) {
    constexpr sqlite3_int64 unix_epoch = 210866760000000;
    PrivateVfs& owner = self(vfs);
    if (owner.frozen_time_) {
      *julian_milliseconds = unix_epoch + owner.frozen_time_->time_since_epoch().count();
      return SQLITE_OK;
    }
    ++owner.clock_reads_;
    return owner.system_->xCurrentTimeInt64(owner.system_, julian_milliseconds);
  }
};

PrivateVfs::PrivateVfs()
    : name_(fmt::format("sqlrun-{}", static_cast<const void*>(this))), system_(sqlite3_vfs_find(nullptr)) {
  vfs_ = {
      .iVersion = 2,
      .szOsFile = sizeof(Callbacks::OpenFile),
      .mxPathname = system_->mxPathname,
      .zName = name_.c_str(),
      .pAppData = this,
      .xOpen = Callbacks::open,
      .xDelete = Callbacks::remove,
      .xAccess = Callbacks::exists,
      .xFullPathname = Callbacks::full_path,
      // The system's own functions serve here, since they ignore which VFS they are given.
      .xDlOpen = system_->xDlOpen,
      .xDlError = system_->xDlError,
      .xDlSym = system_->xDlSym,
      .xDlClose = system_->xDlClose,
      .xRandomness = system_->xRandomness,
      .xSleep = system_->xSleep,
      .xCurrentTime = system_->xCurrentTime,
      .xGetLastError = system_->xGetLastError,
      .xCurrentTimeInt64 = Callbacks::now,
  };
  sqlite3_vfs_register(&vfs_, 0);
}

PrivateVfs::~PrivateVfs() { sqlite3_vfs_unregister(&vfs_); }

void PrivateVfs::add_file(const std::string& path, std::shared_ptr<const PrivateFile> contents) {
  files_[path] = std::make_shared<PrivateFile>(std::move(contents));
}

PrivateFile* PrivateVfs::file(std::string_view path) const {
  const auto found = files_.find(path);
  return found == files_.end() ? nullptr : found->second.get();
}

void PrivateVfs::discard_writes() {
  for (const auto& [path, contents] : files_) contents->discard_writes();
}

}  // namespace sqlrun::db
