#include "core/base/fault.h"

#include "absl/strings/cord.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace linecover {
namespace {

// The payload has a line for each fault: its field and description, escaped, around a tab.
constexpr char kPayloadUrl[] = "linecover/faults";

}  // namespace

absl::Status ToStatus(const std::vector<Fault>& faults) {
  if (faults.empty()) return absl::OkStatus();
  std::string message;
  std::string payload;
  for (const Fault& fault : faults) {
    absl::StrAppend(&message, message.empty() ? "" : "\n", fault.field, ": ", fault.description);
    absl::StrAppend(&payload, absl::CEscape(fault.field), "\t", absl::CEscape(fault.description),
                    "\n");
  }
  absl::Status status = absl::InvalidArgumentError(message);
  status.SetPayload(kPayloadUrl, absl::Cord(payload));
  return status;
}

std::vector<Fault> FaultsOf(const absl::Status& status) {
  const std::string payload(status.GetPayload(kPayloadUrl).value_or(absl::Cord()));
  std::vector<Fault> faults;
  for (const absl::string_view line : absl::StrSplit(payload, '\n', absl::SkipEmpty())) {
    const std::pair<absl::string_view, absl::string_view> parts = absl::StrSplit(line, '\t');
    Fault& fault = faults.emplace_back();
    absl::CUnescape(parts.first, &fault.field);
    absl::CUnescape(parts.second, &fault.description);
  }
  return faults;
}

}  // namespace linecover
