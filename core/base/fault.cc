#include "core/base/fault.h"

#include <cmath>

#include "absl/strings/cord.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"

namespace linecover {
namespace {

// The payload has a line for each fault: its field and description, escaped, around a tab.
constexpr char kPayloadUrl[] = "linecover/faults";

std::string Exactly(double number) {
  const std::string brief = absl::StrFormat("%.15g", number);
  double read = 0;
  return absl::SimpleAtod(brief, &read) && read == number ? brief
                                                          : absl::StrFormat("%.17g", number);
}

}  // namespace

std::string OutOfRange(double value, double low, double high) {
  // A value that was a float has digits that its user never wrote.
  const std::string brief = absl::StrFormat("%g", value);
  const bool clear = std::abs(value) < 1e6 && brief != absl::StrFormat("%g", low) &&
                     brief != absl::StrFormat("%g", high);
  return absl::StrCat("is ", clear ? brief : Exactly(value), "; it must be ",
                      std::isinf(high) ? absl::StrFormat("at least %.15g", low)
                                       : absl::StrFormat("from %.15g to %.15g", low, high));
}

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
