"""Three replicas on one PostgreSQL, killed and restarted under load."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from harness import QUICK, Server, eventually
from postgres import free_port
from stores import PostgresStore

import linecover  # Only after harness, which puts it on the path.
from linecover import v1


def test_no_call_of_a_retrying_client_fails(postgres, town_file):
    store = PostgresStore(postgres)
    addresses = [f"127.0.0.1:{free_port()}" for _ in range(3)]
    done = threading.Event()

    def work(client):
        for _ in range(5000):
            graph = client.upload_graph(town_file).graph
            plan = client.plan_mission(graph.id, options=v1.PlanOptions(**QUICK))
            assert b",cover," in client.export_plan(plan.id, v1.EXPORT_FORMAT_CSV)
            assert client.get_plan(plan.id) == plan
            client.delete_plan(plan.id)
            if done.is_set():
                return

    def start(address):
        return stack.enter_context(Server("--store", store.location, "--listen", address))

    def await_load(replica):
        eventually(lambda: replica.read_log().count('"code":"OK"') >= 10
                   or any(worker.done() for worker in workers))

    with ExitStack() as stack, linecover.Client(",".join(addresses)) as client, \
            ThreadPoolExecutor(6) as pool:
        replicas = [start(address) for address in addresses]
        workers = [pool.submit(work, client) for _ in range(6)]
        try:
            for index, stop in [(0, Server.kill), *((i, Server.stop) for i in range(3)),
                                (1, Server.kill)]:
                await_load(replicas[index])
                stop(replicas[index])
                replicas[index] = start(addresses[index])
            await_load(replicas[1])
        finally:
            done.set()
        for worker in workers:
            worker.result()
