// The server's operator new and delete: malloc and free, counted for the running call.

#include <malloc.h>

#include <cstdlib>
#include <new>

#include "server/load/memory_meter.h"

namespace {

// The pages of a block that is refused have not been touched.
void* Allocate(size_t bytes) noexcept {
  void* const block = std::malloc(bytes > 0 ? bytes : 1);
  if (block == nullptr || linecover::MemoryMeter::Take(malloc_usable_size(block))) return block;
  std::free(block);
  return nullptr;
}

void Release(void* block) noexcept {
  if (block == nullptr) return;
  linecover::MemoryMeter::Give(malloc_usable_size(block));
  std::free(block);
}

}  // namespace

void* operator new(size_t bytes) {
  void* const block = Allocate(bytes);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
void* operator new[](size_t bytes) { return operator new(bytes); }
void* operator new(size_t bytes, const std::nothrow_t& /*tag*/) noexcept { return Allocate(bytes); }
void* operator new[](size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return Allocate(bytes);
}

void operator delete(void* block) noexcept { Release(block); }
void operator delete[](void* block) noexcept { Release(block); }
void operator delete(void* block, size_t /*bytes*/) noexcept { Release(block); }
void operator delete[](void* block, size_t /*bytes*/) noexcept { Release(block); }
void operator delete(void* block, const std::nothrow_t& /*tag*/) noexcept { Release(block); }
void operator delete[](void* block, const std::nothrow_t& /*tag*/) noexcept { Release(block); }
