#include <algorithm>
#include <optional>
#include <span>
#include <string>

#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/cues/cues.h"
#include "core/export/cues/words.h"
#include "core/export/export.h"
#include "core/export/zip.h"
#include "core/model/calendar.h"

namespace linecover {
namespace {

absl::StatusOr<std::vector<CueSheet>> CheckedSheetsOf(const Plan& plan, Part part) {
  std::vector<Fault> faults;
  CheckPart(plan, part, faults);
  RETURN_IF_ERROR(ToStatus(faults));
  RETURN_IF_ERROR(RequireSteps(plan));
  return SheetsOf(plan, part);
}

absl::StatusOr<std::string> CueTable(const Plan& plan, const Junctions& junctions,
                                     std::span<const CueSheet> sheets, const Context& context) {
  const Network& network = *plan.network;
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  CsvWriter csv;
  csv.Texts({"day", "team", "region", "robot", "tour", "time", "turn", "street", "length_m",
             "action", "details", "start_s", "from", "edge_id"})
      .EndRow();
  for (const CueSheet& sheet : sheets) {
    RETURN_IF_ERROR(context.Check());
    const Numbers& own = sheet.numbers;
    for (const Cue& cue : CuesOf(plan, junctions, sheet)) {
      const bool moves = cue.kind == Cue::kMove;
      csv.Ordinals({std::max(1, own.day), own.team, own.tour > 0 ? own.region : cue.region,
                    own.robot, own.tour})
          .Text(calendar ? calendar->Local(own.day_index(), cue.start_s)
                         : HoursMinutesSeconds(cue.start_s))
          .Text(WordsOf(cue.direction))
          .Text(StreetsOf(cue));
      (moves ? csv.Fixed(cue.length()) : csv.Text(""))
          .Text(ActionWordsOf(cue))
          .Text(DetailsOf(sheet, cue))
          .Fixed(Thousandths(cue.start_s))
          .Text(network.vertex_name(cue.vertex))
          .Text(moves && cue.steps[0].edge != kNone ? network.edge_name(cue.steps[0].edge) : "")
          .EndRow();
    }
  }
  return std::move(csv).Finish();
}

}  // namespace

absl::StatusOr<std::string> WriteCueSheets(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const std::vector<CueSheet> sheets, CheckedSheetsOf(plan, part));
  return CueTable(plan, Junctions(plan), sheets, context);
}

absl::StatusOr<std::string> ZipCueSheets(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const std::vector<CueSheet> sheets, CheckedSheetsOf(plan, part));
  const Junctions junctions(plan);
  ZipWriter zip;
  for (const CueSheet& sheet : sheets) {
    ASSIGN_OR_RETURN(const std::string table, CueTable(plan, junctions, {&sheet, 1}, context));
    RETURN_IF_ERROR(zip.Add(FileNameOf(sheet.numbers) + ".cues.csv", table));
  }
  return std::move(zip).Finish();
}

}  // namespace linecover
