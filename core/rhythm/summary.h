// The public name of core/analysis/summary.h, for programs that use the library.
#pragma once

#include "core/analysis/summary.h"
