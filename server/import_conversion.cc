#include "server/import_conversion.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "server/text.h"

namespace linecover {
namespace {

void CopyLines(const std::vector<std::string>& lines,
               google::protobuf::RepeatedPtrField<std::string>& out) {
  constexpr size_t kMaxLines = 200;
  for (size_t i = 0; i < lines.size() && i < kMaxLines; ++i) out.Add(CleanText(lines[i]));
  if (lines.size() > kMaxLines) out.Add(absl::StrCat("and ", lines.size() - kMaxLines, " more"));
}

}  // namespace

ImportOptions FromProto(const v1::ImportOptions& options, std::vector<Fault>& faults) {
  ImportOptions out;
  switch (options.profile()) {
    case v1::OSM_PROFILE_UNSPECIFIED:
    case v1::OSM_PROFILE_DRIVE:
      break;
    case v1::OSM_PROFILE_CYCLE:
      out.profile = OsmProfile::kCycle;
      break;
    case v1::OSM_PROFILE_WALK:
      out.profile = OsmProfile::kWalk;
      break;
    default:
      faults.push_back({"options.profile", absl::StrCat("unknown value ", options.profile())});
  }
  out.highway_classes.assign(options.highway_classes().begin(), options.highway_classes().end());
  return out;
}

v1::LoadReport ToProto(const ImportReport& report) {
  v1::LoadReport out;
  out.set_format(report.format);
  CopyLines(report.notes, *out.mutable_notes());
  CopyLines(report.warnings, *out.mutable_warnings());
  return out;
}

}  // namespace linecover
