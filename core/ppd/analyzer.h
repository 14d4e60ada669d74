// The public name of core/analysis/analyzer.h, for programs that use the library.
#pragma once

#include "core/analysis/analyzer.h"
