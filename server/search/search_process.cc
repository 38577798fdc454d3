#include "server/search/search_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <cstring>
#include <mutex>
#include <optional>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/mission/best_so_far.h"
#include "server/load/memory_meter.h"
#include "server/load/process_resources.h"
#include "server/search/channel.h"
#include "server/search/serve_searches.h"
#include "server/store/codec.h"

namespace linecover {
namespace {

constexpr std::chrono::milliseconds kSteeringPeriod(5);
// A search that is stopped has this long to say so. Then it is killed.
constexpr std::chrono::seconds kStopPatience(2);
// For the rest of a message that has begun.
constexpr timeval kSocketPatience = {60, 0};

absl::Status CannotStart(int error) {
  return absl::UnavailableError("cannot start a process for the search: " +
                                std::generic_category().message(error));
}

absl::Status CrashOf(int wait_status) {
  const int signal = WIFSIGNALED(wait_status) ? WTERMSIG(wait_status) : 0;
  const char* const name = sigabbrev_np(signal);
  return absl::InternalError(
      absl::StrCat("the search crashed: its process ",
                   signal == 0 ? absl::StrCat("exited with ", WEXITSTATUS(wait_status))
                               : absl::StrCat("died of SIG", name != nullptr ? name : "NAL"),
                   signal == SIGKILL ? ", as when the machine runs out of memory"
                                     : ". The same request would probably do that again"));
}

wire::Search SearchOf(const Planning& planning, const Context& context,
                      const SearchProcess::Terms& terms) {
  const std::shared_ptr<const Network>& network = planning.network.network;
  wire::Search search;
  search.set_request_type(planning.request->GetTypeName());
  search.set_request(planning.request->SerializeAsString());
  if (!terms.has_network) search.set_network(EncodeNetwork(*network));
  if (planning.parent != nullptr) *search.mutable_parent() = Pack(planning.parent->plan, network);
  if (context.deadline)
    search.set_deadline_ns(context.deadline->time_since_epoch() / std::chrono::nanoseconds(1));
  search.set_wants_progress(context.on_progress != nullptr);
  if (const BestSoFar* const best = context.best_so_far) {
    search.set_wants_best(true);
    search.set_spent_s(best->spent_s());
    if (best->earlier() != nullptr) *search.mutable_earlier() = Pack(*best->earlier(), network);
  }
  search.set_threads(context.concurrency());
  const MemoryMeter* const meter = MemoryMeter::Current();
  search.set_estimate_bytes(meter != nullptr ? meter->estimate() : 0);
  search.set_budget_bytes(meter != nullptr ? meter->budget() : INT64_MAX);
  search.set_cache_bytes(terms.cache_bytes);
  return search;
}

// Carries a job's wish for its best plan from the thread that saves it to the one that talks to the
// process, and the answer back.
class BestRelay {
 public:
  explicit BestRelay(BestSoFar* best) : best_(best) { Offer(); }
  ~BestRelay() {
    if (best_ == nullptr) return;
    Answer(std::nullopt, /*last=*/true);
    best_->Withdraw();
  }

  // True once for each wish.
  bool TakeWish() { return wished_.exchange(false); }

  void Answer(std::optional<Plan> plan, bool last = false) {
    if (!last) Offer();
    const std::lock_guard lock(mutex_);
    plan_ = std::move(plan);
    answered_ = true;
    closed_ = last;
    changed_.notify_all();
  }

 private:
  void Offer() {
    if (best_ == nullptr) return;
    best_->Offer([this] {
      std::unique_lock lock(mutex_);
      wished_ = true;
      changed_.wait(lock, [&] { return std::exchange(answered_, false) || closed_; });
      return std::exchange(plan_, std::nullopt);
    });
  }

  BestSoFar* const best_;
  std::atomic<bool> wished_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<Plan> plan_;
  bool answered_ = false;
  bool closed_ = false;
};

}  // namespace

// The server's side of one search.
class SearchProcess::Conversation {
 public:
  Conversation(SearchProcess& process, const Planning& planning, const Context& context,
               const Terms& terms)
      : process_(process),
        planning_(planning),
        context_(context),
        terms_(terms),
        first_cpu_s_(process.cpu_s_),
        relay_(context.best_so_far) {}

  ~Conversation() {
    Count(0);
    if (!finished_) process_.End();
  }

  absl::StatusOr<Planned> Run() {
    if (!Begin()) return Crash();
    while (true) {
      if (AwaitMessage(process_.socket_, kSteeringPeriod)) {
        wire::Report report;
        if (!ReceiveMessage(process_.socket_, report)) return Crash();
        process_.cpu_s_ = report.cpu_s();
        if (report.has_result()) return Finish(report.result());
        RETURN_IF_ERROR(Hear(report));
      }
      const wire::Order order = NextOrder();
      if (order.ByteSizeLong() > 0 && !SendMessage(process_.socket_, order)) return Crash();
      if (stopped_at_ && Clock::now() > *stopped_at_ + kStopPatience)
        return stop_.ok() ? context_.Check() : stop_;
    }
  }

