#include "server/search/serve_searches.h"

#include <malloc.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <future>
#include <mutex>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/mission/best_so_far.h"
#include "core/refine/tuning.h"
#include "server/load/memory_meter.h"
#include "server/load/process_resources.h"
#include "server/search/cache_memo.h"
#include "server/search/channel.h"
#include "server/thread_pool.h"

namespace linecover {
namespace {

constexpr int kServer = STDIN_FILENO;
constexpr std::chrono::milliseconds kReportPeriod(10);
// After so long without a search, free memory goes back to the system.
constexpr std::chrono::milliseconds kIdleTime(1000);
constexpr int kLowPriority = 19;

// What a process keeps from one search to the next.
struct Kept {
  Tuning tuning;
  std::shared_ptr<const Network> network = {};
  size_t network_bytes = 0;
  std::optional<Cache> cache = {};
  std::optional<ThreadPool> pool = {};
};

// Linux gives each thread its own priority, and it can only be lowered. So this thread keeps its
// own, and makes new ones for the next search.
void LowerOtherThreads() {
  std::error_code ignored;
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task", ignored)) {
    const id_t id = std::strtoul(task.path().filename().c_str(), nullptr, 10);
    if (id != static_cast<id_t>(getpid())) setpriority(PRIO_PROCESS, id, kLowPriority);
  }
}

// One search, on the pool's threads. Its public functions are for the main thread.
class RunningSearch {
 public:
  RunningSearch(wire::Search search, Kept& kept)
      : search_(std::move(search)),
        kept_(kept),
        pool_(kept.pool ? *kept.pool : kept.pool.emplace(search_.threads())),
        budget_{search_.budget_bytes()},
        meter_(budget_, search_.estimate_bytes(), &pool_) {
    const auto ended = std::make_shared<std::promise<void>>();
    ended_ = ended->get_future();
    // An exception here ends the process, which the server takes as any other crash.
    pool_.Submit([this, ended] {
      Run();
      ended->set_value();
    });
  }

  ~RunningSearch() {
    ended_.wait();
    if (lowered_) kept_.pool.reset();
  }

  void Obey(const wire::Order& order) {
    if (order.cancel()) cancel_.request_stop();
    if (order.wrap_up()) wrap_up_.request_stop();
    if (order.share() > 0) pool_.SetShare(order.share());
    if (order.give_way() && !std::exchange(lowered_, true)) LowerOtherThreads();
    if (order.take_best()) SendBest();
  }

  // With its use of memory and CPU. False, and nothing is sent, once the result has been.
  bool Send(wire::Report report) {
    const std::lock_guard lock(sending_);
    if (over_) return false;
    over_ = report.has_result();
    report.set_used_bytes(meter_.used());
    report.set_cpu_s(CpuSeconds());
    if (!SendMessage(kServer, report)) _exit(0);
    return true;
  }

 private:
  void Run() {
    Context context;
    context.cancel = cancel_.get_token();
    context.wrap_up = wrap_up_.get_token();
    const absl::StatusOr<Planned> planned = meter_.Run(context, [&] { return Search(context); });
    wire::Report report;
    *report.mutable_result() = Pack(planned, kept_.network);
    if (kept_.network != nullptr)
      report.mutable_result()->set_kept_bytes(kept_.network_bytes + kept_.cache->usage().bytes);
    Send(std::move(report));
  }

  absl::StatusOr<Planned> Search(Context context) {
    if (search_.has_network()) RETURN_IF_ERROR(KeepNetwork());
    const std::unique_ptr<google::protobuf::Message> request(
        google::protobuf::MessageFactory::generated_factory()
            ->GetPrototype(
                google::protobuf::DescriptorPool::generated_pool()->FindMessageTypeByName(
                    search_.request_type()))
            ->New());
    if (!request->ParseFromString(search_.request()))
      return absl::InternalError("a search process cannot read its request");
    Planning planning = {request.get(), {"", kept_.network}};
    if (search_.has_parent()) {
      ASSIGN_OR_RETURN(Plan parent, Unpack(search_.parent(), kept_.network));
      planning.parent = std::make_shared<const StoredPlan>(StoredPlan{"", "", std::move(parent)});
    }
    if (search_.has_earlier()) {
      ASSIGN_OR_RETURN(earlier_, Unpack(search_.earlier(), kept_.network));
    }
    if (search_.wants_best()) {
      const std::lock_guard lock(sending_);
      context.best_so_far = &best_.emplace(earlier_ ? &*earlier_ : nullptr, search_.spent_s());
    }
    if (search_.has_deadline_ns())
      context.deadline = Clock::time_point(std::chrono::nanoseconds(search_.deadline_ns()));
    if (search_.wants_progress())
      context.on_progress = [this](const Progress& progress) { SendProgress(progress); };
    CacheMemo memo(*kept_.cache, "");
    context.memo = &memo;
    context.tuning = &kept_.tuning;
    return RunPlanner(planning, context);
  }

  absl::Status KeepNetwork() {
    const std::unique_ptr<std::string> content(search_.release_network());
    ASSIGN_OR_RETURN(kept_.network, UnpackNetwork(*content));
    kept_.network_bytes = BytesOf(*kept_.network);
    kept_.cache.emplace(search_.cache_bytes() -
                        std::min(search_.cache_bytes(), kept_.network_bytes));
    return absl::OkStatus();
  }

  void SendProgress(const Progress& progress) {
    wire::Report report;
    wire::Progress& out = *report.mutable_progress();
    out.set_elapsed_s(progress.elapsed_s);
    out.set_mission_time_s(progress.mission_time_s);
    out.set_total_distance_m(progress.total_distance_m);
    out.set_lower_bound_s(progress.lower_bound_s);
    out.set_region_count(progress.region_count);
    Send(std::move(report));
  }

  void SendBest() {
    std::unique_lock lock(sending_);
    BestSoFar* const best = best_ ? &*best_ : nullptr;
    lock.unlock();
    wire::Report report;
    report.set_answers(true);
    if (const std::optional<Plan> plan = best != nullptr ? best->Take() : std::nullopt)
      *report.mutable_best() = Pack(*plan, kept_.network);
    Send(std::move(report));
  }

  wire::Search search_;
  Kept& kept_;
  ThreadPool& pool_;
  MemoryBudget budget_;
  MemoryMeter meter_;
  std::stop_source cancel_;
  std::stop_source wrap_up_;
  std::optional<Plan> earlier_;
  std::future<void> ended_;
  bool lowered_ = false;

  std::mutex sending_;  // Guards the rest.
  std::optional<BestSoFar> best_;
  bool over_ = false;
};

}  // namespace

void ServeSearches() {
  prctl(PR_SET_NAME, "linecover-plan");
  // Should the machine's memory run out, the kernel takes a search before the server.
  std::ofstream("/proc/self/oom_score_adj") << 1000;
  const char* const tuning = std::getenv("LINECOVER_TUNING");
  Kept kept = {ParseTuning(tuning != nullptr ? tuning : "").value_or(Tuning())};
  std::optional<RunningSearch> search;
  while (true) {
    if (!AwaitMessage(kServer, search ? kReportPeriod : kIdleTime)) {
      if (search) {
        if (!search->Send({})) search.reset();
        continue;
      }
      malloc_trim(0);
    }
    wire::Order order;
    if (!ReceiveMessage(kServer, order)) _exit(0);
    if (order.has_search()) {
      search.reset();
      if (order.search().has_network()) {
        kept.network.reset();
        kept.cache.reset();
      }
      search.emplace(std::move(*order.mutable_search()), kept);
    }
    if (search) search->Obey(order);
  }
}

}  // namespace linecover
