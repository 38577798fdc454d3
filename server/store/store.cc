#include "server/store/store.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "server/store/codec.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

RecordRef RefOf(const Label& label, std::string_view record) {
  const std::string digest = Sha256().Add(record.substr(0, kHeadBytes)).Finish();
  return {label.id, label, absl::BytesToHexString(digest.substr(0, 8))};
}

}  // namespace

absl::Status Missing(Kind kind, const std::string& id) {
  if (kind == Kind::kGraph || kind == Kind::kName || kind == Kind::kNetwork) {
    return absl::NotFoundError(absl::StrCat("there is no graph \"", id, "\""));
  }
  return absl::NotFoundError(
      absl::StrCat("there is no plan \"", id, "\": it is unknown, deleted or expired"));
}

Extent ExtentOf(const Network& network) {
  Extent extent = {.edges = network.edge_count()};
  for (EdgeId id = 0; id < network.edge_count(); ++id)
    extent.points += std::ssize(network.shape(id));
  return extent;
}

absl::StatusOr<std::string> SealNetwork(const std::string& id, const Network& network) {
  return Seal({Kind::kNetwork, id, ""}, EncodeNetwork(network));
}

int64_t Store::NewExpiryS() const { return NowS() + shared_->plan_lifetime().count(); }

absl::StatusOr<std::optional<RecordRef>> Store::Write(const Label& label,
                                                      const std::string& content, When when,
                                                      const Network* network,
                                                      const std::string* sealed) const {
  using Outcome = Archive::Outcome;
  ASSIGN_OR_RETURN(const std::string record, Seal(label, content));
  const auto put = [&](const std::string* with) {
    return shared_->Run(
        "put", [&](Archive& archive) { return archive.Put(tenant_, label, record, with, when); });
  };
  ASSIGN_OR_RETURN(Outcome outcome, put(sealed));
  if (outcome == Outcome::kNoNetwork && network != nullptr) {
    ASSIGN_OR_RETURN(const std::string lacking, SealNetwork(label.network_id, *network));
    ASSIGN_OR_RETURN(outcome, put(&lacking));
  }
  if (outcome == Outcome::kNoNetwork)
    return absl::UnavailableError("the store was being swept; try again");
  if (outcome == Outcome::kNotNow) return std::nullopt;
  return RefOf(label, record);
}

absl::StatusOr<Opened> Store::Read(Kind kind, const std::string& id) const {
  ASSIGN_OR_RETURN(const std::optional<std::string> record,
                   shared_->Run("get", [&](Archive& archive) {
                     return archive.Get({tenant_, kind, id});
                   }));
  if (!record) return Missing(kind, id);
  return Unseal(kind, id, *record);
}

absl::StatusOr<RecordRef> Store::Peek(Kind kind, const std::string& id) const {
  ASSIGN_OR_RETURN(const std::optional<std::string> head,
                   shared_->Run("peek", [&](Archive& archive) {
                     return archive.Peek({tenant_, kind, id});
                   }));
  if (!head) return Missing(kind, id);
  ASSIGN_OR_RETURN(const Label label, ReadLabel(kind, id, *head));
  if (label.Expired(NowS())) return Missing(kind, id);
  return RefOf(label, *head);
}

absl::StatusOr<bool> Store::Remove(Kind kind, const std::string& id,
                                   const std::string* only) const {
  return shared_->Run("delete", [&](Archive& archive) {
    return archive.Delete({tenant_, kind, id}, only);
  });
}

}  // namespace linecover
