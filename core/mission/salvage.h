#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/model/mission.h"
#include "core/model/plan.h"

namespace linecover {

// The vertices that must be sites for the tours of `old` to carry over to a new problem.
std::vector<VertexId> SalvageVertices(const Plan& old);

// A valid mission for `problem` that keeps all it can of `old`: the same teams make the same stops,
// with the same tours less what needs no covering any more. Stops that nothing has touched come
// back frozen. Tasks that their old stop or robot cannot serve get new stops.
absl::StatusOr<Mission> Salvage(const Problem& problem, const Plan& old, const Context& context);

}  // namespace linecover
