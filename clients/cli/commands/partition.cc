#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunPartition(const Invocation& run) {
  ASSIGN_OR_RETURN(const v1::PlanMissionRequest mission, RequestOnMap(run));
  return PlanAndDeliver(&Client::PartitionGraph, WithRequestOf<v1::PartitionGraphRequest>(mission),
                        run);
}

}  // namespace linecover::cli
