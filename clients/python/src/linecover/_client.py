"""A method for each RPC."""

from __future__ import annotations

import io
import logging
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, BinaryIO

import grpc
from google.protobuf.message import Message

from linecover import _files, _mission, v1
from linecover._errors import Error
from linecover._options import Retry, StrPath, Tls
from linecover._transport import Attempt, Transport


def _tags(request_id: str, labels: Mapping[str, str] | None) -> dict[str, Any]:
    return {"request_id": request_id or _mission.new_request_id(), "labels": labels}


class Client:
    """Blocking calls to linecoverd, which survive the loss of a replica. Threads may share one.

    Keyword arguments are the fields of each RPC's request. A method's `timeout_s` replaces the
    client's. A call that fails raises `Error`. A request for a plan gets a random `request_id` if
    it is given none, so its retries give one plan.
    """

    def __init__(self, address: str = "127.0.0.1:50051", *, tls: Tls | None = None,
                 token: str | None = None, timeout_s: float | None = None,
                 connect_timeout_s: float = 5, keepalive_s: float = 30, retry: Retry = Retry(),
                 max_reply_bytes: int | None = None) -> None:
        """Checks the arguments; the first call connects.

        Args:
            address: HOST:PORT, unix:PATH or any other gRPC target, or several with commas between.
                Calls take turns over them, and over every address of a DNS name.
            tls: Default: plain text.
            token: Sent with every call, as a bearer token.
            timeout_s: For a call with all its retries, or for one page. Default: none. A search
                returns its best plan just before it.
            connect_timeout_s: For one try to connect. Until some server has answered, a call
                also gives up after this long, since the address may be wrong.
            keepalive_s: How long a connection may be silent under a call before it is pinged.
            retry: How a call is tried again.
            max_reply_bytes: Default: gRPC's 4 MiB, which is enough for all but PLAN_VIEW_FULL.
                -1 is no limit.
        """
        self._transport = Transport(address, tls, token, timeout_s, connect_timeout_s, keepalive_s,
                                    retry, max_reply_bytes)

    def close(self) -> None:
        self._transport.close()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def load_graph(self, edges: Iterable[v1.Edge], *, vertices: Iterable[v1.Vertex] = (),
                   frame: v1.Frame.ValueType = v1.FRAME_UNSPECIFIED,
                   timeout_s: float | None = None) -> v1.LoadGraphResponse:
        """Loads a graph from edges and vertices, in one message."""
        reply: v1.LoadGraphResponse = self._call(
            v1.LoadGraphRequest(edges=edges, vertices=vertices, frame=frame), timeout_s)
        return reply

    def upload_graph(self, file: StrPath | v1.File, *sidecars: StrPath | v1.File,
                     options: v1.ImportOptions | None = None,
                     timeout_s: float | None = None) -> v1.UploadGraphResponse:
        """Loads a graph from a map and its sidecars, such as a Shapefile's parts, in chunks.

        Roads and elevation are sidecars too, whose file names `options` lists.
        """
        files = [_files.read(one) for one in (file, *sidecars)]

        def upload(attempt: Attempt) -> v1.UploadGraphResponse:
            reply: v1.UploadGraphResponse = attempt.upload(_files.chunks(files, options))
            return reply

        return self._transport.run(upload, self._transport.deadline(timeout_s))

    def patch_graph(self, graph_id: str, *, remove_edge_ids: Iterable[str] = (),
                    change_edges: Iterable[v1.EdgeChange] = (),
                    add_vertices: Iterable[v1.Vertex] = (), add_edges: Iterable[v1.Edge] = (),
                    add_turn_restrictions: Iterable[v1.TurnRestriction] = (),
                    timeout_s: float | None = None) -> v1.PatchGraphResponse:
        """Makes a graph that differs from a stored one by some edges."""
        reply: v1.PatchGraphResponse = self._call(v1.PatchGraphRequest(
            graph_id=graph_id, remove_edge_ids=remove_edge_ids, change_edges=change_edges,
            add_vertices=add_vertices, add_edges=add_edges,
            add_turn_restrictions=add_turn_restrictions), timeout_s)
        return reply

    def get_graph(self, graph_id: str, *, timeout_s: float | None = None) -> v1.Graph:
        """Describes a graph. Here and elsewhere, a preloaded name may stand for its id."""
        graph: v1.Graph = self._call(v1.GetGraphRequest(graph_id=graph_id), timeout_s).graph
        return graph

    def list_graphs(self, *, page_size: int = 0,
                    timeout_s: float | None = None) -> Iterator[v1.Graph]:
        """Every graph, fetched page by page as it is needed."""
        for page in self._pages(v1.ListGraphsRequest(page_size=page_size), timeout_s):
            yield from page.graphs

    def delete_graph(self, graph_id: str, *, timeout_s: float | None = None) -> None:
        """Forgets a graph. See `delete_plan` for what a retry does."""
        self._delete(v1.DeleteGraphRequest(graph_id=graph_id), timeout_s)

    def export_graph(self, graph_id: str, format: v1.ExportFormat.ValueType, *, gzip: bool = False,
                     timeout_s: float | None = None) -> bytes:
        """A graph as a whole file."""
        return self._export(v1.ExportGraphRequest(graph_id=graph_id, format=format, gzip=gzip),
                            timeout_s)

    def save_graph(self, graph_id: str, path: StrPath, *, timeout_s: float | None = None) -> None:
        """Writes a graph to .csv or .geojson, with or without .gz, whole or not at all."""
        export_format, packing = _files.format_of(path)
        if packing == ".zip":
            raise ValueError(f"{path}: a .zip holds the tours of a plan, not a graph")
        if export_format == v1.EXPORT_FORMAT_CUES:  # A graph in x.cues.csv is still an edge list.
            export_format = v1.EXPORT_FORMAT_CSV
        self._save(v1.ExportGraphRequest(graph_id=graph_id, format=export_format,
                                         gzip=packing == ".gz"), path, timeout_s)

    def partition_graph(self, graph_id: str, *, fleet: v1.Fleet | None = None,
                        scope: v1.Scope | None = None, depots: v1.Depots | None = None,
                        options: v1.PlanOptions | None = None,
                        view: v1.PlanView.ValueType = v1.PLAN_VIEW_SUMMARY,
                        request_id: str = "", labels: Mapping[str, str] | None = None,
                        timeout_s: float | None = None) -> v1.Plan:
        """The first stage: regions, each with a depot."""
        return self._plan(v1.PartitionGraphRequest(
            graph_id=graph_id, fleet=fleet, scope=scope, depots=depots, options=options, view=view,
            **_tags(request_id, labels)), timeout_s)

    def plan_tours(self, plan_id: str = "", *, graph_id: str = "",
                   regions: Iterable[v1.Region] = (), fleet: v1.Fleet | None = None,
                   scope: v1.Scope | None = None, depots: v1.Depots | None = None,
                   options: v1.PlanOptions | None = None,
                   view: v1.PlanView.ValueType = v1.PLAN_VIEW_SUMMARY,
                   request_id: str = "", labels: Mapping[str, str] | None = None,
                   timeout_s: float | None = None) -> v1.Plan:
        """The second stage: tours for a stored plan's regions, or for `regions` of a graph."""
        return self._plan(v1.PlanToursRequest(
            plan_id=plan_id, graph_id=graph_id, regions=regions, fleet=fleet, scope=scope,
            depots=depots, options=options, view=view, **_tags(request_id, labels)), timeout_s)

    def assign_teams(self, plan_id: str = "", *, graph_id: str = "",
                     regions: Iterable[v1.Region] = (), fleet: v1.Fleet | None = None,
                     scope: v1.Scope | None = None, depots: v1.Depots | None = None,
                     options: v1.PlanOptions | None = None,
                     view: v1.PlanView.ValueType = v1.PLAN_VIEW_SUMMARY,
                     request_id: str = "", labels: Mapping[str, str] | None = None,
                     timeout_s: float | None = None) -> v1.Plan:
        """The third stage: the teams' routes for a stored plan's tours, or those of `regions`."""
        return self._plan(v1.AssignTeamsRequest(
            plan_id=plan_id, graph_id=graph_id, regions=regions, fleet=fleet, scope=scope,
            depots=depots, options=options, view=view, **_tags(request_id, labels)), timeout_s)

    def plan_mission(self, graph_id: str, *, fleet: v1.Fleet | None = None,
                     scope: v1.Scope | None = None, depots: v1.Depots | None = None,
                     options: v1.PlanOptions | None = None,
                     view: v1.PlanView.ValueType = v1.PLAN_VIEW_SUMMARY,
                     on_progress: Callable[[v1.Progress], object] | None = None,
                     finish: threading.Event | None = None, finish_timeout_s: float = 30,
                     request_id: str = "", labels: Mapping[str, str] | None = None,
                     timeout_s: float | None = None) -> v1.Plan:
        """The whole job. If its replica is lost it starts over, and so does its progress.

        Args:
            on_progress: Called on this thread with the first plan's figures, and with better ones.
            finish: Once it is set, by any thread or by `on_progress`, the search ends and its best
                plan is returned. If there is none yet, the first is awaited.
            finish_timeout_s: How long to wait for that plan to be stored. After it, the replica is
                taken to be lost, and a plan is made without a search.
        """
        request = v1.StreamMissionRequest(graph_id=graph_id, fleet=fleet, scope=scope,
                                          depots=depots, options=options, view=view,
                                          **_tags(request_id, labels))
        return _mission.stream_mission(self._transport, request, on_progress, finish,
                                       finish_timeout_s, self._transport.deadline(timeout_s))

    def review_mission(self, graph_id: str, *, fleet: v1.Fleet | None = None,
                       scope: v1.Scope | None = None, depots: v1.Depots | None = None,
                       options: v1.PlanOptions | None = None,
                       view: v1.PlanView.ValueType = v1.PLAN_VIEW_SUMMARY,
                       timeout_s: float | None = None) -> v1.Review:
        """A request's faults, or else the edges that no plan can cover. Plans nothing."""
        review: v1.Review = self._call(v1.PlanMissionRequest(
            graph_id=graph_id, fleet=fleet, scope=scope, depots=depots, options=options, view=view,
            validate_only=True), timeout_s).review
        return review

    def replan_mission(self, plan_id: str, situation: v1.Situation, *,
                       options: v1.PlanOptions | None = None,
                       view: v1.PlanView.ValueType = v1.PLAN_VIEW_SUMMARY,
                       request_id: str = "", labels: Mapping[str, str] | None = None,
                       timeout_s: float | None = None) -> v1.Plan:
        """Plans what remains of a stored plan, from where each robot is and with its charge.

        Each itinerary's `start` tells that state, and whose orders changed.
        """
        return self._plan(v1.ReplanMissionRequest(
            plan_id=plan_id, situation=situation, options=options, view=view,
            **_tags(request_id, labels)), timeout_s)

    def routes(self, *sources: StrPath | v1.File | v1.Plan,
               timeout_s: float | None = None) -> v1.Routes:
        """For `Scope.keep` and `score_routes`: stored plans, steps tables, lines or tracks."""
        def read(source: StrPath | v1.File | v1.Plan) -> v1.File:
            if not isinstance(source, v1.Plan):
                return _files.read(source)
            return v1.File(name=f"{source.id}.csv.gz", content=self.export_plan(
                source.id, v1.EXPORT_FORMAT_CSV, gzip=True, timeout_s=timeout_s))

        return v1.Routes(files=[v1.VectorFile(files=[read(source)]) for source in sources])

    def score_routes(self, graph_id: str, routes: v1.Routes, *, fleet: v1.Fleet | None = None,
                     scope: v1.Scope | None = None, depots: v1.Depots | None = None,
                     options: v1.PlanOptions | None = None,
                     view: v1.PlanView.ValueType = v1.PLAN_VIEW_SUMMARY,
                     request_id: str = "", labels: Mapping[str, str] | None = None,
                     timeout_s: float | None = None) -> v1.Plan:
        """The caller's own routes as a stored plan, with its metrics and `violations`."""
        return self._plan(v1.ScoreRoutesRequest(
            graph_id=graph_id, routes=routes, fleet=fleet, scope=scope, depots=depots,
            options=options, view=view, **_tags(request_id, labels)), timeout_s)

    def audit_plan(self, plan_id: str, *files: StrPath | v1.File, tracks: Iterable[v1.Track] = (),
                   track_tolerance_m: float | None = None,
                   format: v1.ExportFormat.ValueType = v1.EXPORT_FORMAT_UNSPECIFIED,
                   gzip: bool = False, timeout_s: float | None = None) -> v1.AuditPlanResponse:
        """What the tracks show of each pass: the totals, and with a `format` the whole file."""
        file = io.BytesIO()
        reply: v1.AuditPlanResponse = self._download(v1.AuditPlanRequest(
            plan_id=plan_id, done_tracks=tracks, track_tolerance_m=track_tolerance_m,
            done_track_files=self.routes(*files).files, format=format, gzip=gzip), file, timeout_s)
        reply.content = file.getvalue()
        return reply

    def start_mission(self, graph_id: str, *, fleet: v1.Fleet | None = None,
                      scope: v1.Scope | None = None, depots: v1.Depots | None = None,
                      options: v1.PlanOptions | None = None,
                      request_id: str = "", labels: Mapping[str, str] | None = None,
                      timeout_s: float | None = None) -> v1.PlanStatus:
        """Queues the whole job, which outlives this client and any replica."""
        return self._status(v1.StartMissionRequest(
            graph_id=graph_id, fleet=fleet, scope=scope, depots=depots, options=options,
            **_tags(request_id, labels)), timeout_s)

    def start_replan(self, plan_id: str, situation: v1.Situation, *,
                     options: v1.PlanOptions | None = None,
                     request_id: str = "", labels: Mapping[str, str] | None = None,
                     timeout_s: float | None = None) -> v1.PlanStatus:
        """Queues a re-plan."""
        return self._status(v1.StartReplanRequest(
            plan_id=plan_id, situation=situation, options=options, **_tags(request_id, labels)),
            timeout_s)

    def get_plan_status(self, plan_id: str, *, timeout_s: float | None = None) -> v1.PlanStatus:
        """How far a plan has come."""
        return self._status(v1.GetPlanStatusRequest(plan_id=plan_id), timeout_s)

    def wait_plan(self, plan_id: str, *, timeout_s: float | None = None) -> v1.PlanStatus:
        """Its status once it is done, or else just before the timeout."""
        return self._status(v1.WaitPlanRequest(plan_id=plan_id), timeout_s)

    def watch_plan(self, plan_id: str, on_status: Callable[[v1.PlanStatus], object] | None = None,
                   *, timeout_s: float | None = None) -> v1.PlanStatus:
        """Gives `on_status` each change until it is done, through any number of lost replicas."""
        return _mission.watch_plan(self._transport, v1.WatchPlanRequest(plan_id=plan_id), on_status,
                                   self._transport.deadline(timeout_s))

    def cancel_plan(self, plan_id: str, *, timeout_s: float | None = None) -> v1.PlanStatus:
        """Ends a job soon, keeping its best plan if it has one."""
        return self._status(v1.CancelPlanRequest(plan_id=plan_id), timeout_s)

    def extend_plan(self, plan_id: str, ttl_s: float | None = None, *,
                    timeout_s: float | None = None) -> v1.PlanStatus:
        """Keeps a plan for at least `ttl_s` from now. Default: the server's --plan-ttl."""
        return self._status(v1.ExtendPlanRequest(plan_id=plan_id, ttl_s=ttl_s), timeout_s)

    def list_plans(self, *, graph_id: str = "", labels: Mapping[str, str] | None = None,
                   state: v1.PlanState.ValueType = v1.PLAN_STATE_UNSPECIFIED,
                   parent_plan_id: str = "", created_from: datetime | None = None,
                   created_before: datetime | None = None, page_size: int = 0,
                   timeout_s: float | None = None) -> Iterator[v1.PlanStatus]:
        """Plans and jobs, the newest first, page by page as needed. A naive time is local."""
        request = v1.ListPlansRequest(graph_id=graph_id, labels=labels, state=state,
                                      parent_plan_id=parent_plan_id, page_size=page_size)
        for time, field in ((created_from, request.created_from),
                            (created_before, request.created_before)):
            if time is not None:
                field.FromDatetime(time.astimezone())
        for page in self._pages(request, timeout_s):
            yield from page.plans

    def get_plan(self, plan_id: str, *, view: v1.PlanView.ValueType = v1.PLAN_VIEW_SUMMARY,
                 timeout_s: float | None = None) -> v1.Plan:
        """A stored plan, or the best that its job has saved."""
        return self._plan(v1.GetPlanRequest(plan_id=plan_id, view=view), timeout_s)

    def delete_plan(self, plan_id: str, *, timeout_s: float | None = None) -> None:
        """Forgets a plan. NOT_FOUND is no error after a try that may have deleted it."""
        self._delete(v1.DeletePlanRequest(plan_id=plan_id), timeout_s)

    def list_steps(self, plan_id: str, *, team: int = 0, robot: int = 0, day: int = 0,
                   region: int = 0, tour: int = 0, include_geometry: bool = False,
                   page_size: int = 10_000, timeout_s: float | None = None) -> Iterator[v1.Step]:
        """A plan's steps, by day and team in mission order, fetched page by page as needed."""
        request = v1.ListStepsRequest(plan_id=plan_id, team=team, robot=robot, day=day,
                                      region=region, tour=tour, include_geometry=include_geometry,
                                      page_size=page_size)
        for page in self._pages(request, timeout_s):
            yield from page.steps

    def list_cues(self, plan_id: str, *, team: int = 0, robot: int = 0, day: int = 0,
                  region: int = 0, tour: int = 0, page_size: int = 10_000,
                  timeout_s: float | None = None) -> Iterator[v1.Cue]:
        """The lines of the drivers' and the tours' cue sheets, fetched page by page as needed."""
        request = v1.ListCuesRequest(plan_id=plan_id, team=team, robot=robot, day=day,
                                     region=region, tour=tour, page_size=page_size)
        for page in self._pages(request, timeout_s):
            yield from page.cues

    def list_skipped_edges(self, plan_id: str, *, page_size: int = 10_000,
                           timeout_s: float | None = None) -> Iterator[v1.SkippedEdge]:
        """The edges that a plan does not cover, fetched page by page as needed."""
        request = v1.ListSkippedEdgesRequest(plan_id=plan_id, page_size=page_size)
        for page in self._pages(request, timeout_s):
            yield from page.skipped_edges

    def export_plan(self, plan_id: str, format: v1.ExportFormat.ValueType, *, gzip: bool = False,
                    zip: bool = False, team: int = 0, robot: int = 0, day: int = 0,
                    region: int = 0, tour: int = 0, tiles: v1.Tiles | None = None,
                    orders: v1.OrderOptions | None = None, one_track: bool = False,
                    start_time: str = "", map_name: str = "", validate_only: bool = False,
                    max_points: int | None = None, timeout_s: float | None = None) -> bytes:
        """A plan, or one team's, robot's, day's or tour's part, as a whole file.

        What a robot may not carry out as it was planned is a warning of the logger "linecover".
        """
        return self._export(v1.ExportPlanRequest(
            plan_id=plan_id, format=format, gzip=gzip, zip=zip, team=team, robot=robot, day=day,
            region=region, tour=tour, tiles=tiles, orders=orders, one_track=one_track,
            start_time=start_time, map_name=map_name, validate_only=validate_only,
            max_points=max_points), timeout_s)

    def save_plan(self, plan_id: str, path: StrPath, *, team: int = 0, robot: int = 0,
                  day: int = 0, region: int = 0, tour: int = 0, tiles: v1.Tiles | None = None,
                  orders: v1.OrderOptions | None = None, one_track: bool = False,
                  start_time: str = "", map_name: str = "", max_points: int | None = None,
                  timeout_s: float | None = None) -> None:
        """Writes a plan in the format that the extension names, whole or not at all."""
        export_format, packing = _files.format_of(path)
        self._save(v1.ExportPlanRequest(
            plan_id=plan_id, format=export_format, gzip=packing == ".gz", zip=packing == ".zip",
            team=team, robot=robot, day=day, region=region, tour=tour, tiles=tiles, orders=orders,
            one_track=one_track, start_time=start_time, map_name=map_name,
            max_points=max_points), path, timeout_s)

    def _call(self, request: Message, timeout_s: float | None) -> Any:
        return self._transport.call(request, self._transport.deadline(timeout_s))

    def _plan(self, request: Message, timeout_s: float | None) -> v1.Plan:
        plan: v1.Plan = self._call(request, timeout_s).plan
        return plan

    def _status(self, request: Message, timeout_s: float | None) -> v1.PlanStatus:
        status: v1.PlanStatus = self._call(request, timeout_s).status
        return status

    def _pages(self, request: Any, timeout_s: float | None) -> Iterator[Any]:
        while True:
            page = self._call(request, timeout_s)
            yield page
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def _delete(self, request: Message, timeout_s: float | None) -> None:
        repeated = False

        def delete(attempt: Attempt) -> None:
            nonlocal repeated
            repeated = attempt.repeats
            attempt.send(request)

        try:
            self._transport.run(delete, self._transport.deadline(timeout_s))
        except Error as error:
            if not (repeated and error.code == grpc.StatusCode.NOT_FOUND):
                raise

    def _download(self, request: Message, file: BinaryIO, timeout_s: float | None) -> Any:
        """Returns the first chunk."""
        def download(attempt: Attempt) -> Any:
            first = None
            file.seek(0)
            file.truncate()
            stream = attempt.send(request)
            try:
                for chunk in stream:
                    self._transport.note_answer()
                    file.write(chunk.content)
                    first = chunk if first is None else first
            finally:
                stream.cancel()
            return first

        head = self._transport.run(download, self._transport.deadline(timeout_s))
        for warning in getattr(head, "warnings", ()):
            logging.getLogger("linecover").warning("%s", warning)
        return head

    def _export(self, request: Message, timeout_s: float | None) -> bytes:
        file = io.BytesIO()
        self._download(request, file, timeout_s)
        return file.getvalue()

    def _save(self, request: Message, path: StrPath, timeout_s: float | None) -> None:
        with _files.replacing(path) as file:
            self._download(request, file, timeout_s)
