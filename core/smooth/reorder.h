#pragma once

#include "core/smooth/bother.h"

namespace linecover {

// Takes the strides of a course from `begin` to before `end` in an order that is less of a bother,
// and that takes just as long. Returns whether it found one. O(strides), with a factor that a
// window bounds.
bool Reorder(const Bother& bother, int begin, int end, Course& course);

}  // namespace linecover
