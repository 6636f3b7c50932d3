#pragma once

#include "engines/postgres/code/habits.hpp"

namespace sqlrun::postgres {

/// If code[at] starts SET, RESET or SHOW, or a call of set_config() or current_setting(), notes what it does.
void note_setting(Tokens code, std::size_t at, Habits& habits);

}  // namespace sqlrun::postgres
