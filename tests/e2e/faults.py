"""Stand-ins on loopback for what goes wrong between a client and its replicas."""

import select
import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import grpc

from harness import PATIENCE_S, SERVICE


@contextmanager
def dead_address():
    """An address that refuses connections, and that nobody else can take meanwhile."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"


class Cable:
    """Relays TCP to a server, and resets the first connection once it has carried so much."""

    def __init__(self, server, up=float("inf"), down=float("inf")):
        host, port = server.address.rsplit(":", 1)
        self.target = host, int(port)
        self.limits = [up, down]
        self.cuts = 0
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self.accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self.relay, args=self.listener.accept()[:1],
                                 daemon=True).start()

    def relay(self, client):
        with client, socket.create_connection(self.target) as server, suppress(OSError):
            ends = [client, server]
            while ready := select.select(ends, [], [], PATIENCE_S)[0]:
                side = ends.index(ready[0])
                if not (data := ends[side].recv(1 << 16)):
                    return
                self.limits[side] -= len(data)
                if self.limits[side] < 0:
                    self.limits = [float("inf")] * 2
                    self.cuts += 1
                    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                    return
                ends[1 - side].sendall(data)


def refuse(code, pushback_ms=None, after_doing_it=False):
    """A step of a Replica's script."""
    def step(forward, context):
        if after_doing_it:
            list(forward())
        if pushback_ms is not None:
            context.set_trailing_metadata([("grpc-retry-pushback-ms", str(pushback_ms))])
        context.abort(code, "as scripted")
    return step


def pass_on(forward, _):
    return forward()


class Replica(grpc.GenericRpcHandler):
    """Passes calls on to a server, but an RPC's first calls follow its script. Notes each call."""

    def __init__(self, server, listen="127.0.0.1:0", **scripts):
        self.channel = server.channel
        self.scripts = scripts
        self.calls = []
        self.server = grpc.server(ThreadPoolExecutor(4), [self], options=[("grpc.so_reuseport", 0)])
        self.port = self.server.add_insecure_port(listen)
        self.address = f"{listen.rpartition(':')[0]}:{self.port}"
        self.server.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.server.stop(0).wait()

    def times(self, name):
        return [when for called, when in self.calls if called == name]

    def service(self, handler_call_details):
        name = handler_call_details.method.rpartition("/")[2]

        def handle(requests, context):
            def forward():
                replies = self.channel.stream_stream(f"/{SERVICE}/{name}")(requests)
                context.add_callback(replies.cancel)
                try:
                    yield from replies
                except grpc.RpcError as error:
                    context.abort(error.code(), error.details())

            self.calls.append((name, time.monotonic()))
            script = self.scripts.get(name)
            return (script.pop(0) if script else pass_on)(forward, context)

        return grpc.stream_stream_rpc_method_handler(handle)


@contextmanager
def name_server(*hosts):
    """A DNS server that gives `hosts` as the IPv4 addresses of any name. Yields its address."""
    def answer():
        while (received := server.recvfrom(512))[0]:
            query, asker = received
            end = query.index(b"\0", 12) + 5
            found = hosts if query[end - 4:end - 2] == b"\0\1" else ()
            # Each record points back at the question's name.
            records = (struct.pack("!HHHIH", 0xC00C, 1, 1, 1, 4) + socket.inet_aton(host)
                       for host in found)
            server.sendto(query[:2] + struct.pack("!5H", 0x8180, 1, len(found), 0, 0)
                          + query[12:end] + b"".join(records), asker)

    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        thread = threading.Thread(target=answer, daemon=True)
        thread.start()
        try:
            yield f"127.0.0.1:{server.getsockname()[1]}"
        finally:
            server.sendto(b"", server.getsockname())
            thread.join()
