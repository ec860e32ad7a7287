// The supervisor's services, by the file that defines them, and the table of SVCs.
#pragma once

#include <string_view>

#include "core/supervisor/task.hpp"

namespace s370::core {

/// Takes its operands from the program's registers, and leaves its results there.
using SvcRoutine = Served(Task& task);

SvcRoutine write_to_operator, wait_for_events;                            // console.cpp
SvcRoutine convert_to_decimal_text, convert_from_decimal_text;            // conversion.cpp
SvcRoutine extract_fields;                                                // extract.cpp
SvcRoutine snap_dump;                                                     // snap.cpp
SvcRoutine transfer_record;                                               // io/fiocs.cpp
SvcRoutine open_data_sets, close_data_sets, close_temporarily, get_pool;  // io/open_close.cpp

// supervisor.cpp
SvcRoutine exit_program, issue_abend, accept_stae;

// assist.cpp
Served serve_assist(Task& task, const Instruction& given);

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
Served write_located_record(Task& task, u32 address, OpenDcb& open);

// io/read_write.cpp
SvcRoutine basic_access, find_member, backspace_block;

struct Svc {
  u8 number;
  std::string_view name;
  SvcRoutine* serve = nullptr;
};

/// A call with no function is here so that the message can name it.
inline constexpr Svc supervisor_calls[] = {
    {0, "EXCP"},
    {1, "WAIT", wait_for_events},
    {2, "POST"},
    {3, "EXIT", exit_program},
    {4, "GETMAIN", getmain_list},
    {5, "FREEMAIN", freemain_list},
    {6, "LINK", link_to_module},
    {7, "XCTL", transfer_control},
    {8, "LOAD", load_module},
    {9, "DELETE", delete_module},
    {10, "GETMAIN or FREEMAIN", getmain_freemain_register},
    {11, "TIME", give_time},
    {13, "ABEND", issue_abend},
    {14, "SPIE", specify_program_exit},
    {18, "BLDL or FIND", build_directory_list},
    {19, "OPEN", open_data_sets},
    {20, "CLOSE", close_data_sets},
    {21, "STOW"},
    {22, "OPEN TYPE=J"},
    {23, "CLOSE TYPE=T", close_temporarily},
    {24, "DEVTYPE"},
    {35, "WTO", write_to_operator},
    {40, "EXTRACT", extract_fields},
    {41, "IDENTIFY"},
    {42, "ATTACH"},
    {46, "TTIMER", test_timer},
    {47, "STIMER", set_timer},
    {48, "DEQ"},
    {51, "SNAP", snap_dump},
    {56, "ENQ"},
    {60, "STAE", accept_stae},
    {64, "RDJFCB"},
    {68, "SYNADAF or SYNADRLS"},
    {69, "BSP", backspace_block},
    {93, "TGET or TPUT"},
    {99, "dynamic allocation"},
    {120, "GETMAIN or FREEMAIN", getmain_freemain_conditional},
    {170, "CTD", convert_to_decimal_text},
    {171, "CFD", convert_from_decimal_text},
    {202, "a CMS command"},
    {203, "a CMS macro"},
    {251, "READ, WRITE, CHECK or FIND", basic_access},
    {252, "GET", get_next_record},
    {253, "PUT", put_next_record},
    {254, "records for FIOCS#", transfer_record},
};

}  // namespace s370::core
