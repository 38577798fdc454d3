#include "server/search/planning.h"

#include <functional>
#include <stop_token>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/mission/planner.h"
#include "server/convert/plan_conversion.h"
#include "server/convert/request_conversion.h"
#include "server/convert/vector_files.h"
#include "server/handlers/request_ids.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

// Appends core's faults to those of conversion, except where both speak of one field.
std::vector<Fault> Merge(std::vector<Fault> faults, std::vector<Fault> from_core) {
  absl::flat_hash_set<std::string> fields;
  for (const Fault& fault : faults) fields.insert(fault.field);
  for (Fault& fault : from_core) {
    const std::string parent = fault.field.substr(0, fault.field.rfind('.'));
    if (fields.contains(fault.field) || fields.contains(parent) ||
        fields.contains(fault.field + ".files[0]"))
      continue;
    faults.push_back(std::move(fault));
  }
  return faults;
}

// As Context::job_key asks. Each memo serves one network.
template <typename Message>
std::string JobKey(const Message& message) {
  v1::PlanOptions options = message.options();
  options.clear_time_limit_s();
  options.clear_work_budget();
  Sha256 hash;
  for (const google::protobuf::Message* part :
       std::initializer_list<const google::protobuf::Message*>{&message.fleet(), &message.scope(),
                                                               &message.depots(), &options}) {
    const std::string bytes = part->SerializeAsString();
    hash.Add(absl::StrCat(bytes.size(), ":")).Add(bytes);
  }
  return hash.Finish();
}

// Turns a request into the planner's call, and collects the faults that it finds on the way.
class Conversion {
 public:
  Conversion(const Planning& planning, const Context& context)
      : planning_(planning),
        network_(planning.network.network),
        context_(context),
        files_(network_->frame(), context, faults_, warnings_) {}

  absl::Status Read() {
    return ReadOneOf<v1::PlanMissionRequest, v1::StreamMissionRequest, v1::StartMissionRequest,
                     v1::PartitionGraphRequest, v1::PlanToursRequest, v1::AssignTeamsRequest,
                     v1::ReplanMissionRequest, v1::StartReplanRequest, v1::ScoreRoutesRequest>();
  }

  // The planner runs already cancelled, so it only checks.
  absl::Status Check() const {
    std::stop_source cancel;
    cancel.request_stop();
    Context cancelled;
    cancelled.cancel = cancel.get_token();
    absl::Status status = planner_(cancelled).status();
    if (faults_.empty() && absl::IsFailedPrecondition(status)) return status;
    return ToStatus(Merge(faults_, FaultsOf(status)));
  }

  absl::StatusOr<Planned> Run() {
    const auto* const message = dynamic_cast<const v1::PlanMissionRequest*>(planning_.request);
    if (message != nullptr && message->validate_only()) return Validate(*message);
    if (!faults_.empty()) return Check();
    ASSIGN_OR_RETURN(Plan plan, planner_(context_));
    AddWarnings(plan);
    return Planned(std::move(plan));
  }

 private:
  template <typename Message, typename... Others>
  absl::Status ReadOneOf() {
    if (const auto* const message = dynamic_cast<const Message*>(planning_.request)) {
      RETURN_IF_ERROR(Read(*message));
      if constexpr (requires { message->view(); }) CheckView(message->view(), faults_);
      return absl::OkStatus();
    }
    if constexpr (sizeof...(Others) > 0) return ReadOneOf<Others...>();
    return absl::InternalError(planning_.request->GetTypeName() + " asks for no plan");
  }

