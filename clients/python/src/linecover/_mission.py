"""A search that reports its progress, and that can be ended early without losing its plan."""

import logging
import threading
import time
import uuid
from collections.abc import Callable
from typing import Any

import grpc

from linecover import v1
from linecover._errors import Error
from linecover._transport import Attempt, Transport

_POLL_S = 0.05


def new_request_id() -> str:
    return str(uuid.uuid4())


class _Search:
    """One try of StreamMission."""

    def __init__(self, stream: Any, finish: threading.Event | None) -> None:
        self._stream = stream
        self._finish = finish
        self._over = threading.Event()
        self._cancelled = False
        self._best: v1.Progress | None = None

    def follow(self, on_progress: Callable[[v1.Progress], object]) -> v1.Plan | v1.Progress:
        """The plan or, if the search was ended early, its last progress."""
        if self._finish is not None:
            threading.Thread(target=self._watch, args=(self._finish,), daemon=True).start()
        try:
            while (reply := self._read()) is not None:
                if reply.HasField("plan"):
                    # Reading the status too keeps the call from counting as cancelled.
                    self._read(whatever_happens=True)
                    return reply.plan
                if reply.HasField("progress"):
                    self._best = reply.progress
                    on_progress(reply.progress)
        finally:
            self._over.set()
            self._stream.cancel()
        if self._cancelled and self._best is not None:
            return self._best
        raise Error(grpc.StatusCode.INTERNAL, "the server's stream ended without a plan")

    def _read(self, whatever_happens: bool = False) -> v1.StreamMissionResponse | None:
        try:
            return next(self._stream, None)
        except grpc.RpcError:
            if self._cancelled or whatever_happens:
                return None
            raise

    def _watch(self, finish: threading.Event) -> None:
        while not self._over.wait(_POLL_S):
            # Until the first progress there is no plan to keep.
            if finish.is_set() and self._best is not None:
                self._cancelled = True
                self._stream.cancel()
                return


def _await_plan(transport: Transport, request: v1.GetPlanRequest, patience_s: float,
                deadline: float) -> v1.Plan | None:
    limit = time.monotonic() + patience_s
    wait_s = _POLL_S
    while True:
        try:
            reply: v1.GetPlanResponse = transport.call(request, deadline)
            return reply.plan
        except Error as error:
            if error.code != grpc.StatusCode.NOT_FOUND:
                raise
        if time.monotonic() >= limit:
            return None
        time.sleep(wait_s)
        wait_s = min(1.5 * wait_s, 1)


def stream_mission(transport: Transport, request: v1.StreamMissionRequest,
                   on_progress: Callable[[v1.Progress], object] | None,
                   finish: threading.Event | None, finish_timeout_s: float,
                   deadline: float) -> v1.Plan:
    def report(progress: v1.Progress) -> None:
        transport.note_answer()
        if on_progress is not None:
            on_progress(progress)

    def search(attempt: Attempt) -> v1.Plan | v1.Progress:
        return _Search(attempt.send(request), finish).follow(report)

    request.keep_best_on_cancel = finish is not None
    while isinstance(outcome := transport.run(search, deadline), v1.Progress):
        wanted = v1.GetPlanRequest(plan_id=outcome.plan_id, view=request.view)
        if (plan := _await_plan(transport, wanted, finish_timeout_s, deadline)) is not None:
            return plan
        logging.getLogger("linecover").warning(
            "the best plan was lost with its replica; planning again without a search")
        finish = None
        request.keep_best_on_cancel = False
        request.request_id = new_request_id()
        request.options.ClearField("work_budget")
        request.options.time_limit_s = 0
    return outcome


def watch_plan(transport: Transport, request: v1.WatchPlanRequest,
               on_status: Callable[[v1.PlanStatus], object] | None,
               deadline: float) -> v1.PlanStatus:
    def follow(attempt: Attempt) -> v1.PlanStatus:
        last: v1.PlanStatus | None = None
        stream = attempt.send(request)
        try:
            for reply in stream:
                last = reply.status
                if on_status is not None:
                    on_status(reply.status)
        except grpc.RpcError:
            # A stream that has worked uses up no retry. If its error lasts, the next has it too.
            if last is None:
                raise
        finally:
            stream.cancel()
        return last or v1.PlanStatus()

    while not (status := transport.run(follow, deadline)).done:
        pass
    return status
