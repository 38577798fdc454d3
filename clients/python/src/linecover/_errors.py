"""What a failed call raises."""

from collections.abc import Sequence
from typing import Any

import grpc
from google.protobuf.message import DecodeError

from linecover import v1
from linecover._rpc import error_details_pb2, status_pb2


class Error(Exception):
    """A call that failed, after any retries."""

    def __init__(self, code: grpc.StatusCode, message: str, faults: Sequence[v1.Fault] = (),
                 request_id: str = "", transient: bool = False) -> None:
        super().__init__(f"{code.name}: {message}")
        self.code = code
        self.message = message
        self.faults = list(faults)
        """What is wrong with the request, field by field."""
        self.request_id = request_id
        """The call's name in the server's log. Empty if no server answered."""
        self.transient = transient
        """Whether the same call may succeed later: the server was out of reach, or busy."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, self.message, self.faults, self.request_id, self.transient)


def faults_in(details: bytes) -> list[v1.Fault]:
    """The field violations in a serialised google.rpc.Status."""
    try:
        return [v1.Fault(field=violation.field, description=violation.description)
                for detail in status_pb2.Status.FromString(details).details
                if detail.type_url.endswith("/google.rpc.BadRequest")
                for violation in error_details_pb2.BadRequest.FromString(
                    detail.value).field_violations]
    except DecodeError:
        return []  # The message lists them too.
