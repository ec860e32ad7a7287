#include "tools/devices/pds_opener.hpp"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <system_error>

#include "loader/containers/container.hpp"
#include "loader/text/ebcdic.hpp"

namespace s370::tools {
namespace {

/// BLDL gives a member's number as its track.
constexpr std::size_t max_members = 0xFFFF;

/// Nothing unless it is a sound deck or text, with no record longer than a card.
std::vector<std::uint8_t> cards_of(const loader::Member& member) {
  using Kind = loader::Member::Kind;
  std::vector<std::uint8_t> cards;
  if (member.fault || (member.kind != Kind::deck && member.kind != Kind::text)) return {};
  for (std::size_t i = 0; i < member.records.size(); ++i) {
    const loader::Bytes record = member.records[i];
    if (record.size() > loader::card_size) return {};
    cards.insert(cards.end(), record.begin(), record.end());
    cards.resize((i + 1) * loader::card_size, loader::ebcdic_blank);
  }
  return cards;
}

/// Adds the decks and texts of a container. Any other file has none.
void add_members(const std::filesystem::path& library, std::vector<core::PdsMember>& members) {
  const std::filesystem::path host = loader::host_path(library);
  std::error_code ignored;
  if (!is_regular_file(host, ignored)) return;
  const loader::File file = loader::read_file(host);
  if (!loader::is_container(file.bytes)) return;
  const loader::Member container =
      host == library ? loader::open_container(file) : loader::read_member(library);
  for (const loader::Member* member : loader::all_members(container)) {
    const auto cards = std::make_shared<std::vector<std::uint8_t>>(cards_of(*member));
    for (const loader::Member::Name& name : member->names) {
      if (name.loadable && !cards->empty() && members.size() < max_members)
        members.push_back({name.text, cards});
    }
  }
}

}  // namespace

core::PdsMembers PdsOpener::open(const std::string& name, const std::filesystem::path* file) {
  if (opened_.contains(name)) return opened_[name];
  if (file == nullptr && std::ranges::count(library_names, name) == 0) return nullptr;
  const auto members = std::make_shared<std::vector<core::PdsMember>>();
  for (const auto& path : file != nullptr ? std::vector{*file} : libraries)
    add_members(path, *members);
  if (file != nullptr && members->empty())
    throw loader::Error(file->string() + " is no container with members of 80-byte records");
  return opened_[name] = members;
}

}  // namespace s370::tools
