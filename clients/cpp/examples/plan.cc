// Plans a map on a running linecoverd: client_example HOST:PORT MAP OUT.csv

#include <iostream>

#include <linecover/client.h>

namespace v1 = linecover::v1;

absl::Status Plan(const char* address, const char* map_path, const char* out_path) {
  const auto client = linecover::Client::Create({.address = address});
  if (!client.ok()) return client.status();
  const auto map = linecover::ReadForUpload(map_path);
  if (!map.ok()) return map.status();
  const auto loaded = client->UploadGraph({*map});
  if (!loaded.ok()) return loaded.status();

  v1::StreamMissionRequest mission;
  mission.set_graph_id(loaded->graph().id());
  mission.mutable_fleet()->set_robot_count(3);
  mission.mutable_options()->set_time_limit_s(0.5);
  const auto show = [](const v1::Progress& progress) {
    std::cout << "best so far: " << progress.mission_time_s() << " s\n";
  };
  const auto plan = client->StreamMission(mission, {.on_progress = show});
  if (!plan.ok()) return plan.status();

  v1::ListStepsRequest steps;
  steps.set_plan_id(plan->id());
  int covered = 0;
  absl::Status listed = client->ListSteps(steps, [&](const v1::Step& step) {
    if (step.action() == v1::ACTION_COVER) ++covered;
    return absl::OkStatus();
  });
  if (!listed.ok()) return listed;
  std::cout << plan->id() << " covers " << covered << " edges in "
            << plan->metrics().mission_time_s() << " s\n";

  v1::ExportPlanRequest table;
  table.set_plan_id(plan->id());
  table.set_format(v1::EXPORT_FORMAT_CSV);
  const auto bytes = client->ExportPlan(table);
  return bytes.ok() ? linecover::SaveExport(out_path, *bytes) : bytes.status();
}

int main(int argc, char** argv) {
  const absl::Status status = argc == 4 ? Plan(argv[1], argv[2], argv[3])
                                        : absl::InvalidArgumentError("give HOST:PORT MAP OUT.csv");
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
