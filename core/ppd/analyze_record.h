// The public name of core/analysis/analyze_record.h, for programs that use the library.
#pragma once

#include "core/analysis/analyze_record.h"
