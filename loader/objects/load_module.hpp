// TRANSITIONAL: loader/link/library.cpp should include module.hpp.
#pragma once

#include "loader/objects/module.hpp"
