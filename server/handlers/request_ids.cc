#include "server/handlers/request_ids.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>

#include <algorithm>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/convert/clean_text.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

constexpr size_t kMaxRequestIdBytes = 128;
constexpr size_t kMaxLabels = 32;
constexpr size_t kMaxLabelKeyBytes = 63;
constexpr size_t kMaxLabelValueBytes = 256;

// Of all that decides the plan. PlanMission and StreamMission count as one.
std::string DigestOf(const google::protobuf::Message& request) {
  const std::unique_ptr<google::protobuf::Message> copy(request.New());
  copy->CopyFrom(request);
  for (const char* name : {"request_id", "view", "keep_best_on_cancel"}) {
    if (const auto* field = copy->GetDescriptor()->FindFieldByName(name))
      copy->GetReflection()->ClearField(copy.get(), field);
  }
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream stream(&bytes);
    google::protobuf::io::CodedOutputStream coded(&stream);
    coded.SetSerializationDeterministic(true);
    copy->SerializeToCodedStream(&coded);
  }
  const auto* type = request.GetDescriptor();
  if (type == v1::StreamMissionRequest::descriptor()) type = v1::PlanMissionRequest::descriptor();
  return Sha256().Add(type->name() + "\n").Add(bytes).Finish();
}

}  // namespace

void CheckLabels(const Labels& labels, std::vector<Fault>& faults) {
  if (labels.size() > kMaxLabels) {
    faults.push_back({"labels", absl::StrCat("there are ", labels.size(), ", and at most ",
                                             kMaxLabels, " are allowed")});
    return;
  }
  const auto fits_key = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '_' || c == '-' || c == '/';
  };
  for (const auto& [key, value] : labels) {
    const std::string quoted = absl::StrCat("\"", CleanText(key, 80), "\"");
    if (key.empty() || key.size() > kMaxLabelKeyBytes || !std::ranges::all_of(key, fits_key)) {
      faults.push_back(
          {"labels", absl::StrCat("the key ", quoted, " must have 1 to ", kMaxLabelKeyBytes,
                                  " letters, digits, '.', '_', '-' and '/'")});
    } else if (value.size() > kMaxLabelValueBytes ||
               std::ranges::any_of(value, absl::ascii_iscntrl)) {
      faults.push_back(
          {"labels", absl::StrCat("the value of ", quoted, " must have up to ", kMaxLabelValueBytes,
                                  " bytes, and no control character")});
    }
  }
}

absl::Status Identify(const google::protobuf::Message& request, const std::string& request_id,
                      const Labels& labels, Call& call) {
  std::vector<Fault> faults;
  CheckLabels(labels, faults);
  if (request_id.size() > kMaxRequestIdBytes ||
      !std::ranges::all_of(request_id, absl::ascii_isprint)) {
    faults.push_back({"request_id", absl::StrCat("must have up to ", kMaxRequestIdBytes,
                                                 " printable ASCII characters")});
  }
  RETURN_IF_ERROR(ToStatus(faults));
  call.origin.labels = {labels.begin(), labels.end()};
  if (request_id.empty()) return absl::OkStatus();

  call.plan_id = PlanIdFor(call.store.tenant(), request_id);
  if (call.origin.request_digest.empty()) call.origin.request_digest = DigestOf(request);
  ASSIGN_OR_RETURN(const std::optional<PlanEntry> entry, call.store.FindEntry(call.plan_id));
  call.made_before = entry && (entry->status().done() || IsInLine(*entry));
  if (!entry) return absl::OkStatus();
  RETURN_IF_ERROR(CheckSameRequest(entry->request_digest(), call));
  return !call.made_before && IsLeased(*entry) ? NotYet() : absl::OkStatus();
}

absl::Status CheckSameRequest(const std::string& digest, const Call& call) {
  if (digest == call.origin.request_digest) return absl::OkStatus();
  return absl::AlreadyExistsError(
      absl::StrCat("request_id: was used for another request, whose plan is \"", call.plan_id,
                   "\"; a new request needs a new id"));
}

absl::StatusOr<PlanEntry> Recall(const Call& call) {
  return call.store.ChangeEntry(call.plan_id, [&](PlanEntry& entry) -> absl::StatusOr<Verdict> {
    if (!Exists(entry)) return NotYet();
    RETURN_IF_ERROR(CheckSameRequest(entry.request_digest(), call));
    return Verdict::kWrite;
  });
}

}  // namespace linecover
