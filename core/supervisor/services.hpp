// The supervisor's services, by the file that defines them.
#pragma once

#include "core/supervisor/task.hpp"

namespace s370::core {

/// Takes its operands from the program's registers, and leaves its results there.
using SvcRoutine = void(Task& task);

SvcRoutine write_to_operator, wait_for_events;                            // console.cpp
SvcRoutine convert_to_text, convert_from_text;                            // conversion.cpp
SvcRoutine extract_fields;                                                // extract.cpp
SvcRoutine snap_dump;                                                     // snap.cpp
SvcRoutine transfer_record;                                               // io/fiocs.cpp
SvcRoutine open_data_sets, close_data_sets, close_temporarily, get_pool;  // io/open_close.cpp

// assist.cpp
void serve_assist(Task& task, const Instruction& given);

// main_storage.cpp
SvcRoutine getmain_list, freemain_list, getmain_freemain_register, getmain_freemain_conditional;

// modules.cpp
SvcRoutine load_module, delete_module, link_to_module, transfer_control, build_directory_list;
void return_from_link(Task& task);

// program_exit.cpp
SvcRoutine specify_program_exit;
bool has_program_exit(const Task& task, u16 code);
void enter_program_exit(Task& task);
void leave_program_exit(Task& task);

// time.cpp
SvcRoutine give_time, set_timer, test_timer;
/// Enters STIMER's exit if the interval is over.
void look_at_timer(Task& task);

// io/get_put.cpp
SvcRoutine get_next_record, put_next_record;
/// Writes the buffer that PUT last handed out in locate mode, if there is one.
void write_located_record(Task& task, u32 address, OpenDcb& open);

// io/read_write.cpp
SvcRoutine basic_access, find_member, backspace_block;

}  // namespace s370::core
