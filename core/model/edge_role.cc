#include "core/model/edge_role.h"

#include <algorithm>

namespace linecover {
namespace {

Access Flip(Access access) {
  const int value = static_cast<int>(access);
  return static_cast<Access>(value == 1 || value == 2 ? 3 - value : value);
}

}  // namespace

// In one order, so that roles which ask the same are equal.
void EdgeRole::Require(const Duty& first, const Duty& second) {
  duties = {first.passes > 0 ? first : Duty(), second.passes > 0 ? second : Duty()};
  if (duties[0].passes == 0 || (duties[1].passes > 0 && duties[1] < duties[0]))
    std::swap(duties[0], duties[1]);
}

EdgeRole EdgeRole::Reversed() const {
  const auto turned = [](const Duty& duty) {
    return Duty{duty.passes, Flip(duty.way), Opposite(duty.kerb), duty.window};
  };
  EdgeRole role = {.robot = Flip(robot), .transport = Flip(transport)};
  role.Require(turned(duties[0]), turned(duties[1]));
  return role;
}

std::optional<Kerb> EdgeRole::Cover(bool backward, Kerb kerb) {
  for (Duty& duty : duties) {
    if (duty.passes == 0 || !Allows(duty.way, backward) ||
        (kerb != Kerb::kNone && kerb != duty.kerb))
      continue;
    kerb = duty.kerb;
    --duty.passes;
    Require(duties[0], duties[1]);
    return kerb;
  }
  return std::nullopt;
}

bool EdgeRole::Skip(Kerb kerb) {
  const EdgeRole before = *this;
  for (Duty& duty : duties) duty.passes = duty.kerb == kerb ? 0 : duty.passes;
  Require(duties[0], duties[1]);
  return *this != before;
}

int EdgeRole::side_count() const {
  return !required() ? 0 : duties[1].passes > 0 && duties[1].kerb != duties[0].kerb ? 2 : 1;
}

void EdgeRole::ListSkipped(EdgeId edge, SkipReason reason,
                           std::vector<SkippedEdge>& skipped) const {
  for (int side = 0; side < side_count(); ++side)
    skipped.push_back({edge, reason, duties[side].kerb});
}

}  // namespace linecover
