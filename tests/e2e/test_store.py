"""What is stored lasts, is the same on every replica, and goes when it should."""

from concurrent.futures import ThreadPoolExecutor

from grpc import StatusCode

from harness import QUICK, Server, edge, eventually, failure_to_start, refusal
from postgres import PASSWORD
from samples import make_samples
from stores import DirectoryStore


def everything(server, graph_ids, plan_ids):
    return (
        [server.GetGraph(graph_id=graph_id) for graph_id in graph_ids],
        [list(server.ExportGraph(graph_id=graph_id, format="EXPORT_FORMAT_CSV"))
         for graph_id in graph_ids],
        [server.GetPlan(plan_id=plan_id, view="PLAN_VIEW_FULL") for plan_id in plan_ids],
        [server.export(plan_id, "EXPORT_FORMAT_HTML") for plan_id in plan_ids])


def test_graphs_and_plans_come_back_as_they_were(store):
    with Server("--store", store.location) as server:
        graph_ids, plan_ids = make_samples(server)
        before = everything(server, graph_ids, plan_ids)
        fresh = [server.plan(graph_id).regions for graph_id in graph_ids]
        server.kill()
    assert len(store.ids("network")) == len(graph_ids) + 1  # The drones' line was cut.
    with Server("--store", store.location) as server:
        assert everything(server, graph_ids, plan_ids) == before
        assert [server.plan(graph_id).regions for graph_id in graph_ids] == fresh
        first = server.ListGraphs(page_size=3)
        rest = server.ListGraphs(page_token=first.next_page_token)
        assert [graph.id for graph in (*first.graphs, *rest.graphs)] == sorted(graph_ids)


def test_three_replicas_that_start_together_serve_each_others_ids(store, town_file):
    with ThreadPoolExecutor() as pool:
        replicas = list(pool.map(lambda _: Server("--store", store.location), range(3)))
    with replicas[0] as one, replicas[1] as two, replicas[2] as three:
        graph_id = one.load(town_file)
        plan = two.plan(graph_id)
        steps = three.export(plan.id, "EXPORT_FORMAT_CSV")
        assert steps == two.export(plan.id, "EXPORT_FORMAT_CSV") and b",cover" in steps

        # Each has the graph in its cache by now.
        three.DeleteGraph(graph_id=graph_id)
        for replica in replicas:
            assert refusal(replica.PlanMission, graph_id=graph_id).code() == StatusCode.NOT_FOUND
            assert replica.ReplanMission(plan_id=plan.id, options=QUICK).plan.regions
        one.DeletePlan(plan_id=plan.id)
        for replica in replicas:
            assert refusal(replica.ListSteps, plan_id=plan.id).code() == StatusCode.NOT_FOUND


def test_plans_expire_and_a_deleted_graph_lasts_only_as_long_as_its_plans(store):
    with Server("--store", store.location) as server:
        needed, unused, live = (server.LoadGraph(edges=[edge(name, 1, 2)]).graph.id
                                for name in "abc")
        lasting = server.plan(needed)
        assert lasting.expire_time.seconds - lasting.create_time.seconds == 7 * 24 * 3600
    with Server("--store", store.location, "--plan-ttl=1s") as server:
        brief = server.plan(unused)
        for graph_id in (needed, unused):
            server.DeleteGraph(graph_id=graph_id)
        eventually(lambda: store.ids("network") == {needed, live})
        assert store.ids("plan") == {lasting.id}
        assert "expired" in refusal(server.GetPlan, plan_id=brief.id).details()
        assert server.GetPlan(plan_id=lasting.id, view="PLAN_VIEW_FULL").plan == lasting


def test_a_search_keeps_its_graph_although_that_is_deleted_and_swept(store, city_file):
    with Server("--store", store.location) as server, \
            Server("--store", store.location, "--plan-ttl=1s") as sweeper:
        graph_id = server.load(city_file)
        search = server.StreamMission(graph_id=graph_id, options={"time_limit_s": 3600})
        next(search)
        sweeper.DeleteGraph(graph_id=graph_id)
        eventually(lambda: not store.ids("network"))
        server.process.terminate()
        assert sweeper.ListSteps(plan_id=list(search)[-1].plan.id).steps


