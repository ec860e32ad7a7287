#include "tools/support/log.hpp"

#include <memory>

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

Level min_level = Level::summary;

spdlog::logger make_logger() {
  spdlog::logger logger{"s370", std::make_shared<spdlog::sinks::stderr_sink_st>()};
  logger.set_pattern("s370: %l: %v");
  logger.set_level(spdlog::level::debug);
  return logger;
}

}  // namespace

void set_log_level(Level level) { min_level = level; }

bool logs(Level level) { return level >= min_level; }

void log(Level level, std::string_view message) {
  if (!logs(level)) return;
  static spdlog::logger logger = make_logger();
  const auto own = level == Level::detail    ? spdlog::level::debug
                   : level == Level::summary ? spdlog::level::info
                   : level == Level::warning ? spdlog::level::warn
                                             : spdlog::level::err;
  logger.log(own, spdlog::string_view_t{one_line(message)});
}

}  // namespace s370::tools
