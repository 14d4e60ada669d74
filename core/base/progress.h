// Lets a long job report how far it is, and be cancelled.
#pragma once

#include <functional>

namespace tactus {

/// Is told the share that is done, from 0 to 1, and returns whether to go on.
using Progress = std::function<bool(double)>;

/// Thrown to abandon a job whose Progress has said no.
struct Cancelled {};

}  // namespace tactus
