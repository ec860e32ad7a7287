#include "loader/containers/container.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <memory>
#include <set>
#include <span>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "loader/objects/cards.hpp"
#include "loader/objects/module.hpp"
#include "loader/objects/wrong_kind.hpp"
#include "loader/text/ebcdic.hpp"
#include "loader/text/encoding.hpp"

namespace s370::loader {
namespace {

constexpr int max_nesting = 8;
constexpr const ContainerForm* container_forms[] = {&tape_form, &xmit_form, &vmarc_form,
                                                    &unload_form};

/// Null if it is no container.
const ContainerForm* form_of(Bytes bytes) {
  for (const ContainerForm* form : container_forms) {
    if (form->sniff(bytes)) return form;
  }
  return nullptr;
}

/// Only control statements and comments may come before the first object record.
bool holds_deck(const Records& records) {
  for (std::size_t i = 0; i != records.size(); ++i) {
    const Bytes record = records[i];
    if (starts_object_record(record)) return true;
    if (has_text(record, 0, "DMSLIB") || has_text(record, 0, "LIBPDS"))
      return has_object_records(records.bytes());
    if (!record.empty() && record[0] != ebcdic_blank && !has_text(record, 0, "*")) break;
  }
  return false;
}

/// Text has a stray control character at most here and there.
bool holds_text(Bytes bytes) {
  std::size_t controls = 0;
  for (const std::uint8_t byte : bytes)
    controls += byte < ebcdic_blank && byte != ebcdic_of('\t') ? 1 : 0;
  return controls <= bytes.size() / 50;
}

void identify(Member& member) {
  using enum Member::Kind;
  const Records& records = member.records;
  member.note(records.damage());
  member.whole = !member.fault;
  // Only where the gaps are known can the rest be trusted.
  if (!member.whole && !records.damage()) return;
  member.form = form_of(records.sound_bytes());
  if (!records.empty() && is_unload_header(records[0])) member.form = &unload_form;
  if (!member.whole && member.form == nullptr) return;
  member.kind = member.form != nullptr            ? container
                : is_load_module(records.bytes()) ? load_module
                : holds_deck(records)             ? deck
                : holds_text(records.bytes())     ? text
                                                  : data;
}

/// Blames a transfer in text mode for a container's fault, if its bytes show one.
void explain_fault(Member& container, Bytes bytes) {
  std::size_t line_ends = 0;
  bool all_crlf = true;
  for (std::size_t at = 1; at < bytes.size() && all_crlf; ++at) {
    if (bytes[at] != '\n') continue;
    ++line_ends;
    all_crlf = bytes[at - 1] == '\r';
  }
  if (const WrongKind* kind = wrong_kind(bytes); kind != nullptr && kind->for_linker) {
    container.fault = kind->cause;
    container.members.clear();
  } else if (all_crlf && line_ends != 0) {
    container.fault = container.fault.value_or("") +
                      "; every LF has a CR before it, so the file may have been sent in text mode";
  }
}

void read_members(Member& container, Bytes bytes, const std::string& file, Budget& budget,
                  int depth) {
  try {
    if (depth > max_nesting)
      throw LimitError(
          fmt::format("containers are nested deeper than the limit of {}", max_nesting));
    container.form->read(bytes, container, budget);
  } catch (const LimitError& limit) {
    throw Error(fmt::format("{}: {}", container.title, limit.what()));
  } catch (const Error& fault) {
    container.note(fault.what());
  }
  if (container.fault && container.whole) explain_fault(container, bytes);
  for (Member& member : container.members) {
    const std::string& name = member.names[0].text;
    member.path = depth == 1 ? name : fmt::format("{}/{}", container.path, name);
    member.title = fmt::format("{}({})", file, member.path);
    identify(member);
    if (member.is_container())
      read_members(member, member.records.sound_bytes(), file, budget, depth + 1);
  }
}

/// Adds a member's fault and doubt. Those of a container often repeat one of its members'.
void tell(const Member& member, std::set<std::string>& told, std::vector<std::string>& messages) {
  for (const auto& cause : {member.fault, member.doubt}) {
    if (cause && told.insert(*cause).second)
      messages.push_back(fmt::format("{}: {}", member.title, *cause));
  }
}

/// Of a member that is neither a program, nor text, nor a container.
const WrongKind* wrong_kind_of(const Member& member) {
  return member.kind == Member::Kind::data ? wrong_kind(member.records.bytes()) : nullptr;
}

/// A tape's label keeps only the last 17 characters of a name.
bool answers_to(const Member::Name& name, const std::string& step) {
  const std::string text = upper_case(name.text);
  return text == step || (text.size() == 17 && step.ends_with(text));
}

/// Finds what the PICK of FILE(PICK) names. Its steps are the containers on the way to a member,
/// some of which may be left out, and then the member.
class Picker {
 public:
  explicit Picker(const std::string& pick) {
    std::string step;
    for (const char c : upper_case(pick) + '/') {
      if (c != '/' && c != '(' && c != ')') {
        step += c;
      } else if (!step.empty()) {
        steps_.push_back(std::exchange(step, {}));
      }
    }
  }

