#pragma once

#include "core/smooth/bother.h"

namespace linecover {

// Takes the first `count` strides of a course in an order that is less of a bother, and that takes
// just as long. Returns whether it found one. O(strides), with a factor that a window bounds.
bool Reorder(const Bother& bother, size_t count, Course& course);

}  // namespace linecover
