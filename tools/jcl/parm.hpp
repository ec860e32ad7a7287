// TRANSITIONAL: its users should include job.hpp.
#pragma once

#include "tools/jcl/job.hpp"