  Member take(Member& root, const std::string& title, bool in_part) {
    // A name may look like #N, and then the name counts.
    for (const bool numbers : {false, true}) {
      for (const bool may_skip : {false, true}) {
        if (!steps_.empty() && found_.empty()) search(root, 0, may_skip, numbers);
      }
    }
    if (found_.empty()) {
      if (root.fault) throw root.error();
      const auto all = all_members(root);
      for (const Member* member : all) {
        if (member->fault && member->is_container()) throw member->error();
      }
      throw Error(fmt::format("{}: no such member; there {}", title,
                              all.empty() ? "is none" : "are " + list_of_paths(all)));
    }
    // A distribution may also have JCL or source under its program's name.
    if (std::ranges::count(found_, Member::Kind::load_module, &Member::kind) == 1)
      std::erase_if(found_, [](const Member* each) { return each->kind == Member::Kind::text; });
    if (found_.size() > 1) {
      throw Error(fmt::format(
          "{}: that could be {}{}", title, list_of_paths({found_.begin(), found_.end()}),
          found_[0]->path == found_[1]->path ? "; give #N for a container's Nth member"
                                             : "; give one of them"));
    }
    Member& member = *found_[0];
    if (!member.whole && !(in_part && member.is_container())) throw member.error();
    std::set<std::string> told{member.fault.value_or("")};
    for (const Member* outer : around_) {
      if (!member.path.starts_with(outer->path.empty() ? "" : outer->path + '/')) continue;
      tell(*outer, told, member.warnings);
    }
    const auto name = picked_name(member, steps_.back());
    if (name != member.names.end()) std::swap(*name, member.names.front());
    member.title = title;
    return std::move(member);
  }

 private:
  static std::vector<Member::Name>::iterator picked_name(Member& member, const std::string& step) {
    return std::ranges::find_if(member.names, [&](auto& name) { return answers_to(name, step); });
  }

  void search(Member& container, std::size_t step, bool may_skip, bool numbers) {
    const std::size_t before = found_.size();
    const auto has_name = [&](Member& member) {
      return picked_name(member, steps_[step]) != member.names.end();
    };
    const bool by_number = numbers && std::ranges::none_of(container.members, has_name);
    std::size_t number = 0;
    for (Member& member : container.members) {
      const bool named =
          by_number ? steps_[step] == fmt::format("#{}", ++number) : has_name(member);
      if (named && step + 1 == steps_.size()) {
        found_.push_back(&member);
      } else if (named || may_skip) {
        search(member, named ? step + 1 : step, may_skip, numbers);
      }
    }
    if (found_.size() != before) around_.push_back(&container);
  }

