"""Every message and enum of the linecover.v1 API. Written by generate.py."""

from linecover.v1.geometry_pb2 import (
    FRAME_GEOGRAPHIC, FRAME_PLANAR, FRAME_UNPLACED, FRAME_UNSPECIFIED, Frame, Place, Point, Polygon,
    Ring,
)
from linecover.v1.graph_pb2 import (
    ACCESS_BACKWARD, ACCESS_BOTH, ACCESS_CLOSED, ACCESS_FORWARD, ACCESS_UNSPECIFIED, Access, Edge,
    Effort, File, Graph, Presets, Vertex,
)
from linecover.v1.import_pb2 import (
    DECIMAL_MARK_COMMA, DECIMAL_MARK_POINT, DECIMAL_MARK_UNSPECIFIED, DecimalMark, ImportOptions,
    ImportReport, OSM_PROFILE_CYCLE, OSM_PROFILE_DRIVE, OSM_PROFILE_UNSPECIFIED, OSM_PROFILE_WALK,
    OsmProfile, RESTRICTED_WAYS_COVER, RESTRICTED_WAYS_LEAVE_OUT, RESTRICTED_WAYS_TRAVEL_ONLY,
    RESTRICTED_WAYS_UNSPECIFIED, RestrictedWays,
)
from linecover.v1.plan_pb2 import (
    ACTION_COVER, ACTION_DRIVE, ACTION_TRAVEL, ACTION_UNSPECIFIED, Action, BaseWarning, Drive,
    Fault, Itinerary, Metrics, PLAN_VIEW_FULL, PLAN_VIEW_SUMMARY, PLAN_VIEW_UNSPECIFIED, Plan,
    PlanView, Progress, ROBOT_STATUS_ABOARD, ROBOT_STATUS_LOST, ROBOT_STATUS_OUT,
    ROBOT_STATUS_STRANDED, ROBOT_STATUS_UNSPECIFIED, Region, Review, RobotStart, RobotState,
    RobotStatus, SKIP_REASON_BEYOND_RANGE, SKIP_REASON_CLOSED, SKIP_REASON_NOT_IN_REGION,
    SKIP_REASON_NO_WAY_BACK, SKIP_REASON_OVER_PAYLOAD, SKIP_REASON_UNREACHABLE,
    SKIP_REASON_UNSPECIFIED, STAGE_COMPLETE, STAGE_PARTITIONED, STAGE_TOURED, STAGE_UNSPECIFIED,
    STOP_REASON_CONVERGED, STOP_REASON_INTERRUPTED, STOP_REASON_LIMIT, STOP_REASON_NO_SEARCH,
    STOP_REASON_OPTIMAL, STOP_REASON_UNSPECIFIED, Situation, SkipReason, SkippedEdge, Stage, Step,
    StopReason, TeamStart, TeamState, Timing, Tour,
)
from linecover.v1.planner_service_pb2 import (
    AssignTeamsRequest, AssignTeamsResponse, DeleteGraphRequest, DeleteGraphResponse,
    DeletePlanRequest, DeletePlanResponse, EXPORT_FORMAT_CSV, EXPORT_FORMAT_GEOJSON,
    EXPORT_FORMAT_GPX, EXPORT_FORMAT_HTML, EXPORT_FORMAT_JSON, EXPORT_FORMAT_KML, EXPORT_FORMAT_SVG,
    EXPORT_FORMAT_UNSPECIFIED, EXPORT_FORMAT_WAYPOINTS, ExportFormat, ExportGraphRequest,
    ExportGraphResponse, ExportPlanRequest, ExportPlanResponse, GetGraphRequest, GetGraphResponse,
    GetPlanRequest, GetPlanResponse, ListGraphsRequest, ListGraphsResponse, ListSkippedEdgesRequest,
    ListSkippedEdgesResponse, ListStepsRequest, ListStepsResponse, LoadGraphRequest,
    LoadGraphResponse, PartitionGraphRequest, PartitionGraphResponse, PlanMissionRequest,
    PlanMissionResponse, PlanToursRequest, PlanToursResponse, ReplanMissionRequest,
    ReplanMissionResponse, StreamMissionRequest, StreamMissionResponse, Tiles, UploadGraphRequest,
    UploadGraphResponse,
)
from linecover.v1.request_pb2 import (
    Depots, Fleet, METHOD_BGP_BUP, METHOD_BGP_MEM, METHOD_BGP_PATH_SCANNING, METHOD_BGP_UP,
    METHOD_KMEDOIDS_BUP, METHOD_REFINED, METHOD_UNSPECIFIED, Method, OBJECTIVE_MISSION_TIME,
    OBJECTIVE_TOTAL_DISTANCE, OBJECTIVE_UNSPECIFIED, Objective, PaperParameters, PlanOptions, Scope,
    Selection, TRAVEL_ON_NETWORK, TRAVEL_STRAIGHT, TRAVEL_UNSPECIFIED, Team, Travel,
)

