"""Channels to the replicas, and the loop that tries a call until one of them answers."""

import itertools
import logging
import math
import random
import ssl
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import grpc
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.message import Message
from grpc import StatusCode

from linecover._errors import Error, faults_in
from linecover._options import Retry, Tls
from linecover.v1 import planner_service_pb2

Result = TypeVar("Result")

_LOG = logging.getLogger("linecover")
_SERVICE = planner_service_pb2.DESCRIPTOR.services_by_name["PlannerService"]
_METHODS = {method.name: method for method in FileDescriptorProto.FromString(
    planner_service_pb2.DESCRIPTOR.serialized_pb).service[0].method}
# How gRPC words a call for which it had no connection.
_NOT_SENT = ("failed to connect", "connections to all backends failing", "DNS resolution failed",
             "errors resolving", "empty address list")


@dataclass(frozen=True)
class Attempt:
    """One try of a call, on one address."""

    channel: grpc.Channel
    metadata: Sequence[tuple[str, str]]
    timeout_s: float | None
    repeats: bool
    """Whether an earlier try may have taken effect."""

    def send(self, request: Message) -> Any:
        """Calls the RPC that takes `request`. Gives its reply, or its stream of replies."""
        return self._call(request.DESCRIPTOR.name.removesuffix("Request"), request)

    def upload(self, chunks: Iterator[Message]) -> Any:
        return self._call("UploadGraph", chunks)

    def _call(self, name: str, request: object) -> Any:
        if _METHODS[name].client_streaming:
            shape = self.channel.stream_unary
        elif _METHODS[name].server_streaming:
            shape = self.channel.unary_stream
        else:
            shape = self.channel.unary_unary
        stub = shape(f"/{_SERVICE.full_name}/{name}", lambda message: message.SerializeToString(),
                     getattr(planner_service_pb2, f"{name}Response").FromString)
        return stub(request, timeout=self.timeout_s, metadata=self.metadata)


@dataclass(frozen=True)
class _Failure:
    error: Error
    pushback_s: float | None
    may_have_run: bool


def _judge(failed: grpc.RpcError, address: str) -> _Failure:
    code, message = failed.code(), failed.details() or ""
    trailers = dict(failed.trailing_metadata() or ())
    request_id = trailers.get("x-request-id", "")
    # gRPC has several codes for a connection that ends under a call.
    broken = code == StatusCode.CANCELLED or not request_id and (
        code in (StatusCode.UNAVAILABLE, StatusCode.UNKNOWN)
        or code == StatusCode.INTERNAL and "RST_STREAM" in message)
    if broken:
        code = StatusCode.UNAVAILABLE
        message = f"no answer from the server at {address}: {message}"
    busy = code == StatusCode.RESOURCE_EXHAUSTED
    pushback = trailers.get("grpc-retry-pushback-ms")
    if pushback is None:
        transient = code == StatusCode.UNAVAILABLE
    else:
        transient = pushback.isdecimal() and (busy or code == StatusCode.UNAVAILABLE)
    error = Error(code, message, faults_in(trailers.get("grpc-status-details-bin", b"")),
                  request_id, transient)
    not_sent = broken and any(words in message for words in _NOT_SENT)
    return _Failure(error, int(pushback) / 1000 if pushback and transient else None,
                    may_have_run=not (busy or not_sent))


