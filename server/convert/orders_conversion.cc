#include "server/convert/orders_conversion.h"

#include <algorithm>

#include "core/export/cues/words.h"
#include "server/convert/enums.h"

namespace linecover {
namespace {

v1::Direction DirectionToProto(const Direction& direction) {
  v1::Direction out;
  out.set_turn(EnumToProto(direction.turn));
  if (direction.heading) out.set_heading_degrees(*direction.heading);
  if (direction.choice > 0) out.set_choice(direction.choice);
  out.set_text(WordsOf(direction));
  return out;
}

}  // namespace

v1::Cue ToProto(const Network& network, const std::optional<Calendar>& calendar,
                const CueSheet& sheet, const Cue& cue) {
  const Numbers& own = sheet.numbers;
  v1::Cue out;
  out.set_day(std::max(1, own.day));
  if (own.team > 0) out.set_team(own.team);
  if (const int region = own.tour > 0 ? own.region : cue.region; region > 0) out.set_region(region);
  if (own.robot > 0) out.set_robot(own.robot);
  if (own.tour > 0) out.set_tour(own.tour);
  out.set_kind(EnumToProto(cue.kind));
  out.set_start_s(cue.start_s);
  if (calendar) out.set_start_time(calendar->Local(own.day_index(), cue.start_s));
  out.set_vertex_id(network.vertex_name(cue.vertex));
  if (cue.kind == Cue::kMove) *out.mutable_direction() = DirectionToProto(cue.direction);
  out.set_street(StreetsOf(cue));
  if (!cue.steps.empty() && cue.steps[0].edge != kNone)
    out.set_edge_id(network.edge_name(cue.steps[0].edge));
  out.set_length_m(ToMetres(cue.length()));
  out.set_step_count(static_cast<int>(cue.steps.size()));
  for (const CueStretch& in : cue.stretches) {
    v1::Stretch& stretch = *out.add_stretches();
    stretch.set_action(EnumToProto(in.action));
    stretch.set_length_m(ToMetres(in.length));
    if (in.kerb != Kerb::kNone) stretch.set_kerb(EnumToProto(in.kerb));
    stretch.set_turns_back(in.turns_back);
    stretch.set_street(std::string(in.street));
    if (in.side_trip) *stretch.mutable_side_trip() = DirectionToProto(*in.side_trip);
  }
  for (const Numbers& in : cue.tours) {
    v1::TourName& tour = *out.add_tours();
    tour.set_region(in.region);
    tour.set_tour(in.tour);
    tour.set_robot(in.robot);
  }
  out.set_details(DetailsOf(sheet, cue));
  return out;
}

OrderOptions FromProto(const v1::OrderOptions& options, std::vector<Fault>& faults) {
  OrderOptions out = {.follow_terrain = options.follow_terrain(),
                      .manufacturer = options.manufacturer(),
                      .serial_number = options.serial_number(),
                      .map_id = options.map_id(),
                      .cover_action = options.cover_action(),
                      .vda_version = options.vda_version(),
                      .omit = {options.omit().begin(), options.omit().end()},
                      .factsheet = options.factsheet()};
  out.dji_model = options.dji_model();
  if (options.has_allowed_deviation_m()) out.allowed_deviation_m = options.allowed_deviation_m();
  if (options.has_tolerance_m()) out.tolerance_m = options.tolerance_m();
  if (options.has_max_items()) out.max_items = options.max_items();
  if (options.has_height_m()) out.height_m = options.height_m();
  if (options.has_photo_distance_m()) out.photo_distance_m = options.photo_distance_m();
  out.autopilot = EnumFromProto<Autopilot>(options.autopilot(), "orders.autopilot", faults)
                      .value_or(out.autopilot);
  return out;
}

}  // namespace linecover
