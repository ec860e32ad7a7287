// Ctrl-C, and the other signals that ask a run to stop.
#pragma once

#include <csignal>

namespace s370::tools {

/// From now on SIGINT, SIGTERM, SIGHUP and SIGXCPU only set a flag. Soon after one of them, any
/// call that is blocked fails with EINTR.
void catch_signals();

/// The flag: the signal's number, or 0.
const volatile std::sig_atomic_t& interruption();
inline bool interrupted() { return interruption() != 0; }
/// Whether it was a signal other than Ctrl-C, after which not even the debugger goes on.
inline bool must_exit() { return interrupted() && interruption() != SIGINT; }
/// Forgets a Ctrl-C, and any write that it has cut short.
void clear_interrupt();

/// Ends the process as the signal would have, had it not been caught.
void end_by_signal(int signal);

}  // namespace s370::tools
