#include "loader/link/library.hpp"

#include <algorithm>
#include <functional>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "loader/objects/cards.hpp"
#include "loader/objects/module.hpp"
#include "loader/objects/wrong_kind.hpp"
#include "loader/text/encoding.hpp"

namespace s370::loader {

namespace fs = std::filesystem;

namespace {

/// A load module in a file of its own goes by the file's name.
std::vector<Member::Name> names_of_file(const fs::path& path, const PartialDeck& read) {
  if (read.deck.modules.empty() || !read.deck.modules[0].is_load_module) return {};
  return {{upper_case(path.stem().string()), true}};
}

std::string passed_over(const std::string& file, const WrongKind& kind) {
  return fmt::format("{} is passed over: {}", file, kind.cause);
}

}  // namespace

void Library::add(const fs::path& path, std::vector<std::string>& warnings) {
  ++rank_;
  if (std::error_code ignored; fs::is_directory(path, ignored)) return add_folder(path, warnings);
  const std::size_t before = decks_.size();
  if (host_path(path) != path) {
    const Member member = read_member(path, true);
    warnings.insert(warnings.end(), member.warnings.begin(), member.warnings.end());
    if (!member.is_container())
      return add_names(add_deck({read_deck(file_of(member))}, warnings), member.names);
    add_container(member, warnings);
  } else if (const File file = read_file(path); is_container(file.bytes)) {
    const Member container = open_container(file);
    const auto is_sound = [](const Member* member) { return !member->fault; };
    if (container.fault && std::ranges::none_of(all_members(container), is_sound))
      throw container.error();
    add_container(container, warnings);
  } else {
    const PartialDeck& added = add_deck({read_deck(file)}, warnings);
    add_names(added, names_of_file(path, added));
  }
  if (decks_.size() == before) warnings.push_back(path.string() + ": holds no deck or load module");
}

void Library::add_folder(const fs::path& path, std::vector<std::string>& warnings) {
  std::error_code problem;
  std::vector<fs::path> paths;
  for (const auto& entry : fs::directory_iterator{path, problem}) {
    if (std::error_code ignored; entry.is_regular_file(ignored)) paths.push_back(entry.path());
  }
  if (problem) throw Error(fmt::format("{}: cannot read: {}", path.string(), problem.message()));
  std::ranges::sort(paths);

  const std::size_t before = decks_.size();
  std::vector<fs::path> containers;
  std::vector<std::string> others;  // worth a word only if the folder has nothing else
  for (const fs::path& each : paths) {
    if (const auto size = fs::file_size(each, problem); !problem && size > max_file) continue;
    const File file = read_file(each);
    if (is_container(file.bytes)) {
      containers.push_back(each);
    } else if (is_deck(file)) {
      const PartialDeck& added = add_deck(read_until_fault(file), warnings);
      add_names(added, names_of_file(each, added));
    } else if (const WrongKind* kind = wrong_kind(file.bytes)) {
      (kind->for_linker ? warnings : others).push_back(passed_over(file.name, *kind));
    }
  }
  // Containers are searched after the folder's own decks. A tape with nothing readable is ignored,
  // as any file may happen to start like one.
  for (const fs::path& each : containers) {
    ++rank_;
    try {
      const Member container = open_container(read_file(each));
      const auto is_read = [](const Member& member) {
        return !member.records.bytes().empty() || member.names.size() > 1;
      };
      if (container.form != &tape_form || std::ranges::any_of(container.members, is_read))
        add_container(container, warnings);
    } catch (const Error& limit) {
      warnings.push_back(fmt::format("{}; it is passed over", limit.what()));
    }
  }
  if (decks_.size() != before) return;
  warnings.push_back(path.string() + ": the folder holds no decks");
  warnings.insert(warnings.end(), others.begin(), others.end());
}

void Library::add_container(const Member& container, std::vector<std::string>& warnings) {
  constexpr std::size_t max_warnings = 20;
  const std::size_t allowed = warnings.size() + max_warnings;
  std::vector<const Member*> members = all_members(container);
  members.insert(members.begin(), &container);
  ProgramReader reader;
  for (const Member* member : members) {
    if (member->doubt) warnings.push_back(fmt::format("{}: {}", member->title, *member->doubt));
    if (member->fault) {
      add_names(add_deck({.fault = member->error()}, warnings), member->names);
    } else if (member->is_program()) {
      add_names(add_deck(reader.read(*member), warnings), member->names);
    } else if (const WrongKind* kind = wrong_kind(member->records.bytes());
               kind != nullptr && kind->for_linker) {
      warnings.push_back(passed_over(member->title, *kind));
    }
  }
  if (warnings.size() <= allowed) return;
  const std::size_t more = warnings.size() - allowed;
  warnings.resize(allowed);
  warnings.push_back(
      fmt::format("{}: {} more members are damaged or passed over", container.title, more));
}

void Library::add_names(const PartialDeck& deck, std::span<const Member::Name> names) {
  const std::vector<Module>& modules = deck.deck.modules;
  for (const Member::Name& name : names) {
    if (!name.loadable) continue;
    Definition definition{{modules}, deck.fault ? &*deck.fault : nullptr, rank_};
    if (!modules.empty() && modules[0].is_load_module) {
      definition.found.entry = describes_load_module(name.directory)
                                   ? entry_point_of(name.directory)
                                   : modules[0].entry.value_or(EntryPoint{}).address;
    }
    members_[name.text].push_back(definition);
  }
}

const PartialDeck& Library::add_deck(PartialDeck deck, std::vector<std::string>& warnings) {
  const PartialDeck& added = decks_.emplace_back(std::move(deck));
  if (added.fault && !added.unsupported) {
    warnings.push_back(fmt::format("damaged library deck: {}", added.fault->what()));
  }
  for (const Module& module : added.deck.modules) {
    const bool faulty = added.last_is_faulty && &module == &added.deck.modules.back();
    const Definition definition{{{&module, 1}}, faulty ? &*added.fault : nullptr, rank_};
    for (const auto& [esdid, item] : module.items) {
      if (item.type == EsdType::section) symbols_[item.name].push_back(definition);
    }
    for (const EsdItem& label : module.labels) symbols_[label.name].push_back(definition);
  }
  return added;
}

void Library::leave_out(const std::string& name) {
  const auto definitions = symbols_.find(name);
  if (definitions == symbols_.end()) return;
  for (const Definition& definition : definitions->second) {
    const Module& module = definition.found.modules.front();
    for (const auto& [esdid, item] : module.items) {
      if (item.type == EsdType::section && item.name == name) left_out_.insert(&module);
    }
  }
}

const Library::Definition* Library::first(const Index& index, const std::string& name,
                                          bool decks_only) const {
  const auto definitions = index.find(name);
  if (definitions == index.end()) return nullptr;
  const auto barred = [&](const Module& module) {
    return left_out_.contains(&module) || (decks_only && module.is_load_module);
  };
  for (const Definition& definition : definitions->second) {
    if ((left_out_.empty() && !decks_only) ||
        std::ranges::none_of(definition.found.modules, barred))
      return &definition;
  }
  return nullptr;
}

const Library::Definition* Library::loadable(const std::string& name) const {
  const Definition* member = first(members_, name);
  const Definition* symbol = first(symbols_, name, true);
  return member == nullptr || (symbol != nullptr && symbol->rank < member->rank) ? symbol : member;
}

Library::Found Library::checked(const Definition* definition) {
  if (definition == nullptr) return {};
  if (definition->fault != nullptr) throw Error(*definition->fault);
  return definition->found;
}

bool Library::holds(const std::string& name) const { return loadable(name) != nullptr; }

Library::Found Library::find_member(const std::string& name) const {
  return checked(loadable(name));
}

Library::Found Library::find_symbol(const std::string& name) const {
  const Definition* member = first(members_, name);
  const Definition* in_deck = first(symbols_, name, true);
  const auto definitions = symbols_.find(name);
  if (member != nullptr && definitions != symbols_.end() &&
      (in_deck == nullptr || member->rank <= in_deck->rank)) {
    const std::span<const Module> own = member->found.modules;
    for (const Definition& definition : definitions->second) {
      const Module* module = definition.found.modules.data();
      if (!std::less{}(module, own.data()) && std::less{}(module, own.data() + own.size()))
        return checked(&definition);
    }
  }
  if (const Definition* symbol = in_deck != nullptr ? in_deck : first(symbols_, name))
    return checked(symbol);
  if (member == nullptr) return {};
  return member->found.entry || member->fault != nullptr ? checked(member) : Found{};
}

const Module* Library::find(const std::string& name) const {
  const Found found = find_symbol(name);
  return found.modules.empty() ? nullptr : found.modules.data();
}

}  // namespace s370::loader