  std::vector<std::string> steps_;
  std::vector<Member*> found_;
  std::vector<const Member*> around_;  ///< the containers of those found, the innermost first
};

/// Only a regular file can be looked into without using it up.
bool may_be_container(const std::filesystem::path& path) {
  if (std::error_code ignored; !is_regular_file(path, ignored)) return true;
  std::ifstream file{path, std::ios::binary};
  std::array<std::uint8_t, 16> start{};
  file.read(reinterpret_cast<char*>(start.data()), start.size());
  return is_container(Bytes{start}.first(static_cast<std::size_t>(file.gcount())));
}

}  // namespace

Error Member::error() const { return Error{fmt::format("{}: {}", title, fault.value_or(""))}; }

std::string_view description(const Member& member) {
  switch (member.kind) {
    case Member::Kind::text: return "text";
    case Member::Kind::deck: return "deck";
    case Member::Kind::load_module: return "load module";
    case Member::Kind::container: return member.form->name;
    default: break;
  }
  const WrongKind* kind = wrong_kind_of(member);
  return kind != nullptr ? kind->name : "data";
}

bool is_container(Bytes bytes) { return form_of(bytes) != nullptr; }

bool is_deck(const File& file) {
  return is_container(file.bytes) || is_load_module(file.bytes) || has_object_records(file.bytes);
}

Member open_container(const File& file) {
  Member root{.title = file.name, .kind = Member::Kind::container, .form = form_of(file.bytes)};
  if (root.form == nullptr) {
    refuse_wrong_kind(file);
    std::vector<std::string_view> forms;
    for (const ContainerForm* form : container_forms) forms.push_back(form->phrase);
    throw Error(fmt::format("{}: has no members: it is not {} or {}", file.name,
                            fmt::join(forms.begin(), forms.end() - 1, ", "), forms.back()));
  }
  Budget budget;
  read_members(root, file.bytes, file.name, budget, 1);
  return root;
}

std::vector<const Member*> all_members(const Member& container) {
  std::vector<const Member*> all;
  for (const Member& member : container.members) {
    all.push_back(&member);
    for (const Member* inner : all_members(member)) all.push_back(inner);
  }
  return all;
}

std::filesystem::path file_before_pick(const std::filesystem::path& path) {
  const std::string& text = path.native();
  std::error_code ignored;
  if (!text.ends_with(')') || exists(path, ignored)) return path;
  for (auto at = text.rfind('('); at != 0 && at != text.npos; at = text.rfind('(', at - 1)) {
    std::filesystem::path host = text.substr(0, at);
    if (exists(host, ignored) && !is_directory(host, ignored)) return host;
  }
  return path;
}

std::filesystem::path host_path(const std::filesystem::path& path) {
  const std::filesystem::path host = file_before_pick(path);
  return host == path || may_be_container(host) ? host : path;
}

File read_file(const std::filesystem::path& path) {
  if (file_before_pick(path) != path) return file_of(read_member(path));
  constexpr std::size_t block = 1 << 16;
  File file{path.string()};
  const auto failure = [&] {
    return Error(
        fmt::format("{}: cannot read: {}", file.name, std::generic_category().message(errno)));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream{std::fopen(path.c_str(), "rb"),
                                                               std::fclose};
  if (!stream) throw failure();
  std::error_code no_size;  // a pipe or a device
  if (const std::uintmax_t size = file_size(path, no_size); !no_size) {
    check_file_size(file.name, size);
    file.bytes.reserve(size + block);
  }
  for (std::size_t got = block; got == block;) {
    const std::size_t size = file.bytes.size();
    file.bytes.resize(size + block);
    got = std::fread(&file.bytes[size], 1, block, stream.get());
    if (std::ferror(stream.get()) != 0) throw failure();
    file.bytes.resize(size + got);
    check_file_size(file.name, file.bytes.size());
  }
  return file;
}

File raw_file_of(const Member& member) {
  const Records& records = member.records;
  File file{member.title};
  if (records.variable) {
    for (std::size_t i = 0; i != records.size(); ++i) write_described(records[i], file.bytes);
  } else {
    file.bytes.assign(records.bytes().begin(), records.bytes().end());
  }
  check_file_size(file.name, file.bytes.size());
  return file;
}

Member read_member(const std::filesystem::path& path, bool in_part) {
  const std::filesystem::path host = file_before_pick(path);
  Member root = open_container(read_file(host));
  return Picker{path.native().substr(host.native().size())}.take(root, path.string(), in_part);
}

std::vector<std::string> damage_in(const Member& member) {
  constexpr std::size_t max_told = 20;
  std::vector<std::string> messages;
  std::set<std::string> told;
  tell(member, told, messages);
  for (const Member* inner : all_members(member)) tell(*inner, told, messages);
  if (const std::size_t count = messages.size(); count > max_told) {
    messages.resize(max_told);
    messages.push_back(
        fmt::format("{}: {} more members are damaged", member.title, count - max_told));
  }
  messages.insert(messages.end(), member.warnings.begin(), member.warnings.end());
  return messages;
}

std::string list_of_paths(const std::vector<const Member*>& members) {
  constexpr std::size_t max_listed = 40;
  std::vector<std::string> paths;
  for (const Member* member : std::span{members}.first(std::min(members.size(), max_listed))) {
    const WrongKind* kind = wrong_kind_of(*member);
    paths.push_back(kind != nullptr ? fmt::format("{} ({})", member->path, kind->name)
                                    : member->path);
  }
  if (members.size() > max_listed)
    paths.push_back(fmt::format("and {} more that s370 dump lists", members.size() - max_listed));
  return fmt::format("{}", fmt::join(paths, ", "));
}

File file_of(const Member& member) {
  const Records& records = member.records;
  File file{member.title};
  const Bytes directory = member.names[0].directory;
  const bool has_directory =
      member.kind == Member::Kind::load_module && describes_load_module(directory);
  if (member.kind == Member::Kind::text) {
    const std::string text = text_of(records, true);
    file.bytes.assign(text.begin(), text.end());
  } else if (has_directory || (member.is_container() && is_unload_header(records[0]))) {
    if (has_directory) write_described(directory, file.bytes);
    for (std::size_t i = 0; i != records.size(); ++i) write_described(records[i], file.bytes);
  } else if (member.kind == Member::Kind::deck) {
    for (std::size_t i = 0; i != records.size() && file.bytes.size() <= max_file; ++i) {
      file.bytes.insert(file.bytes.end(), records[i].begin(), records[i].end());
      if (!records[i].empty() && records[i].size() < card_size)
        file.bytes.insert(file.bytes.end(), card_size - records[i].size(), ebcdic_blank);
    }
  } else {
    file.bytes.assign(records.bytes().begin(), records.bytes().end());
  }
  check_file_size(file.name, file.bytes.size());
  return file;
}

std::string text_of(const Records& records, bool keep_controls) {
  std::string text;
  for (std::size_t i = 0; i != records.size(); ++i) {
    std::string line;
    for (const std::uint8_t byte : records[i]) {
      const char32_t c = from_ebcdic(byte);
      const bool kept =
          !is_control(c) || (c >= '\a' && c != '\n' && c != '\r' && c != '\x1A' && keep_controls);
      append_utf8(line, kept ? c : ' ');
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace s370::loader
