#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/context.h"

namespace linecover {

// 128 bits that stand for the numbers that were added, in their order.
class Digest {
 public:
  template <typename... Numbers>
  void Add(Numbers... numbers) {
    (Mix(Bits(numbers)), ...);
  }
  void AddText(const std::string& text) {
    Add(text.size());
    for (const char letter : text) Add(letter);
  }
  std::string Text() const { return absl::StrCat(absl::Hex(first_), "-", absl::Hex(second_)); }

 private:
  template <typename Number>
  static uint64_t Bits(Number number) {
    if constexpr (std::is_floating_point_v<Number>) {
      return std::bit_cast<uint64_t>(static_cast<double>(number));
    } else {
      return static_cast<uint64_t>(number);
    }
  }
  // Each step is one to one, so lists that differ in one number never collide.
  void Mix(uint64_t bits) {
    first_ = (first_ ^ bits) * 0x9e3779b97f4a7c15;
    first_ ^= first_ >> 29;
    second_ = (std::rotl(second_, 23) + first_) * 0xbf58476d1ce4e5b9;
    second_ ^= second_ >> 32;
  }

  uint64_t first_ = 1;
  uint64_t second_ = 2;
};

// What `make()` gives, or gave in an earlier call whose `describe(digest)` added the same. `kind`
// names the step, and so the type. A result is not kept if `context` stopped, for it may be
// partial.
template <typename Describe, typename Make, typename BytesOf>
auto Remember(const Context& context, const char* kind, Describe describe, Make make,
              BytesOf bytes_of) {
  using Result = const std::invoke_result_t<Make>;
  if (context.memo == nullptr) return std::make_shared<Result>(make());
  Digest digest;
  describe(digest);
  const std::string key = absl::StrCat(kind, "/", digest.Text());
  if (auto known = std::static_pointer_cast<Result>(context.memo->Find(key))) return known;
  std::shared_ptr<Result> result = std::make_shared<Result>(make());
  if (!context.stopped()) context.memo->Keep(key, result, bytes_of(*result));
  return result;
}

// The same for a result of a few bytes.
template <typename Describe, typename Make>
auto Remember(const Context& context, const char* kind, Describe describe, Make make) {
  static constexpr size_t kEntryBytes = 256;
  return *Remember(context, kind, describe, make, [](const auto&) { return kEntryBytes; });
}

}  // namespace linecover