def test_a_preloaded_graph_goes_by_its_name_on_every_replica(store, town_file, tmp_path):
    (tmp_path / "room.pgm").write_text("P2 40 5 255\n" + "0 " * 40 + "254 " * 120 + "0 " * 40)
    (tmp_path / "room.yaml").write_text("image: room.pgm\nresolution: 1\norigin: [0, 0, 0]\n")
    with Server("--store", store.location, "--preload", f"my-town={town_file}",
                f"--preload=room={tmp_path}/room.yaml", f"--preload=room={tmp_path}/room.pgm",
                f"--preload=Alias.2={town_file}") as first, \
            Server("--store", store.location) as other:
        assert first.metrics()['linecover_store_operation_seconds_count{operation="list"}'] == 0
        graph = other.GetGraph(graph_id="my-town").graph
        assert graph.names == ["Alias.2", "my-town"]
        assert other.plan("Alias.2").graph_id == graph.id == other.load(town_file)
        assert other.upload({"file_name": town_file.name,
                             "content": town_file.read_bytes()}).graph == graph
        other.DeleteGraph(graph_id="my-town")
        assert [list(graph.names) for graph in other.ListGraphs().graphs] == [["room"]]
        assert store.ids("name") == {"room"}
        for bad in ("my-town", "../format", "../names/room", "'; DROP TABLE x; --", "\0"):
            for call in (other.GetGraph, other.DeleteGraph):
                assert refusal(call, graph_id=bad).code() == StatusCode.NOT_FOUND
            assert refusal(other.DeletePlan, plan_id=bad).code() == StatusCode.NOT_FOUND


def test_a_graph_is_read_once_however_many_ask_and_the_cache_keeps_its_budget(tmp_path, city_file):
    with Server("--store", tmp_path) as server:
        graph_id = server.load(city_file)
    with Server("--store", tmp_path, "--threads=8", "--cache-mib=8") as server, \
            ThreadPoolExecutor(16) as pool:
        plans = list(pool.map(lambda _: server.PlanMission(
            graph_id=graph_id, options={"method": "METHOD_BGP_BUP"}).plan, range(24)))
        metrics = server.metrics()
        assert metrics['linecover_cache_misses_total{kind="graph"}'] == 1
        assert metrics["linecover_cache_evictions_total"] > 0
        assert 0 < metrics["linecover_cache_bytes"] <= 8 << 20
        assert [server.GetPlan(plan_id=plan.id).plan for plan in plans] == plans


def test_a_call_reads_the_label_of_its_plan_at_most_twice(tmp_path):
    with Server("--store", tmp_path) as server:
        graph_id = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
        plan_ids = [server.plan(graph_id).id for _ in range(3)]
    with Server("--store", tmp_path) as server:
        def peeks():
            return server.metrics()['linecover_store_operation_seconds_count{operation="peek"}']

        calls = [server.export, lambda plan_id: server.ListSteps(plan_id=plan_id),
                 lambda plan_id: server.ReplanMission(plan_id=plan_id, options=QUICK)]
        for call, plan_id in zip(calls, plan_ids):
            for _ in ("from the store", "from the cache"):
                before = peeks()
                call(plan_id)
                assert 1 <= peeks() - before <= 2


def test_a_corrupt_plan_is_named_in_the_log_and_holds_up_no_sweep(tmp_path):
    store = DirectoryStore(tmp_path)
    with Server("--store", store.location) as server:
        graph_id = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
        corrupt = {server.plan(graph_id).id for _ in range(2)}
        for plan_id in corrupt:
            store.write("plan", plan_id, b"rubbish")
        server.DeleteGraph(graph_id=graph_id)
    with Server("--store", store.location, "--plan-ttl=1s") as server:
        def named():
            errors = "".join(entry["error"] for entry in server.log_entries()
                             if entry["message"] == "sweeping the store failed")
            return {plan_id for plan_id in corrupt if plan_id in errors}

        eventually(lambda: not store.ids("network"))
        while corrupt:
            eventually(named)
            plan_id = named().pop()
            server.DeletePlan(plan_id=plan_id)
            corrupt.remove(plan_id)


def test_names_are_read_again_only_after_one_has_changed(store, town_file):
    def lists():
        return server.metrics()['linecover_store_operation_seconds_count{operation="list"}']

    with Server("--store", store.location, f"--preload=one={town_file}") as server:
        for _ in range(3):
            assert server.GetGraph(graph_id="one").graph.names == ["one"]
        assert lists() == 1
        with Server("--store", store.location, f"--preload=two={town_file}"):
            assert server.GetGraph(graph_id="one").graph.names == ["one", "two"]


def test_a_role_that_may_not_make_tables_is_told_which_grant_it_needs(postgres):
    owner = postgres.new_database()
    postgres.sql(owner, f"CREATE ROLE \"line cover\" LOGIN PASSWORD '{PASSWORD}'")
    url = owner.replace("//linecover:", "//line%20cover:")
    grant = failure_to_start("--store", url).partition("run: ")[2]
    assert grant == 'GRANT USAGE, CREATE ON SCHEMA public TO "line cover"\n'
    postgres.sql(owner, grant)
    with Server("--store", url) as server:
        assert not server.ListGraphs().graphs
