// Contents supervision: LOAD, DELETE, LINK, XCTL and BLDL, from the program library.
#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

constexpr int module_subpool = 251;
/// The system's module that GETPOOL links to.
constexpr std::string_view getpool_module = "IECQBFG1";
constexpr std::size_t max_link_depth = 255;

/// Why a module cannot be had: a system completion code, with its reason code.
struct ModuleFailure {
  u32 code;
  u32 reason;
  std::string cause;
};

/// A failure is an abend. With ERRET, the request is undone instead, R1 gets the code and R15 the
/// reason, and the result is false.
bool request_module(Task& task, bool erret, auto request) {
  std::optional<TaskRecords> before;
  if (erret) before = task;
  try {
    request();
    return true;
  } catch (const ModuleFailure& failure) {
    if (!before) abend(failure.code, "{}", failure.cause);
    static_cast<TaskRecords&>(task) = std::move(*before);
    task.gpr(1) = failure.code;
    task.gpr(15) = failure.reason;
    return false;
  }
}

/// ERRET puts X'80' before the address of the DCB, which is zero or open. Any other word is taken
/// to be left over, since a program that wants no DCB may not have cleared it.
bool has_erret(const Task& task, u32 dcb_word) {
  const u32 dcb = dcb_word & address_mask;
  return dcb_word >> 24 == 0x80 && (dcb == 0 || task.dcbs.contains(dcb));
}

std::string module_name_at(const Task& task, u32 address) {
  return name_of(task.machine.read(address & address_mask, 8));
}

bool in_library(const Task& task, const std::string& name) {
  return task.library != nullptr && task.library->holds(name);
}

/// A module that is in storage already is used again.
void fetch_module(Task& task, std::string_view service, const std::string& name) {
  if (task.modules.contains(name)) return;
  if (!in_library(task, name)) {
    throw ModuleFailure{0x806, 0x04,
                        fmt::format("{} finds no module named {}; supply it with --library",
                                    service, name.empty() ? "with blanks" : name)};
  }
  const auto fetch_at = [&](u32 origin) {
    ProgramLibrary::Fetched fetched = task.library->fetch(name, origin);
    if (fetched.failure)
      throw ModuleFailure{0x106, 0x0B,
                          fmt::format("{} of {}: {}", service, name, *fetched.failure)};
    return fetched;
  };
  const u32 length = std::max(static_cast<u32>(fetch_at(lowest_free_address).bytes.size()), 1U);
  constexpr auto boundary = StoragePool::Boundary::quadword;
  const auto origin = task.pool.allocate(length, module_subpool, boundary);
  if (!origin) {
    throw ModuleFailure{0x106, 0x0C,
                        fmt::format("{} of {}: it has {} bytes, and the largest free area has {}",
                                    service, name, length, task.pool.largest_free(boundary))};
  }
  const ProgramLibrary::Fetched fetched = fetch_at(*origin);
  task.machine.write(*origin, fetched.bytes);
  task.modules[name] = {*origin, length, fetched.entry};
  task.library->placed(name, *origin);
}

void free_if_unused(Task& task, const std::string& name) {
  const auto found = task.modules.find(name);
  if (found == task.modules.end() || found->second.loads != 0 || name == task.running ||
      std::ranges::count(task.links, name, &Link::caller) != 0)
    return;
  task.pool.release(found->second.origin, found->second.length);
  task.modules.erase(found);
}

/// For LINK and XCTL, R15 addresses a list: the address of the name or of a directory entry, that
/// of a DCB, and with ERRET that of the routine.
void call_module(Task& task, auto call) {
  const u32 list = task.gpr(15);
  const std::string name = module_name_at(task, task.fetch<u32>(list));
  const u32 routine = task.fetch<u32>(list + 8) & address_mask;
  const bool erret = has_erret(task, task.fetch<u32>(list + 4)) && routine != 0;
  if (!request_module(task, erret, [&] { call(name); })) continue_at(task, routine);
}

void enter_module(Task& task, std::string_view service, const std::string& name) {
  fetch_module(task, service, name);
  task.running = name;
  call_routine(task, task.modules[name].entry, return_address);
}

}  // namespace