 private:
  bool Begin() {
    wire::Order order = NextOrder();
    *order.mutable_search() = SearchOf(planning_, context_, terms_);
    return SendMessage(process_.socket_, order);
  }

  // What the process has not been told yet. It watches the deadline by itself.
  wire::Order NextOrder() {
    const Pace pace = terms_.pace(process_.cpu_s_ - first_cpu_s_);
    stop_.Update(pace.stop);
    if (!stopped_at_ && (!stop_.ok() || context_.stopped())) stopped_at_ = Clock::now();
    const auto is_news = [](bool now, bool& told) { return now && !std::exchange(told, true); };
    wire::Order order;
    order.set_cancel(is_news(!stop_.ok() || context_.cancel.stop_requested(), cancelled_));
    order.set_wrap_up(is_news(context_.wrap_up.stop_requested(), wrapped_up_));
    order.set_give_way(is_news(pace.give_way, gave_way_));
    order.set_take_best(relay_.TakeWish());
    if (std::exchange(share_, pace.share) != pace.share) order.set_share(pace.share);
    return order;
  }

  absl::Status Hear(const wire::Report& report) {
    if (!Count(report.used_bytes())) return absl::ResourceExhaustedError("out of memory");
    if (report.has_progress()) {
      const wire::Progress& in = report.progress();
      context_.on_progress({in.elapsed_s(), in.mission_time_s(), in.total_distance_m(),
                            in.lower_bound_s(), in.region_count()});
    }
    if (!report.answers()) return absl::OkStatus();
    std::optional<Plan> best;
    if (report.has_best()) {
      ASSIGN_OR_RETURN(best, Unpack(report.best(), planning_.network.network));
    }
    relay_.Answer(std::move(best));
    return absl::OkStatus();
  }

  // Whether the call is within its memory.
  bool Count(int64_t used_bytes) {
    MemoryMeter* const meter = MemoryMeter::Current();
    return meter == nullptr || meter->Add(used_bytes - std::exchange(used_bytes_, used_bytes));
  }

  absl::StatusOr<Planned> Finish(const wire::Result& result) {
    finished_ = true;
    process_.kept_bytes_ = result.kept_bytes();
    terms_.pace(process_.cpu_s_ - first_cpu_s_);
    Count(0);
    if (result.code() != 0) RETURN_IF_ERROR(stop_);
    return Unpack(result, planning_.network.network);
  }

  absl::Status Crash() {
    process_.crashed_ = true;
    return CrashOf(process_.End());
  }

  SearchProcess& process_;
  const Planning& planning_;
  const Context& context_;
  const Terms& terms_;
  const double first_cpu_s_;
  BestRelay relay_;
  absl::Status stop_;
  std::optional<Clock::time_point> stopped_at_;
  int64_t used_bytes_ = 0;
  bool finished_ = false;
  // What the process has been told.
  int share_ = 0;
  bool cancelled_ = false;
  bool wrapped_up_ = false;
  bool gave_way_ = false;
};

// The child inherits the blocked SIGTERM and SIGINT, so a signal to the whole group leaves it to
// the server to wrap its search up.
absl::StatusOr<std::shared_ptr<SearchProcess>> SearchProcess::Start() {
  std::array<int, 2> ends = {};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    return CannotStart(errno);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  std::array<std::string, 2> words = {"linecover-plan", kSearchProcessArgument};
  const std::array<char*, 3> arguments = {words[0].data(), words[1].data(), nullptr};
  pid_t pid = 0;
  // This path is the running program, even if an upgrade has replaced its file.
  const int error =
      posix_spawn(&pid, "/proc/self/exe", &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  const std::shared_ptr<SearchProcess> process(new SearchProcess(error == 0 ? pid : 0, ends[0]));
  if (error != 0) return CannotStart(error);
  for (const int option : {SO_SNDTIMEO, SO_RCVTIMEO})
    setsockopt(ends[0], SOL_SOCKET, option, &kSocketPatience, sizeof kSocketPatience);
  return process;
}

SearchProcess::~SearchProcess() {
  End();
  close(socket_);
}

absl::StatusOr<Planned> SearchProcess::Run(const Planning& planning, const Context& context,
                                           const Terms& terms) {
  kept_bytes_ = 0;
  return Conversation(*this, planning, context, terms).Run();
}

// One that is idle says nothing, unless it has died.
bool SearchProcess::usable() const { return pid_ != 0 && !AwaitMessage(socket_, {}); }

size_t SearchProcess::ResidentBytes() const { return PrivateBytesOf(pid_); }

int SearchProcess::End() {
  const pid_t pid = pid_.exchange(0);
  int status = 0;
  if (pid == 0) return status;
  kill(pid, SIGKILL);
  TEMP_FAILURE_RETRY(waitpid(pid, &status, 0));
  return status;
}

}  // namespace linecover
