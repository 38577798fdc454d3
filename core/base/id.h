#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace linecover {

// A position in one kind of table, at no cost. Ids of different tags neither compare nor convert
// unless that is spelled out, and the only number that an id turns into by itself is an index.
template <typename Tag>
class Id {
 public:
  // None, which equals kNone.
  constexpr Id() = default;
  constexpr explicit Id(std::integral auto value) : value_(static_cast<int32_t>(value)) {}
  template <typename Other>
  constexpr explicit Id(Id<Other> other) : value_(other.value()) {}

  constexpr int32_t value() const { return value_; }
  template <std::same_as<size_t> Index>
  constexpr operator Index() const {  // NOLINT(google-explicit-constructor)
    return static_cast<size_t>(value_);
  }

  friend constexpr bool operator==(Id, Id) = default;
  friend constexpr auto operator<=>(Id, Id) = default;
  friend constexpr bool operator==(Id id, int32_t value) { return id.value_ == value; }

  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, Id id) {
    return Hash::combine(std::move(hash), id.value_);
  }

 private:
  int32_t value_ = -1;
};

// Consecutive ids, for a loop.
template <typename Kind>
class Ids {
 public:
  struct Iterator {
    int32_t value;
    Kind operator*() const { return Kind(value); }
    void operator++() { ++value; }
    friend bool operator==(Iterator, Iterator) = default;
  };

  explicit Ids(size_t count) : Ids(Kind(0), count) {}
  Ids(Kind first, size_t count) : first_(first.value()), count_(static_cast<int32_t>(count)) {}

  Iterator begin() const { return {first_}; }
  Iterator end() const { return {first_ + count_}; }
  std::vector<Kind> ToVector() const {
    std::vector<Kind> all;
    all.reserve(count_);
    for (const Kind id : *this) all.push_back(id);
    return all;
  }

 private:
  int32_t first_;
  int32_t count_;
};

// A vector that only one kind of id can index.
template <typename Kind, typename T>
class IdVector : public std::vector<T> {
 public:
  using std::vector<T>::vector;
  explicit IdVector(std::vector<T> items) : std::vector<T>(std::move(items)) {}

  decltype(auto) operator[](Kind id) { return std::vector<T>::operator[](id); }
  decltype(auto) operator[](Kind id) const { return std::vector<T>::operator[](id); }
  Ids<Kind> ids() const { return Ids<Kind>(this->size()); }
};

}  // namespace linecover
