#include "server/rpc/reactors.h"

#include <google/protobuf/util/message_differencer.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "server/convert/plan_conversion.h"
#include "server/guarded.h"
#include "server/load/estimate.h"
#include "server/rpc/handler_table.h"
#include "server/rpc/parse_request.h"
#include "server/rpc/served_call.h"

namespace linecover {
namespace {

using Result = absl::StatusOr<std::string>;

Bytes ToBytes(std::string text) {
  auto* const owned = new std::string(std::move(text));
  const grpc::Slice slice(
      owned->data(), owned->size(), [](void* data) { delete static_cast<std::string*>(data); },
      owned);
  return {&slice, 1};
}

absl::Status CallerLeft() { return absl::CancelledError("the caller stopped reading"); }

// Nothing may touch a reactor after End, since its call may then be done at any moment.
template <typename GrpcReactor>
class Reactor : public GrpcReactor {
 public:
  void OnCancel() override { served_.Cancel(); }
  void OnDone() override { delete this; }

 protected:
  explicit Reactor(const Rpc& rpc)
      : served_(rpc.backend, rpc.context, rpc.method), rpc_(rpc.method) {}

  // Handles a call of one request, and gives `reply` its result or refusal.
  void Dispatch(const Bytes& bytes, const std::function<void(Result)>& reply) {
    served_.MessageReceived();
    absl::Status status = served_.Authenticate();
    if (status.ok()) status = served_.Hold(bytes.Length());
    if (!status.ok()) return reply(status);
    const Handler& method = HandlerFor(rpc_);
    served_.Dispatch(
        {.read = [this, &bytes, &method]() -> Result {
           if (request_ == nullptr) {
             request_ = method.prototype->New(&arena_);
             RETURN_IF_ERROR(
                 Parse(bytes, *request_, [&](size_t size) { return served_.Hold(size); }));
           }
           return method.prepare(*request_, served_.call());
         },
         .estimate = [this, &method] { return method.estimate(*request_, served_.call()); },
         .handle = [this, &method] { return method.handle(*request_, served_.call()); },
         .reply = reply});
  }

  // Ends a call that has one response.
  void End(Result result, Bytes& response) {
    if (!result.ok()) return End(result.status());
    response = ToBytes(*std::move(result));
    served_.MessageSent();
    End(absl::OkStatus());
  }

  void End(const absl::Status& status) { this->Finish(served_.End(status)); }

  ServedCall& served() { return served_; }
  // From the time that it is handled.
  const Handler::Message& request() const { return *request_; }

 private:
  ServedCall served_;
  const google::protobuf::MethodDescriptor& rpc_;
  google::protobuf::Arena arena_;
  Handler::Message* request_ = nullptr;
};

class UnaryReactor final : public Reactor<grpc::ServerUnaryReactor> {
 public:
  UnaryReactor(const Rpc& rpc, const Bytes& request, Bytes& response) : Reactor(rpc) {
    Dispatch(request, [this, &response](Result result) { End(std::move(result), response); });
  }
};

class UploadReactor final : public Reactor<grpc::ServerReadReactor<Bytes>> {
 public:
  UploadReactor(const Rpc& rpc, Bytes& response) : Reactor(rpc), response_(response) {
    ReadIf(served().Authenticate());
  }

  void OnReadDone(bool ok) override {
    served().HeardFromCaller();
    if (ok) return ReadIf(Guarded([&] { return TakeChunk(); }));
    // The start of a file may look like a whole one, so a broken upload must not be read.
    if (served().cancelled()) return End(absl::CancelledError("the upload was cut off"));
    served().Dispatch({.read = [] { return ""; },
                       .estimate = [this] { return EstimateOf(upload_, served().call()); },
                       .handle = [this]() -> Result {
                         ASSIGN_OR_RETURN(const v1::UploadGraphResponse response,
                                          Handle(std::exchange(upload_, {}), served().call()));
                         return response.SerializeAsString();
                       },
                       .reply = [this](Result result) { End(std::move(result), response_); }});
  }

 private:
  absl::Status TakeChunk() {
    served().MessageReceived();
    google::protobuf::Arena arena;
    auto& chunk = *google::protobuf::Arena::CreateMessage<v1::UploadGraphRequest>(&arena);
    RETURN_IF_ERROR(
        Parse(chunk_, chunk, [&](size_t size) { return served().Hold(upload_.bytes + size); }));
    chunk_.Clear();
    return upload_.Add(chunk, served().backend().max_upload_bytes);
  }

  void ReadIf(const absl::Status& status) {
    if (!status.ok()) return End(status);
    served().AwaitCaller();
    StartRead(&chunk_);
  }