def _credentials(tls: Tls) -> grpc.ChannelCredentials:
    """Checks the files, for gRPC would only log their faults and fail to connect."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    ca, key, cert = (None if path is None else Path(path).read_bytes()
                     for path in (tls.ca_file, tls.key_file, tls.cert_file))
    try:
        if tls.ca_file is not None:
            context.load_verify_locations(tls.ca_file)
    except ssl.SSLError as error:
        raise ValueError(f"{tls.ca_file} is not a PEM file of certificates") from error
    try:
        if tls.cert_file is not None:
            context.load_cert_chain(tls.cert_file, tls.key_file, password="")
    except ssl.SSLError as error:
        raise ValueError(f"{tls.key_file} is not the key of {tls.cert_file}, both in PEM and "
                         "without a password") from error
    return grpc.ssl_channel_credentials(ca, key, cert)


def _split(address: str) -> list[str]:
    # These two schemes have lists of their own.
    whole = address.startswith(("ipv4:", "ipv6:"))
    addresses = [address] if whole else [part.strip() for part in address.split(",")]
    if not all(addresses):
        raise ValueError(f'"{address}" has an empty address')
    return addresses


def _milliseconds(seconds: float) -> int:
    return int(min(max(seconds * 1000, 100), 2**31 - 1))


class Transport:
    """Safe to share between threads. `Client` describes the arguments."""

    def __init__(self, address: str, tls: Tls | None, token: str | None, timeout_s: float | None,
                 connect_timeout_s: float, keepalive_s: float, retry: Retry,
                 max_reply_bytes: int | None) -> None:
        if token is not None and not (token and all("!" <= letter <= "~" for letter in token)):
            raise ValueError("a token must be printable ASCII without spaces")
        for name, seconds in [("timeout_s", timeout_s), ("connect_timeout_s", connect_timeout_s),
                              ("keepalive_s", keepalive_s)]:
            if seconds is not None and not seconds > 0:
                raise ValueError(f"{name} must be above 0")
        options: list[tuple[str, int | str]] = [
            ("grpc.lb_policy_name", "round_robin"),
            # Replicas come back, and are replaced, within seconds.
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
            ("grpc.dns_min_time_between_resolutions_ms", 1000),
            # Despite its name, this is how long one try to connect may take.
            ("grpc.min_reconnect_backoff_ms", _milliseconds(connect_timeout_s)),
            ("grpc.keepalive_time_ms", _milliseconds(keepalive_s)),
            ("grpc.http2.max_pings_without_data", 0),
        ]
        if max_reply_bytes is not None:
            options.append(("grpc.max_receive_message_length", max_reply_bytes))
        self._addresses = _split(address)
        if tls is None:
            self._channels = [grpc.insecure_channel(one, options) for one in self._addresses]
        else:
            if tls.server_name:
                options.append(("grpc.ssl_target_name_override", tls.server_name))
            credentials = _credentials(tls)
            self._channels = [grpc.secure_channel(one, credentials, options)
                              for one in self._addresses]
        self._metadata = [("authorization", f"Bearer {token}")] if token else []
        self._timeout_s = timeout_s
        self._connect_timeout_s = connect_timeout_s
        self._retry = retry
        # From anywhere, or processes that make one call each would all choose the same replica.
        self._turns = itertools.count(random.randrange(len(self._channels)))
        self._answered = False

    def close(self) -> None:
        for channel in self._channels:
            channel.close()

    def note_answer(self) -> None:
        """The address is right, so from now on an outage is worth waiting for."""
        self._answered = True

    def deadline(self, timeout_s: float | None) -> float:
        """When a call that starts now must end, on the monotonic clock."""
        limit_s = self._timeout_s if timeout_s is None else timeout_s
        return math.inf if limit_s is None else time.monotonic() + limit_s

    def call(self, request: Message, deadline: float) -> Any:
        def send(attempt: Attempt) -> Any:
            return attempt.send(request)

        return self.run(send, deadline)

    def run(self, work: Callable[[Attempt], Result], deadline: float) -> Result:
        """Does `work` from its start until it succeeds. Raises the last `Error` if it gives up."""
        connect_deadline = time.monotonic() + self._connect_timeout_s
        backoff_s = self._retry.initial_backoff_s
        turn = next(self._turns)
        attempts_left = self._retry.max_attempts
        addresses_left = len(self._channels)
        repeats = False
        while True:
            index = turn % len(self._channels)
            turn += 1
            left_s = None if deadline == math.inf else max(deadline - time.monotonic(), 0)
            try:
                result = work(Attempt(self._channels[index], self._metadata, left_s, repeats))
                self.note_answer()
                return result
            except grpc.RpcError as failed:
                if not isinstance(failed, grpc.Call):
                    raise
                failure = _judge(failed, self._addresses[index])
            if failure.error.request_id or failure.pushback_s is not None:
                self.note_answer()
            if not failure.error.transient:
                raise failure.error
            repeats = repeats or failure.may_have_run
            addresses_left -= 1
            if addresses_left > 0 and failure.pushback_s is None:
                continue
            addresses_left = len(self._channels)
            attempts_left -= 1
            # Callers that were refused together must not return together.
            wait_s = max(backoff_s, failure.pushback_s or 0) * random.uniform(1, 1.25)
            backoff_s = min(2 * backoff_s, self._retry.max_backoff_s)
            limit = deadline if self._answered else min(deadline, connect_deadline)
            if attempts_left == 0 or time.monotonic() + wait_s >= limit:
                raise failure.error
            _LOG.info("trying again in %.1f s: %r", wait_s, failure.error.message)
            end = time.monotonic() + wait_s
            if not failure.may_have_run and failure.pushback_s is None:
                self._reconnect(wait_s)
            time.sleep(max(end - time.monotonic(), 0))

    def _reconnect(self, patience_s: float) -> None:
        """gRPC does its I/O on the threads that wait in it. Were this one only to sleep, a replica
        that has come back would go unseen for seconds."""
        for channel in self._channels:
            with suppress(grpc.RpcError):
                channel.unary_unary("/grpc.health.v1.Health/Check")(
                    b"", timeout=patience_s / len(self._channels), wait_for_ready=True)
