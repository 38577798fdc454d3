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
# Three named streets meet at node 1, with no left turn from the first into the second.
JUNCTION = """<osm version="0.6">
<node id="1" lat="0" lon="0"/><node id="2" lat="-0.004" lon="0"/>
<node id="3" lat="0" lon="-0.004"/><node id="4" lat="0.004" lon="0"/>
<way id="1"><nd ref="2"/><nd ref="1"/><tag k="highway" v="primary"/><tag k="name" v="Søndre"/></way>
<way id="2"><nd ref="1"/><nd ref="3"/><tag k="highway" v="residential"/>
<tag k="name" v="West"/></way>
<way id="3"><nd ref="1"/><nd ref="4"/><tag k="highway" v="residential"/>
<tag k="name" v="North"/></way>
<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="1" role="via"/>
<member type="way" ref="2" role="to"/><tag k="type" v="restriction"/>
<tag k="restriction" v="no_left_turn"/></relation>
</osm>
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
    junction = server.upload({"file_name": "junction.osm", "content": JUNCTION.encode()}).graph.id
    days = server.plan(
        junction, request_id="days", labels={"crew": "north"},
        fleet={"team_count": 1, "robot_count": 1, "shift_s": 700, "drop_and_collect": True,
               "recharge_s": 10, "start_time": "2027-03-27T06:00[Europe/Copenhagen]"},
        scope={"priorities": [{"road_classes": ["primary"]}]})
    plans += [days, server.ReplanMission(plan_id=days.id, options=QUICK,
                                         situation={"elapsed_s": 100}).plan]
    return [streets, line, room, benchmark, junction], [plan.id for plan in plans]