__all__ = [
    "ACCESS_BACKWARD", "ACCESS_BOTH", "ACCESS_CLOSED", "ACCESS_FORWARD", "ACCESS_UNSPECIFIED",
    "ACTION_COVER", "ACTION_DRIVE", "ACTION_TRAVEL", "ACTION_UNSPECIFIED", "Access", "Action",
    "AssignTeamsRequest", "AssignTeamsResponse", "BaseWarning", "DECIMAL_MARK_COMMA",
    "DECIMAL_MARK_POINT", "DECIMAL_MARK_UNSPECIFIED", "DecimalMark", "DeleteGraphRequest",
    "DeleteGraphResponse", "DeletePlanRequest", "DeletePlanResponse", "Depots", "Drive",
    "EXPORT_FORMAT_CSV", "EXPORT_FORMAT_GEOJSON", "EXPORT_FORMAT_GPX", "EXPORT_FORMAT_HTML",
    "EXPORT_FORMAT_JSON", "EXPORT_FORMAT_KML", "EXPORT_FORMAT_SVG", "EXPORT_FORMAT_UNSPECIFIED",
    "EXPORT_FORMAT_WAYPOINTS", "Edge", "Effort", "ExportFormat", "ExportGraphRequest",
    "ExportGraphResponse", "ExportPlanRequest", "ExportPlanResponse", "FRAME_GEOGRAPHIC",
    "FRAME_PLANAR", "FRAME_UNPLACED", "FRAME_UNSPECIFIED", "Fault", "File", "Fleet", "Frame",
    "GetGraphRequest", "GetGraphResponse", "GetPlanRequest", "GetPlanResponse", "Graph",
    "ImportOptions", "ImportReport", "Itinerary", "ListGraphsRequest", "ListGraphsResponse",
    "ListSkippedEdgesRequest", "ListSkippedEdgesResponse", "ListStepsRequest", "ListStepsResponse",
    "LoadGraphRequest", "LoadGraphResponse", "METHOD_BGP_BUP", "METHOD_BGP_MEM",
    "METHOD_BGP_PATH_SCANNING", "METHOD_BGP_UP", "METHOD_KMEDOIDS_BUP", "METHOD_REFINED",
    "METHOD_UNSPECIFIED", "Method", "Metrics", "OBJECTIVE_MISSION_TIME", "OBJECTIVE_TOTAL_DISTANCE",
    "OBJECTIVE_UNSPECIFIED", "OSM_PROFILE_CYCLE", "OSM_PROFILE_DRIVE", "OSM_PROFILE_UNSPECIFIED",
    "OSM_PROFILE_WALK", "Objective", "OsmProfile", "PLAN_VIEW_FULL", "PLAN_VIEW_SUMMARY",
    "PLAN_VIEW_UNSPECIFIED", "PaperParameters", "PartitionGraphRequest", "PartitionGraphResponse",
    "Place", "Plan", "PlanMissionRequest", "PlanMissionResponse", "PlanOptions", "PlanToursRequest",
    "PlanToursResponse", "PlanView", "Point", "Polygon", "Presets", "Progress",
    "RESTRICTED_WAYS_COVER", "RESTRICTED_WAYS_LEAVE_OUT", "RESTRICTED_WAYS_TRAVEL_ONLY",
    "RESTRICTED_WAYS_UNSPECIFIED", "ROBOT_STATUS_ABOARD", "ROBOT_STATUS_LOST", "ROBOT_STATUS_OUT",
    "ROBOT_STATUS_STRANDED", "ROBOT_STATUS_UNSPECIFIED", "Region", "ReplanMissionRequest",
    "ReplanMissionResponse", "RestrictedWays", "Review", "Ring", "RobotStart", "RobotState",
    "RobotStatus", "SKIP_REASON_BEYOND_RANGE", "SKIP_REASON_CLOSED", "SKIP_REASON_NOT_IN_REGION",
    "SKIP_REASON_NO_WAY_BACK", "SKIP_REASON_OVER_PAYLOAD", "SKIP_REASON_UNREACHABLE",
    "SKIP_REASON_UNSPECIFIED", "STAGE_COMPLETE", "STAGE_PARTITIONED", "STAGE_TOURED",
    "STAGE_UNSPECIFIED", "STOP_REASON_CONVERGED", "STOP_REASON_INTERRUPTED", "STOP_REASON_LIMIT",
    "STOP_REASON_NO_SEARCH", "STOP_REASON_OPTIMAL", "STOP_REASON_UNSPECIFIED", "Scope", "Selection",
    "Situation", "SkipReason", "SkippedEdge", "Stage", "Step", "StopReason", "StreamMissionRequest",
    "StreamMissionResponse", "TRAVEL_ON_NETWORK", "TRAVEL_STRAIGHT", "TRAVEL_UNSPECIFIED", "Team",
    "TeamStart", "TeamState", "Tiles", "Timing", "Tour", "Travel", "UploadGraphRequest",
    "UploadGraphResponse", "Vertex",
]
