#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

template <typename Request>
absl::StatusOr<Request> ReplanRequest(const Invocation& run) {
  ASSIGN_OR_RETURN(auto request, RequestOnStored<Request>(run));
  *request.mutable_situation() = run.settings.situation;
  *request.mutable_options() = run.settings.request.request.options();
  return request;
}

}  // namespace

absl::Status RunReplan(const Invocation& run) {
  RETURN_IF_ERROR(CheckDetach(run.settings));
  if (run.settings.plans.detach) {
    ASSIGN_OR_RETURN(const auto job, ReplanRequest<v1::StartReplanRequest>(run));
    return DeliverStatus(run.connection.client().StartReplan(run.settings.plans.Tagged(job)), run);
  }
  ASSIGN_OR_RETURN(const auto request, ReplanRequest<v1::ReplanMissionRequest>(run));
  return PlanAndDeliver(&Client::ReplanMission, request, run);
}

}  // namespace linecover::cli
