// The public name of core/base/input_error.h, for programs that use the library.
#pragma once

#include "core/base/input_error.h"
