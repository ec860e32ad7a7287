// Containers as partitioned data sets, for programs that read their members.
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <system_error>
#include <vector>

#include "loader/containers/container.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/devices/dd_table.hpp"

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
void add_members(const std::filesystem::path& library, std::vector<core::PdsMember>& members,
                 const std::function<void(const std::string&)>& warn) {
  const std::filesystem::path host = loader::host_path(library);
  std::error_code ignored;
  if (!is_regular_file(host, ignored)) return;
  const loader::File file = loader::read_file(host);
  if (!loader::is_container(file.bytes)) return;
  const loader::Member container =
      host == library ? loader::open_container(file) : loader::read_member(library, true);
  for (const std::string& damage : damage_in(container)) warn(damage);
  for (const loader::Member* member : loader::all_members(container)) {
    const auto cards = std::make_shared<std::vector<std::uint8_t>>(cards_of(*member));
    for (const loader::Member::Name& name : member->names) {
      if (name.loadable && !cards->empty() && members.size() < max_members)
        members.push_back({name.text, cards});
    }
  }
}

}  // namespace

core::PdsMembers read_partitioned(const std::vector<std::filesystem::path>& libraries,
                                  const std::function<void(const std::string&)>& warn) {
  const auto members = std::make_shared<std::vector<core::PdsMember>>();
  for (const auto& path : libraries) add_members(path, *members, warn);
  return members;
}

}  // namespace s370::tools