  template <typename Message>
  absl::Status Read(const Message& message) {
    if constexpr (requires { message.situation(); }) {
      return ReadReplan(message.situation(), message.options());
    } else if constexpr (requires { message.routes(); }) {
      planner_ = [this, routes = files_.Read(message.routes(), "routes")](const Context& context) {
        return ScoreRoutes(network_, request_, routes, context);
      };
      return ReadRequest(message);
    } else if constexpr (std::is_same_v<Message, v1::PlanToursRequest>) {
      return ReadStage(message, [](const auto&... arguments) { return PlanTours(arguments...); });
    } else if constexpr (std::is_same_v<Message, v1::AssignTeamsRequest>) {
      return ReadStage(message, [](const auto&... arguments) { return AssignTeams(arguments...); });
    } else if constexpr (std::is_same_v<Message, v1::PartitionGraphRequest>) {
      planner_ = [this](const Context& context) {
        return PartitionGraph(network_, request_, context);
      };
      return ReadRequest(message);
    } else {
      planner_ = [this, &message](Context context) {
        if (context.memo != nullptr) context.job_key = JobKey(message);
        return PlanMission(network_, request_, context);
      };
      return ReadRequest(message);
    }
  }

  template <typename Message>
  absl::Status ReadRequest(const Message& message) {
    request_ = RequestOf(message, faults_);
    files_.Add(message.depots(), request_.depots);
    files_.Add(message.scope(), request_.scope);
    return files_.status();
  }

  // `stage` takes an earlier plan, or a network with a request and regions.
  template <typename Message, typename StageFunction>
  absl::Status ReadStage(const Message& message, StageFunction stage) {
    if (planning_.parent == nullptr) {
      RETURN_IF_ERROR(ReadRequest(message));
      planner_ = [this, stage,
                  regions = FromProto(message.regions(), faults_)](const Context& context) {
        return stage(network_, request_, regions, context);
      };
      return absl::OkStatus();
    }
    const auto refuse_if = [&](bool given, const char* field) {
      if (given) faults_.push_back({field, "cannot be given with plan_id, whose plan has its own"});
    };
    refuse_if(!message.graph_id().empty(), "graph_id");
    refuse_if(message.fleet().ByteSizeLong() > 0, "fleet");
    refuse_if(message.scope().ByteSizeLong() > 0, "scope");
    refuse_if(message.depots().ByteSizeLong() > 0, "depots");
    refuse_if(message.options().ByteSizeLong() > 0, "options");
    refuse_if(!message.regions().empty(), "regions");
    planner_ = [this, stage](const Context& context) {
      return stage(planning_.parent->plan, context);
    };
    return absl::OkStatus();
  }

  absl::Status ReadReplan(const v1::Situation& news, const v1::PlanOptions& asked) {
    Situation situation = FromProto(news, faults_);
    files_.Add(news, situation);
    planner_ = [this, situation = std::move(situation),
                options = FromProto(asked, faults_)](const Context& context) {
      return ReplanMission(planning_.parent->plan, situation, options, context);
    };
    return files_.status();
  }

  absl::StatusOr<Planned> Validate(const v1::PlanMissionRequest& message) {
    CheckLabels(message.labels(), faults_);
    ASSIGN_OR_RETURN(Review review, ReviewRequest(network_, request_, context_));
    if (!faults_.empty()) review = {Merge(faults_, std::move(review.faults)), Plan()};
    AddWarnings(review.plan);
    return Planned(ToProto(review, message.view()));
  }

  void AddWarnings(Plan& plan) const {
    plan.warnings.insert(plan.warnings.end(), warnings_.begin(), warnings_.end());
  }

  const Planning& planning_;
  const SharedNetwork& network_;
  const Context& context_;
  Request request_;
  std::vector<Fault> faults_;
  std::vector<std::string> warnings_;  // Of the files in the request.
  VectorFileReader files_;
  std::function<absl::StatusOr<Plan>(const Context&)> planner_;
};

}  // namespace

absl::StatusOr<Planned> RunPlanner(const Planning& planning, const Context& context) {
  Conversion conversion(planning, context);
  RETURN_IF_ERROR(conversion.Read());
  return conversion.Run();
}

absl::Status CheckPlanning(const Planning& planning, const Context& context) {
  Conversion conversion(planning, context);
  RETURN_IF_ERROR(conversion.Read());
  return conversion.Check();
}

}  // namespace linecover
