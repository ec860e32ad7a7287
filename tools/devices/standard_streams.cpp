#include "tools/devices/standard_streams.hpp"

#include "loader/text/ebcdic.hpp"
#include "loader/text/spacing.hpp"

namespace s370::tools {

core::Transfer StandardInput::read(Frontend& frontend, bool replay,
                                   std::vector<std::uint8_t>& record) {
  using enum core::Transfer::Status;
  const bool again = position.lines < lines_.size();
  if (!replay) ends_.resize(position.ends);
  const bool ended_here = position.ends < ends_.size() && ends_[position.ends] == position.lines;
  const auto line = ended_here ? std::nullopt
                    : again    ? lines_[position.lines]
                               : frontend.read_line();
  if (!line) {
    if (!ended_here && frontend.wants_to_stop()) return {interrupted};
    if (!ended_here) ends_.push_back(position.lines);
    // Some programs ask again for ever.
    constexpr std::size_t max_ends = 10;
    if (++position.ends <= max_ends) return {end_of_file};
    return {failed, "the program keeps reading after the end of standard input"};
  }
  if (remembers && !again) lines_.push_back(*line);
  ++position.lines;
  if (loader::record_of_line(*line, record)) return {};
  return {failed, last_record() + " has a character that is not in code page 037"};
}

std::string StandardInput::last_record() const {
  return "standard input: line " + std::to_string(position.lines);
}

std::string Printer::text_of(std::string line, bool controlled) const {
  const auto spacing = loader::carriage_spacing(line[0], !has_printed);
  if (spacing && controlled && obeys_control) line.replace(0, 1, *spacing);
  return line + '\n';
}

std::string Printer::text_of(std::span<const std::uint8_t> record, std::uint8_t recfm) const {
  const bool controlled =
      (recfm & (core::RecordFormat::asa_control | core::RecordFormat::machine_control)) != 0;
  std::vector<std::uint8_t> line(record.begin(), record.end());
  if (controlled && obeys_control && !line.empty() &&
      !loader::carriage_spacing(loader::from_ebcdic(line[0])))
    line[0] = loader::ebcdic_blank;
  return text_of(loader::line_of_record(line), controlled);
}

/// Carriage control is probably data if other lines start with text, or if it starts a number. Once
/// a line has started with a blank, a 0 before a digit is control, as numbers have no leading
/// zeros.
std::optional<std::string> Printer::check_first_byte(std::string_view line) {
  if (line.empty() || !obeys_control) return {};
  const bool is_text = !loader::carriage_spacing(line[0]);
  const bool spaces = !is_text && line[0] != ' ';
  seen_blank_ = seen_blank_ || line[0] == ' ';
  seen_text_ = seen_text_ || is_text;
  const bool number = spaces && line.find_first_of("0123456789.", 1) == 1 &&
                      (!seen_blank_ || line[0] != '0' || line[1] == '.');
  if (number || (spaces && first_control_.empty())) first_control_ = line.substr(0, 1);
  if (!number && (!seen_text_ || first_control_.empty())) return {};
  return "a line starts with " + first_control_ +
         ", which was taken as carriage control; if it is data, --no-carriage-control prints it";
}

}  // namespace s370::tools