void use_library(Supervisor& supervisor, ProgramLibrary& library) {
  supervisor.task().library = &library;
}

void tell_placed_modules(Supervisor& supervisor) {
  const Task& task = supervisor.task();
  for (const auto& [name, module] : task.modules) task.library->placed(name, module.origin);
}

/// R0 addresses the name or, negated, a directory entry, and R1 a DCB. R0 comes back with the entry
/// point, and R1 with the length in doublewords.
void load_module(Task& task) {
  const u32 r0 = task.gpr(0);
  // An address from BAL may have its first bit on, but never its whole first byte.
  const std::string name = module_name_at(task, r0 >> 24 == 0xFF ? -r0 : r0);
  const bool erret = has_erret(task, task.gpr(1));
  if (!request_module(task, erret, [&] { fetch_module(task, "LOAD", name); })) return;
  LoadedModule& module = task.modules[name];
  ++module.loads;
  task.gpr(0) = module.entry;
  task.gpr(1) = (module.length + 7) / 8;
  task.gpr(15) = 0;
}

/// R0 addresses the name. R15 comes back as 4 if there is no LOAD to undo.
void delete_module(Task& task) {
  const std::string name = module_name_at(task, task.gpr(0));
  const auto found = task.modules.find(name);
  const bool loaded = found != task.modules.end() && found->second.loads != 0;
  task.gpr(15) = loaded ? 0 : 4;
  if (loaded && --found->second.loads == 0) free_if_unused(task, name);
}

void link_to_module(Task& task) {
  call_module(task, [&](const std::string& name) {
    if (name == getpool_module) return get_pool(task);
    if (task.links.size() >= max_link_depth) {
      throw ModuleFailure{
          0x906, 0x04,
          fmt::format("LINK to {}: {} LINKs have yet to return", name, max_link_depth)};
    }
    Link link{task.running, task.machine.registers().gpr, resumed(task.state().current_psw()),
              task.spie};
    enter_module(task, "LINK", name);
    task.links.push_back(std::move(link));
  });
}

void transfer_control(Task& task) {
  call_module(task, [&](const std::string& name) {
    free_if_unused(task, std::exchange(task.running, {}));
    enter_module(task, "XCTL", name);
  });
}

/// The caller gets back R2 to R14, its PSW and its SPIE.
void return_from_link(Task& task) {
  const Link link = std::move(task.links.back());
  task.links.pop_back();
  for (unsigned r = 0; r < 16; ++r) {
    if (link.interrupted || (r >= 2 && r <= 14)) task.gpr(r) = link.gpr[r];
  }
  task.state().load_psw(link.psw);
  task.spie = link.spie;
  free_if_unused(task, std::exchange(task.running, link.caller));
}

/// R0 addresses halfwords with the count and the length of the entries that follow. Each has a name
/// and then a TTR, whose R is left zero if the name is not found; R15 is then 4. R1 addresses the
/// DCB of a partitioned data set, or is zero for the program library.
void build_directory_list(Task& task) {
  if (task.gpr(1) >> 24 == 0xFF) return find_member(task);
  const auto open = task.dcbs.find(task.gpr(1) & address_mask);
  const bool in_pds = open != task.dcbs.end() && open->second.members;
  const u32 list = task.gpr(0) & address_mask;
  const u32 count = task.fetch<u16>(list);
  const u32 length = task.fetch<u16>(list + 2);
  if (length < 12) {
    abend(0x112, "BLDL: the entries of the list at {:06X} have {} bytes, and need at least 12",
          list, length);
  }
  task.gpr(15) = 0;
  for (u32 i = 0; i < count; ++i) {
    const u32 entry = list + 4 + i * length;
    const std::string name = module_name_at(task, entry);
    const std::size_t track = in_pds ? open->second.member_named(name) : 0;
    const bool found = in_pds ? track < open->second.members->size() : in_library(task, name);
    if (!found) task.gpr(15) = 4;
    task.store(entry + 8, bytes_of(found ? static_cast<u32>(track) << 16 | 0x100U : 0U));
  }
}

}  // namespace s370::core
