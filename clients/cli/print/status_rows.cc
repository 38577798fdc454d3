#include "clients/cli/print/status_rows.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "clients/cli/flags/plan_flags.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {
namespace {

std::string Moment(const google::protobuf::Timestamp& time) {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::FromUnixSeconds(time.seconds()),
                          absl::UTCTimeZone());
}

}  // namespace

std::string Describe(const v1::PlanStatus& status) {
  std::string text = StateName(status.state());
  if (status.cancel_requested() && !status.done()) text += ", being cancelled";
  if (status.stage() == v1::STAGE_COMPLETE)
    absl::StrAppend(&text, status.done() ? ", " : ", so far ",
                    Duration(status.best().mission_time_s()));
  if (status.has_error()) absl::StrAppend(&text, ": ", Printable(status.error().message()));
  return text;
}

std::string PlanLine(const v1::PlanStatus& status) {
  std::string line = absl::StrCat(Printable(status.id()), "  ", Moment(status.create_time()), "  ",
                                  Describe(status));
  for (const auto& [key, value] :
       std::map<std::string, std::string>(status.labels().begin(), status.labels().end()))
    absl::StrAppend(&line, "  ", Printable(key), "=", Printable(value));
  return line + "\n";
}

std::string StatusRows(const v1::PlanStatus& status) {
  return Row("Plan id", Printable(status.id())) + Row("State", Describe(status)) +
         (status.done() ? Row("Expires", Moment(status.expire_time())) : "");
}

}  // namespace linecover::cli
