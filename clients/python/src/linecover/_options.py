"""The settings of a client that come in groups."""

import os
from dataclasses import dataclass

StrPath = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Tls:
    """How to check the server, and how to prove who the client is. The files are PEM."""

    ca_file: StrPath | None = None
    """The authorities to trust. Default: those that gRPC trusts."""
    cert_file: StrPath | None = None
    """With `key_file`, the client's own certificate, for mutual TLS."""
    key_file: StrPath | None = None
    server_name: str | None = None
    """The name that the server's certificate must have. Default: the address's host."""

    def __post_init__(self) -> None:
        if (self.cert_file is None) != (self.key_file is None):
            raise ValueError("a client's certificate and its key need each other")


@dataclass(frozen=True, kw_only=True)
class Retry:
    """How a call is tried again. Each wait doubles, and is never shorter than a server asks."""

    max_attempts: int = 10
    """With the first. One attempt may try each address of a list."""
    initial_backoff_s: float = 0.1
    max_backoff_s: float = 5.0

    def __post_init__(self) -> None:
        if self.max_attempts < 1:
            raise ValueError("max_attempts must be at least 1")
        if not 0 < self.initial_backoff_s <= self.max_backoff_s:
            raise ValueError("initial_backoff_s must be above 0, and at most max_backoff_s")
