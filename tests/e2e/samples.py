"""Graphs and plans that between them use all that the store has to keep."""

from harness import QUICK, edge, vertex

ROOM = "type octile\nheight 7\nwidth 9\nmap\n" + "".join(
    row + "\n" for row in ["@" * 9, *["@.......@"] * 2, "@..@@@..@", *["@.......@"] * 2, "@" * 9])
BENCHMARK = """NOMBRE : tiny
VERTICES : 3
ARISTAS_REQ : 2
ARISTAS_NOREQ : 1
VEHICULOS : 2
CAPACIDAD : 5
LISTA_ARISTAS_REQ :
( 1, 2) coste 3 demanda 4
( 2, 3) coste 5 demanda 2
LISTA_ARISTAS_NOREQ :
( 1, 3) coste 7
DEPOSITO : 2
"""


def make_samples(server):
    """Returns the ids of the graphs and of the plans."""
    places = [(0, 0), (0.01, 0), (0.01, 0.01), (0, 0.01), (0.5, 0.5), (0.5, 0.51)]
    streets = server.LoadGraph(
        vertices=[{"id": str(i), "position": {"x": x, "y": y}} for i, (x, y) in enumerate(places)],
        edges=[edge("é,\"a\"", 0, 1, 1111.001, road_class="main", shape=[{"x": 0.005, "y": 0.001}]),
               edge("b", 1, 2, 1200, oneway=True, transport="ACCESS_BOTH", demand=1.5),
               edge("c", 2, 3, 1300, forward={"cover_time": 2}, backward={"travel_energy": 0.5}),
               edge("d", 3, 0, 1400, required=False, transport="ACCESS_BACKWARD"),
               edge("loop", 2, 2, 0, transport="ACCESS_CLOSED"),
               edge("island", 4, 5, 1000)]).graph.id
    line = server.LoadGraph(
        frame="FRAME_PLANAR", edges=[edge("span", 0, 1, 9000)],
        vertices=[{"id": "0", "position": {}}, {"id": "1", "position": {"x": 9000}}]).graph.id
    room, benchmark = (server.upload({"file_name": name, "content": text.encode()}).graph.id
                       for name, text in (("room.map", ROOM), ("tiny.dat", BENCHMARK)))
    mission = server.plan(
        streets, fleet={"robot_count": 2, "payload": 9, "setup_s": 5, "base": vertex(0),
                        "teams": [{"speed_mps": 3}, {"finish": vertex(2)}]},
        scope={"closed": {"edge_ids": ["loop"]}}, depots={"candidates": [vertex(1), vertex(3)]})
    regions = server.PartitionGraph(graph_id=streets, options=QUICK).plan
    plans = [mission, regions, server.PlanTours(plan_id=regions.id).plan,
             server.ReplanMission(plan_id=mission.id, options=QUICK,
                                  situation={"done": [{"edge_id": "b"}]}).plan,
             server.plan(line, fleet={"range_m": 4000, "travel": "TRAVEL_STRAIGHT",
                                      "transport_travel": "TRAVEL_STRAIGHT"}),
             server.plan(room), server.plan(benchmark)]
    return [streets, line, room, benchmark], [plan.id for plan in plans]
