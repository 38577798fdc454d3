#include "clients/cli/flags/plan_flags.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "absl/time/clock.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/print/text.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

Flag LabelFlag(const char* help, PlanSettings& settings) {
  return {"--label", "KEY=VALUE", help,
          [&settings](const std::string& text) {
            const size_t equals = text.find('=');
            if (equals == std::string::npos || !IsUtf8(text)) return NotA(text, "KEY=VALUE");
            if (settings.filter.mutable_labels()
                    ->insert({text.substr(0, equals), text.substr(equals + 1)})
                    .second)
              return absl::OkStatus();
            return NotA(text, "the only value of its key");
          },
          true};
}

Flag IdFlag(const char* name, const char* value_name, const char* help, std::string& target) {
  return {name, value_name, help, [&target](const std::string& text) {
            target = text;
            return !text.empty() && std::ranges::all_of(text, absl::ascii_isprint)
                       ? absl::OkStatus()
                       : NotA(text, "printable ASCII");
          }};
}

absl::Status SetMoment(const std::string& text, google::protobuf::Timestamp& moment) {
  using google::protobuf::util::TimeUtil;
  if (TimeUtil::FromString(text, &moment)) return absl::OkStatus();
  const absl::StatusOr<double> ago_s = ParsePositiveDuration(text);
  if (!ago_s.ok())
    return NotA(text, "a time such as 2027-01-04T06:00:00+01:00, or how long ago, such as 2h");
  moment = TimeUtil::MicrosecondsToTimestamp(
      absl::ToUnixMicros(std::max(absl::UnixEpoch(), absl::Now() - absl::Seconds(*ago_s))));
  return absl::OkStatus();
}

}  // namespace

std::string StateName(v1::PlanState state) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::PlanState_Name(state), "PLAN_STATE_"));
}

Flags TagFlags(PlanSettings& settings, bool may_detach) {
  Flags flags = {IdFlag("--request-id", "ID", "The same command with it gives the same plan",
                        settings.request_id),
                 LabelFlag("To find the plan by; repeatable", settings)};
  if (may_detach)
    flags.insert(flags.begin(),
                 Switch("--detach", "Queue it, print its id and do not wait", settings.detach));
  return flags;
}

Flags FilterFlags(PlanSettings& settings) {
  v1::ListPlansRequest& filter = settings.filter;
  return {
      LabelFlag("That they must have; repeatable", settings),
      IdFlag("--graph", "GRAPH", "A graph's id or name", *filter.mutable_graph_id()),
      IdFlag("--parent", "PLAN", "The plan that they came from", *filter.mutable_parent_plan_id()),
      {"--state", "STATE", "queued, running, succeeded, failed or cancelled",
       [&filter](const std::string& text) {
         v1::PlanState state = v1::PLAN_STATE_UNSPECIFIED;
         v1::PlanState_Parse("PLAN_STATE_" + absl::AsciiStrToUpper(text), &state);
         filter.set_state(state);
         return state != v1::PLAN_STATE_UNSPECIFIED
                    ? absl::OkStatus()
                    : NotA(text, "queued, running, succeeded, failed or cancelled");
       }},
      {"--since", "TIME", "Made then or later: a time, or how long ago",
       [&filter](const std::string& text) {
         return SetMoment(text, *filter.mutable_created_from());
       }},
      {"--before", "TIME", "Made before then",
       [&filter](const std::string& text) {
         return SetMoment(text, *filter.mutable_created_before());
       }},
      {"--limit", "N", "Only so many of the newest (default: all)",
       [&settings](const std::string& text) -> absl::Status {
         ASSIGN_OR_RETURN(settings.limit, ParseCount(text));
         return absl::OkStatus();
       }}};
}

Flag TtlFlag(PlanSettings& settings) {
  return {"--ttl", "TIME", "How long from now (default: the server's --plan-ttl)",
          [&settings](const std::string& text) -> absl::Status {
            ASSIGN_OR_RETURN(settings.ttl_s, ParsePositiveDuration(text));
            return absl::OkStatus();
          }};
}

}  // namespace linecover::cli
