"""What one tenant can see of another, and what it can take from it."""

from concurrent.futures import ThreadPoolExecutor

import grpc
from google.protobuf import descriptor_pb2
from grpc import StatusCode

from harness import ENDLESS, SERVICE, Server, callers, edge, eventually, pb, refusal, state_pb
from maps import load, named_map

EDGES = [edge("a", 1, 2), edge("b", 2, 3)]


def field(message, number):
    """The first length-delimited field of that number."""
    while True:
        key, size, shift, at = message[0], 0, 0, 1
        while True:
            size |= (message[at] & 127) << shift
            shift, at = shift + 7, at + 1
            if message[at - 1] < 128:
                break
        if key >> 3 == number:
            return message[at:at + size]
        message = message[at + size:]


def reflected_methods(server):
    ask = server.channel.stream_stream("/grpc.reflection.v1.ServerReflection/ServerReflectionInfo")
    (reply,) = ask(iter([bytes([4 << 3 | 2, len(SERVICE)]) + SERVICE.encode()]))
    (service,) = descriptor_pb2.FileDescriptorProto.FromString(field(field(reply, 4), 1)).service
    return service.method


def outcome(caller, method, graph_id, plan_id):
    """What a call that names these gets, without their ids."""
    known = getattr(pb, f"{method.name}Request").DESCRIPTOR.fields_by_name
    fields = {"plan_id": plan_id} if "plan_id" in known else {"graph_id": graph_id}
    fields |= {"format": "EXPORT_FORMAT_CSV", "request_id": "order 17", "timeout_s": 0}
    if method.name == "AuditPlan":
        fields["done_tracks"] = [{"points": [{"x": 0, "y": 0}, {"x": 0.001, "y": 0}]}]
    try:
        call = caller.upload if method.client_streaming else getattr(caller, method.name)
        reply = call(**{key: value for key, value in fields.items() if key in known})
        code, text = StatusCode.OK, str(list(reply) if method.server_streaming else reply)
    except grpc.RpcError as error:
        code, text = error.code(), error.details()
    return code, text.replace(graph_id, "GRAPH").replace(plan_id, "PLAN")


def test_no_rpc_shows_or_changes_another_tenants_data_and_a_reader_changes_nothing(
        store, tokens, town_file, city_file):
    with Server("--store", store.location, tokens, f"--preload=north/town={town_file}") as server:
        north, viewer, *strangers = callers(server, "north", "viewer", "south", "old")
        methods = reflected_methods(server)
        assert len(methods) > 25
        graph_id = load(north, "street.csv", named_map("Ash"))
        plan_id = north.plan(graph_id, request_id="order 17").id
        job_id = north.StartMission(graph_id=north.load(city_file), options=ENDLESS).status.id
        eventually(lambda: north.GetPlanStatus(plan_id=job_id).status.has_plan)

        def holdings():
            return (north.ListGraphs(), north.GetPlan(plan_id=plan_id),
                    [(plan.id, plan.state, plan.cancel_requested, plan.expire_time)
                     for plan in north.ListPlans().plans])

        before = holdings()
        for method in methods:
            for stranger in strangers:
                for real, unknown in [((graph_id, plan_id), ("g-" + "0" * 32, "p-" + "0" * 32)),
                                      (("town", job_id), ("nowhere", "p-" + "0" * 32))]:
                    assert outcome(stranger, method, *real) == outcome(stranger, method, *unknown)
                    assert "p-" not in outcome(stranger, method, *real)[1], method.name
            reads = method.options.idempotency_level == method.options.NO_SIDE_EFFECTS
            assert outcome(viewer, method, graph_id, plan_id)[0] == (
                StatusCode.OK if reads else StatusCode.PERMISSION_DENIED), method.name
        # The same bytes and request id give each its own.
        for stranger in strangers:
            assert load(stranger, "street.csv", named_map("Ash")) == graph_id
            assert stranger.plan(graph_id, request_id="order 17").id != plan_id
            stranger.DeleteGraph(graph_id=graph_id)
        assert holdings() == before
        assert ("dispatch", "north") in {(entry.get("caller"), entry.get("tenant"))
                                         for entry in server.log_entries()}
        assert "s3cret" not in server.read_log()


def test_a_tenants_job_starts_next_although_another_has_queued_a_hundred(store, tokens, city_file):
    with Server("--store", store.location, tokens, "--threads=1") as server:
        north, south = callers(server, "north", "south")
        first = north.StartMission(graph_id=north.load(city_file), options=ENDLESS).status.id
        graph_id = north.LoadGraph(edges=EDGES).graph.id
        queued = [north.StartMission(graph_id=graph_id).status.id for _ in range(100)]
        own = south.StartMission(graph_id=south.LoadGraph(edges=EDGES).graph.id).status.id
        eventually(lambda: server.metrics()['linecover_queue_jobs{state="waiting"}'] == 101)
        north.CancelPlan(plan_id=first)
        starts = [caller.WaitPlan(plan_id=plan_id).status.start_time.ToMicroseconds()
                  for caller, plan_id in [(south, own), *((north, each) for each in queued)]]
        assert starts == sorted(starts)


def test_an_endless_job_makes_way_for_a_tenant_that_has_waited(tokens, city_file):
    with Server(tokens, "--threads=1", "--job-lease=1s") as server:
        north, south = callers(server, "north", "south")
        endless = north.StartMission(graph_id=north.load(city_file), options=ENDLESS).status.id
        own = south.StartMission(graph_id=south.LoadGraph(edges=EDGES).graph.id).status.id
        assert south.WaitPlan(plan_id=own).status.state == state_pb.PLAN_STATE_SUCCEEDED
        eventually(lambda: north.GetPlanStatus(plan_id=endless).status.attempt_count == 2)


def test_a_tenant_that_fills_a_lane_keeps_no_other_out(tokens, city_file):
    with Server(tokens, "--threads=1", "--max-queue=2") as server, ThreadPoolExecutor(1) as pool:
        def queued(count):
            eventually(lambda: server.metrics()['linecover_calls_queued{lane="long"}'] == count)

        north, south = callers(server, "north", "south")
        request = {"graph_id": north.load(city_file), "options": ENDLESS}
        searches = [north.StreamMission(**request)]
        next(searches[0])
        searches += [north.StreamMission(**request) for _ in range(2)]
        queued(2)
        assert refusal(north.PlanMission, **request).code() == StatusCode.RESOURCE_EXHAUSTED
        own = pool.submit(south.PlanMission, graph_id=south.LoadGraph(edges=EDGES).graph.id,
                          options=ENDLESS)
        queued(3)
        searches[0].cancel()
        assert own.result().plan.id
        for search in searches:
            search.cancel()
