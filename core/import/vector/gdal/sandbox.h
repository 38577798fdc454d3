#pragma once

#include <cstddef>

namespace linecover::gdal {

// Leaves this process able only to compute and to use the descriptors that it has open, with time
// and memory enough for an input of `input_bytes`. Opening a file or a socket fails from then on.
// False if the kernel cannot do that.
bool Confine(size_t input_bytes);

}  // namespace linecover::gdal
