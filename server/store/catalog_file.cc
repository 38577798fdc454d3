#include "server/store/catalog_file.h"

#include <fcntl.h>
#include <unistd.h>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/ids.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

constexpr size_t kFirstLineBytes = 33;
constexpr size_t kPieceBytes = 128 << 10;

std::string LineOf(const std::string& item) {
  return absl::StrCat(absl::Base64Escape(item), " ",
                      absl::BytesToHexString(Sha256().Add(item).Finish().substr(0, 8)), "\n");
}

}  // namespace

absl::StatusOr<Descriptor> CatalogFile::Follow(absl::FunctionRef<void()> reset,
                                               absl::FunctionRef<void(const std::string&)> apply) {
  ASSIGN_OR_RETURN(Descriptor lock, LockFile(folder_ + "/lock", /*alone=*/true));
  if (access(Path().c_str(), F_OK) != 0 && errno == ENOENT) RETURN_IF_ERROR(Rewrite({}));
  ASSIGN_OR_RETURN(std::string first_line, ReadFile(Path(), kFirstLineBytes));
  if (first_line != first_line_) {
    reset();
    first_line_ = std::move(first_line);
    offset_ = count_ = 0;
  }
  for (std::string rest;;) {
    ASSIGN_OR_RETURN(const std::string piece, ReadFile(Path(), kPieceBytes, offset_ + rest.size()));
    rest += piece;
    size_t begin = 0;
    for (size_t end; (end = rest.find('\n', begin)) != std::string::npos; begin = end + 1) {
      const std::string line = rest.substr(begin, end + 1 - begin);
      std::string item;
      if (absl::Base64Unescape(line.substr(0, line.find(' ')), &item) && LineOf(item) == line)
        apply(item);
      offset_ += line.size();
      ++count_;
    }
    rest.erase(0, begin);
    torn_ = !rest.empty();
    if (piece.size() < kPieceBytes) return lock;
  }
}

absl::Status CatalogFile::Append(const std::string& item) {
  // A file that has lost its first line gets one, or the next item would pass for another.
  if (first_line_.size() < kFirstLineBytes) return Rewrite({item});
  return AppendToFile(Path(), (torn_ ? "\n" : "") + LineOf(item));
}

absl::Status CatalogFile::Rewrite(const std::vector<std::string>& items) {
  std::string text = RandomHex() + "\n";
  for (const std::string& item : items) text += LineOf(item);
  const std::string draft = folder_ + "/draft";
  unlink(draft.c_str());
  return ReplaceFile(Path(), draft, text);
}

}  // namespace linecover
