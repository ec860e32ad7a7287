// The defaults of Devices, which give DD names to an embedder that supplies only numbered units.
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/supervisor/io/data_set.hpp"
#include "loader/text/ebcdic.hpp"

namespace s370::core {

std::optional<unsigned> fortran_unit(std::string_view dd_name) {
  if (!dd_name.starts_with("FT") || dd_name.find_first_not_of("0123456789", 2) != 4 ||
      dd_name.substr(4) != "F001")
    return {};
  return static_cast<unsigned>((dd_name[2] - '0') * 10 + dd_name[3] - '0');
}

std::optional<DataDefinition> Devices::open_data_set(const std::string& name, Access /*access*/) {
  if (name == "SYSIN") return DataDefinition{reader};
  if (name == "SYSPRINT" || name == "SYSOUT") return DataDefinition{printer};
  if (const auto unit = fortran_unit(name)) return DataDefinition{*unit};
  return {};
}

Transfer Devices::get_record(const DataDefinition& data_set, std::vector<u8>& record) {
  return read(data_set.unit, Form::formatted, data_set.format.room(), record);
}

Transfer Devices::put_record(const DataDefinition& data_set, std::span<const u8> record) {
  const bool controlled = (data_set.format.recfm & RecordFormat::asa_control) != 0;
  std::vector<u8> line(record.begin(), record.end());
  if (data_set.unit == printer && !controlled) line.insert(line.begin(), loader::ebcdic_blank);
  return write(data_set.unit, Form::formatted, line);
}

}  // namespace s370::core
