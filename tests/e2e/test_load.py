"""Admission, lanes and the limits of numbers. tests/bench/service.py has the times and sizes."""

import math
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import grpc
from google.protobuf.descriptor import FieldDescriptor
from grpc import StatusCode

from harness import (ENDLESS, QUICK, SERVICE, Server, detail_of, details_pb, edge, eventually, pb,
                     read_rows, refusal)

QUEUED = 'linecover_calls_queued{lane="long"}'


def retry_delay_s(error):
    assert error.code() == StatusCode.RESOURCE_EXHAUSTED, error
    return detail_of(error, details_pb.RetryInfo()).retry_delay.ToTimedelta().total_seconds()


def test_long_plans_hold_up_only_each_other(city_file):
    with Server("--threads=1", "--max-queue=1") as server:
        city = server.load(city_file)
        search = server.StreamMission(graph_id=city, options=ENDLESS)
        assert next(search).HasField("progress")
        waiting = server.StreamMission(graph_id=city, options=ENDLESS)
        eventually(lambda: server.metrics()[QUEUED] == 1)
        assert retry_delay_s(refusal(server.PlanMission, graph_id=city, options=ENDLESS)) > 0

        small = server.plan(server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id)
        assert server.export(small.id) and server.ListSteps(plan_id=small.id).steps
        assert server.health()

        # A caller who gives up leaves the queue, and one who cancels a search frees its worker.
        waiting.cancel()
        eventually(lambda: server.metrics()[QUEUED] == 0)
        waiting = server.StreamMission(graph_id=city, options=ENDLESS)
        eventually(lambda: server.metrics()[QUEUED] == 1)
        search.cancel()
        assert next(waiting).HasField("progress")
        assert server.metrics()['linecover_calls_refused_total{reason="queue"}'] == 1


def test_memory_that_is_in_use_is_worth_a_retry_and_memory_that_is_lacking_is_not(city_file):
    with Server() as server:
        search = server.StreamMission(graph_id=server.load(city_file), options=ENDLESS)
        next(search)
        need_mib = math.ceil(server.metrics()["linecover_memory_reserved_bytes"] / 2**20)
    # The server's own 64 MiB, the cache's 16, and room for one and a half searches.
    memory_mib = 80 + need_mib * 3 // 2
    with Server("--threads=2", "--cache-mib=16", f"--memory-mib={memory_mib}") as server:
        city = server.load(city_file)
        search = server.StreamMission(graph_id=city, options=ENDLESS)
        next(search)
        assert retry_delay_s(refusal(server.PlanMission, graph_id=city, options=ENDLESS)) > 0
        search.cancel()
        eventually(lambda: server.metrics()["linecover_memory_reserved_bytes"] == 0)
        assert server.plan(city).regions

        chunks = [{"file_name": "big.csv"}, *[{"content": b"x" * 2**20}] * (2 * need_mib)]
        error = refusal(server.upload, *chunks)
        assert error.code() == StatusCode.RESOURCE_EXHAUSTED and "--memory-mib" in error.details()
        assert "grpc-status-details-bin" not in dict(error.trailing_metadata())


def test_a_request_is_parsed_only_as_far_as_memory_allows_and_never_in_part():
    with Server("--memory-mib=200") as server:
        load = server.channel.unary_unary(f"/{SERVICE}/LoadGraph")
        # 8 MB of empty edges would take over 500 MB once parsed.
        assert "--memory-mib" in refusal(load, b"\x12\x00" * 4_000_000).details()
        assert "is not a linecover.v1.LoadGraphRequest" in refusal(load, b"\xff").details()
        assert refusal(load, bytes(1000), compression=grpc.Compression.Gzip
                       ).code() == StatusCode.UNIMPLEMENTED

        upload = server.channel.stream_unary(f"/{SERVICE}/UploadGraph")
        start = pb.UploadGraphRequest(content=b"id,source,target,length_m\na,1,2,3\n")
        error = refusal(upload, iter([start.SerializeToString(), b"\x0a\x01\xff"]))
        assert error.code() == StatusCode.INVALID_ARGUMENT and not server.ListGraphs().graphs


def test_a_caller_who_stalls_loses_the_memory_of_the_call():
    resume = threading.Event()

    def chunks():
        yield pb.UploadGraphRequest(content=bytes(2**20))
        resume.wait()

    with Server("--stall-timeout=1s") as server:
        error = refusal(server.stub("UploadGraph", "stream_unary"), chunks())
        resume.set()
        assert "--stall-timeout" in error.details()
        eventually(lambda: server.metrics()["linecover_memory_reserved_bytes"] == 0)


def test_200_callers_at_once_get_a_plan_or_a_clean_refusal(town_file):
    with Server("--threads=2", "--max-queue=8") as server, ThreadPoolExecutor(200) as pool:
        town = server.load(town_file)

        def call(seed):
            try:
                plan = server.PlanMission(graph_id=town, options={**QUICK, "seed": seed}).plan
            except grpc.RpcError as error:
                assert retry_delay_s(error) > 0
                return "refused"
            assert server.GetPlan(plan_id=plan.id).plan == plan
            return "planned"

        outcomes = Counter(pool.map(call, range(200)))
        assert outcomes["planned"] >= 10
        assert server.metrics()['linecover_calls_refused_total{reason="queue"}'] == \
            outcomes["refused"]
        eventually(lambda: server.metrics()["linecover_memory_reserved_bytes"] == 0)