  Bytes& response_;
  Bytes chunk_;
  Upload upload_;
};

class ExportReactor final : public Reactor<grpc::ServerWriteReactor<Bytes>> {
 public:
  ExportReactor(const Rpc& rpc, const Bytes& request) : Reactor(rpc) {
    Dispatch(request, [this](Result file) {
      if (!file.ok()) return End(file.status());
      file_ = *std::move(file);
      head_ = TakeHead(file_);
      OnWriteDone(true);
    });
  }

  void OnWriteDone(bool ok) override {
    constexpr size_t kChunkBytes = 1 << 20;
    if (!ok) return End(CallerLeft());
    if (sent_ == file_.size() && head_.empty()) return End(absl::OkStatus());
    v1::AuditPlanResponse chunk;  // On the wire, those of the exports are a part of it.
    chunk.mutable_content()->assign(file_, sent_, kChunkBytes);
    sent_ += chunk.content().size();
    chunk_ = ToBytes(chunk.SerializeAsString().append(std::exchange(head_, {})));
    served().MessageSent();
    served().AwaitCaller();
    StartWrite(&chunk_);
  }

 private:
  std::string head_;
  std::string file_;
  size_t sent_ = 0;
  Bytes chunk_;
};

// The planner never waits for the reader: while one message is on its way, newer progress replaces
// older.
class EventReactor final : public Reactor<grpc::ServerWriteReactor<Bytes>> {
 public:
  EventReactor(const Rpc& rpc, const Bytes& bytes) : Reactor(rpc) {
    served().call().context.on_progress = [this](const Progress& progress) {
      keep_on_cancel_ =
          static_cast<const v1::StreamMissionRequest&>(request()).keep_best_on_cancel();
      v1::StreamMissionResponse event;
      *event.mutable_progress() = ToProto(progress);
      event.mutable_progress()->set_plan_id(served().call().plan_id);
      Announce(event);
    };
    served().call().on_status =
        [this, last = v1::WatchPlanResponse()](const v1::PlanStatus& status) mutable {
          if (google::protobuf::util::MessageDifferencer::Equals(status, last.status())) return;
          *last.mutable_status() = status;
          Announce(last);
        };
    Dispatch(bytes, [this](Result result) {
      served().AwaitCaller();
      std::unique_lock lock(mutex_);
      outcome_ = result.status();
      if (result.ok()) plan_ = *std::move(result);
      Advance(lock);
    });
  }

  void OnCancel() override { keep_on_cancel_ ? served().WrapUp() : served().Cancel(); }

  void OnWriteDone(bool ok) override {
    std::unique_lock lock(mutex_);
    writing_ = false;
    broken_ = broken_ || !ok;
    Advance(lock);
  }

 private:
  void Announce(const Handler::Message& event) {
    std::unique_lock lock(mutex_);
    progress_ = event.SerializeAsString();
    Advance(lock);
  }

  // Starts the next write, or ends the call once the planner has returned and all is sent.
  void Advance(std::unique_lock<std::mutex>& lock) {
    if (writing_) return;
    std::optional<std::string> next = std::exchange(progress_ ? progress_ : plan_, std::nullopt);
    if (next && !broken_) {
      message_ = ToBytes(*std::move(next));
      writing_ = true;
      served().MessageSent();
      lock.unlock();
      StartWrite(&message_);
    } else if (outcome_) {
      const absl::Status status = broken_ ? CallerLeft() : *outcome_;
      lock.unlock();
      End(status);
    }
  }

  std::atomic<bool> keep_on_cancel_ = false;  // Only once there is a plan to keep.
  std::mutex mutex_;
  std::optional<std::string> progress_;
  std::optional<std::string> plan_;
  std::optional<absl::Status> outcome_;
  Bytes message_;
  bool writing_ = false;
  bool broken_ = false;
};

}  // namespace

grpc::ServerUnaryReactor* StartUnary(const Rpc& rpc, const Bytes& request, Bytes& response) {
  return new UnaryReactor(rpc, request, response);
}

grpc::ServerReadReactor<Bytes>* StartUpload(const Rpc& rpc, Bytes& response) {
  return new UploadReactor(rpc, response);
}

grpc::ServerWriteReactor<Bytes>* StartExport(const Rpc& rpc, const Bytes& request) {
  return new ExportReactor(rpc, request);
}

grpc::ServerWriteReactor<Bytes>* StartEvents(const Rpc& rpc, const Bytes& request) {
  return new EventReactor(rpc, request);
}

}  // namespace linecover
