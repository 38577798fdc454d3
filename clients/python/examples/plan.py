"""Plans a map on a running linecoverd: python3 plan.py HOST:PORT MAP OUT"""

import sys

import linecover
from linecover import v1


def show(progress: v1.Progress) -> None:
    print(f"best so far: {progress.mission_time_s:.0f} s")


address, map_path, out_path = sys.argv[1:]
try:
    with linecover.Client(address) as client:
        graph = client.upload_graph(map_path).graph
        plan = client.plan_mission(graph.id, fleet=v1.Fleet(team_count=2, robot_count=3),
                                   options=v1.PlanOptions(time_limit_s=0.5), on_progress=show)
        covered = sum(step.action == v1.ACTION_COVER for step in client.list_steps(plan.id))
        client.save_plan(plan.id, out_path)
except linecover.Error as error:
    sys.exit(str(error))
print(f"{plan.id} covers {covered} edges in {plan.metrics.mission_time_s:.0f} s")
