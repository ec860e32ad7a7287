#include "tools/support/signals.hpp"

#include <cstdio>
#include <initializer_list>

#include <sys/time.h>

namespace s370::tools {
namespace {

volatile std::sig_atomic_t caught_signal = 0;

void handle(int signal, void (*handler)(int), int flags) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = flags;
  sigaction(signal, &action, nullptr);
}

/// Each alarm ends a blocked call. The delay lets a reader that is only slow take what is written.
void repeat_alarm(suseconds_t microseconds) {
  const itimerval timer{{0, microseconds}, {0, microseconds}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

void note_signal(int signal) {
  if (!must_exit()) caught_signal = signal;
  repeat_alarm(500'000);
}

}  // namespace

void catch_signals() {
  handle(
      SIGALRM,
      [](int signal) {
        if (!interrupted()) end_by_signal(signal);  // someone else's alarm
      },
      0);
  handle(SIGINT, note_signal, SA_RESTART);
  for (const int signal : {SIGTERM, SIGHUP, SIGXCPU}) {
    struct sigaction old {};
    sigaction(signal, nullptr, &old);
    if (old.sa_handler != SIG_IGN) handle(signal, note_signal, SA_RESTART);  // as under nohup
  }
}

const volatile std::sig_atomic_t& interruption() { return caught_signal; }

void clear_interrupt() {
  if (caught_signal != SIGINT) return;
  repeat_alarm(0);
  caught_signal = 0;
  std::clearerr(stdout);
  std::clearerr(stderr);
}

void end_by_signal(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace s370::tools