def numeric_paths(message, skip):
    """Every number in a message, as a list of fields, but for those within the `skip` fields."""
    for field in message.fields:
        if field.name in skip:
            continue
        if field.type == FieldDescriptor.TYPE_MESSAGE:
            yield from ([field, *rest] for rest in numeric_paths(field.message_type, skip))
        elif field.type in (FieldDescriptor.TYPE_DOUBLE, FieldDescriptor.TYPE_FLOAT,
                            FieldDescriptor.TYPE_INT32, FieldDescriptor.TYPE_INT64):
            yield [field]


def wild_values(field):
    if field.type in (FieldDescriptor.TYPE_DOUBLE, FieldDescriptor.TYPE_FLOAT):
        unlimited = field.name in ("range_m", "payload")
        return [math.nan, -math.inf] + ([] if unlimited else [math.inf, 1e30])
    if (field.containing_type.name, field.name) == ("Due", "priority"):
        return [-1, 0]
    if field.name == "page_size":
        return [-1]
    return [-1, 2**31 - 1 if field.type == FieldDescriptor.TYPE_INT32 else 2**63 - 1]


def test_every_number_refuses_nan_and_wild_values(server):
    graph = {"vertices": [{"id": "1", "position": {}}, {"id": "2", "position": {"x": 0.001}}],
             "edges": [edge("a", 1, 2)]}
    graph_id = server.LoadGraph(**graph).graph.id
    plan_id = server.plan(graph_id).id
    triangle = {"polygons": [{"rings": [{"points": [{"x": -1, "y": -1}, {"x": 1, "y": -1},
                                                    {"y": 1}]}]}]}
    far = {"polygons": [{"rings": [{"points": [{"x": 5}, {"x": 6}, {"x": 5, "y": 1}]}]}]}
    valid = [
        ("LoadGraph", graph, {"options"}),
        ("LoadGraph", {"files": [{"name": "a.csv", "content": b"id,source,target,length_m\n"
                                                              b"a,1,2,3\n"}]},
         {"vertices", "edges"}),
        ("PlanMission", {"graph_id": graph_id, "options": QUICK,
                         "scope": {"cover": triangle, "closed": far}}, set()),
        # The numbers of a step are output only.
        ("ReplanMission", {"plan_id": plan_id, "options": QUICK,
                           "situation": {"teams": [{"team": 1}], "closed": far}}, {"done"}),
        ("AuditPlan", {"plan_id": plan_id, "done_tracks": [{"points": [{}, {"x": 0.001}]}]}, set()),
        ("ListGraphs", {}, set()),
        ("ListSteps", {"plan_id": plan_id}, set()),
        ("ListSkippedEdges", {"plan_id": plan_id}, set()),
        ("ExportPlan", {"plan_id": plan_id, "format": "EXPORT_FORMAT_CSV"}, set())]
    tried = 0
    for method, fields, skip in valid:
        request_type = getattr(pb, f"{method}Request")
        call = server.stub(method, "unary_stream")
        assert list(call(request_type(**fields)))
        for path in numeric_paths(request_type.DESCRIPTOR, skip):
            for value in wild_values(path[-1]):
                request = part = request_type(**fields)
                for field in path[:-1]:
                    part = getattr(part, field.name)
                    if field.label == FieldDescriptor.LABEL_REPEATED:
                        part = part[0] if part else part.add()
                if path[-1].label == FieldDescriptor.LABEL_REPEATED:
                    getattr(part, path[-1].name)[:] = [value, value]
                else:
                    setattr(part, path[-1].name, value)
                assert refusal(call, request).code() == StatusCode.INVALID_ARGUMENT, request
                tried += 1
    assert tried > 250


def test_a_call_that_outgrows_its_estimate_and_the_budget_fails_alone(town_file):
    # Each of 256 x 256 robots takes memory that no estimate counts.
    with Server("--memory-mib=84", "--cache-mib=4", "--threads=2") as server:
        graph_id = server.load(town_file)
        crowd = {"team_count": 256, "robot_count": 256}
        error = refusal(server.plan, graph_id, fleet=crowd)
        assert error.code() == StatusCode.RESOURCE_EXHAUSTED and "outgrew" in error.details()
        job = server.StartMission(graph_id=graph_id, fleet=crowd).status
        assert "outgrew" in server.WaitPlan(plan_id=job.id).status.error.message
        assert server.plan(graph_id, options={"work_budget": 0}).metrics.mission_time_s > 0
        eventually(lambda: server.metrics()["linecover_memory_reserved_bytes"] == 0)


def test_priorities_count_in_the_estimate_of_memory(city_file):
    with Server() as server:
        city = server.load(city_file)
        edge_id = read_rows(city_file)[0]["id"]
        for scope in ({}, {"priorities": [{"edge_ids": [edge_id]}]}):
            plan = server.PlanMission(graph_id=city, scope=scope, options=QUICK).plan
            server.ReplanMission(plan_id=plan.id, options=QUICK)
        plain, plain_rest, ranked, ranked_rest = (
            entry["estimate_mib"] for entry in server.log_entries() if "plan_id" in entry)
        assert ranked > 1.3 * plain and ranked_rest > 1.3 * plain_rest


def test_a_refusal_tells_a_number_from_its_limit(server, town):
    assert refusal(server.plan, town, fleet={"setup_s": 1_000_000.5}).details() == \
        "fleet.setup_s: is 1000000.5; it must be from 0 to 1000000"
