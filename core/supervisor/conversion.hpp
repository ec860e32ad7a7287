// TRANSITIONAL: include core/supervisor/services.hpp instead.
#pragma once

#include "core/supervisor/services.hpp"
