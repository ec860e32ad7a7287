#pragma once

#include <array>
#include <cstdlib>
#include <string>

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/ioctl.h>
#include <unistd.h>

namespace s370::test {

/// A program uses the slave as its terminal. The test types and reads at the master.
struct PseudoTerminal {
  PseudoTerminal() {
    if (master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0)
      slave = open(ptsname(master), O_RDWR | O_NOCTTY);
  }
  PseudoTerminal(const PseudoTerminal&) = delete;
  PseudoTerminal& operator=(const PseudoTerminal&) = delete;
  ~PseudoTerminal() {
    close(slave);
    close(master);
  }

  void resize(unsigned short columns) const {
    const winsize size{24, columns, 0, 0};
    ASSERT_EQ(ioctl(master, TIOCSWINSZ, &size), 0);
  }
  /// What has been written since the last call.
  std::string shown() const {
    std::string text;
    std::array<char, 256> buffer{};
    if (write(slave, "\a", 1) != 1) return text;
    for (ssize_t got = 0; !text.ends_with('\a'); text.append(buffer.data(), got)) {
      got = read(master, buffer.data(), buffer.size());
      if (got <= 0) break;
    }
    std::erase_if(text, [](char c) { return c == '\r' || c == '\a'; });
    return text;
  }

  int master = posix_openpt(O_RDWR | O_NOCTTY);
  int slave = -1;  ///< negative if the system has none to give
};

}  // namespace s370::test
