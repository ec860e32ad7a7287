// z390's services CTD and CFD: floating-point numbers to and from decimal text.
//
// R1 addresses three words: the type, the number's address and the text's address. An address below
// 16 names a floating-point register. R15 comes back with a return code.
#include <array>
#include <concepts>
#include <string>
#include <vector>

#include "core/supervisor/services.hpp"
#include "loader/records/bytes.hpp"
#include "s370/fpu/convert.hpp"
#include "s370/fpu/decimal.hpp"

namespace s370::core {
namespace {

constexpr u32 decimal_text_width = 45;

enum ConversionCode : u32 { converted = 0, bad_request = 8, bad_number = 12 };

template <fpu::Format F>
constexpr bool is_register_for(u32 r) {
  return r < 8 && r % (std::same_as<F, fpu::Extended> ? 4 : 2) == 0;
}

template <fpu::Format F>
fpu::Hfp<F> number_to_convert(const Task& task, u32 place) {
  const auto half = [&](u32 n) {
    return place < 16 ? task.state().fpr[place + 2 * n] : task.fetch<u64>(place + 8 * n);
  };
  if constexpr (std::same_as<F, fpu::Short>) {
    return {place < 16 ? static_cast<u32>(half(0) >> 32) : task.fetch<u32>(place)};
  } else if constexpr (std::same_as<F, fpu::Long>) {
    return {half(0)};
  } else {
    return {typename F::Bits{half(0)} << 64 | half(1)};
  }
}

/// As with LE, a short number leaves the right half of a register alone.
template <fpu::Format F>
void place_converted(Task& task, u32 place, fpu::Hfp<F> number) {
  if (place >= 16) {
    std::array<u8, sizeof(number.bits)> bytes{};
    loader::put_number(bytes, 0, bytes.size(), number.bits);
    return task.store(place, bytes);
  }
  task.floating_result = {place, unsigned{sizeof number.bits}};
  auto& fpr = task.state().fpr;
  if constexpr (std::same_as<F, fpu::Short>) {
    fpr[place] = u64{number.bits} << 32 | static_cast<u32>(fpr[place]);
  } else if constexpr (std::same_as<F, fpu::Long>) {
    fpr[place] = number.bits;
  } else {
    fpr[place] = static_cast<u64>(number.bits >> 64);
    fpr[place + 2] = static_cast<u64>(number.bits);
  }
}

/// z390's layout has no plus in an exponent, and no minus before zero.
template <fpu::Format F>
ConversionCode write_decimal_text(Task& task, u32 place, u32 field) {
  const auto number = number_to_convert<F>(task, place);
  std::vector<u8> bytes;
  for (const char c : number.fraction() == 0 ? "0" : fpu::shortest_decimal(number)) {
    if (c != '+') bytes.push_back(ebcdic_of(c));
  }
  bytes.resize(decimal_text_width, ebcdic_blank);
  task.store(field, bytes);
  return converted;
}

/// A byte of zero ends the text early.
template <fpu::Format F>
ConversionCode read_decimal_text(Task& task, u32 place, u32 field) {
  std::string text;
  for (u32 i = 0; i < decimal_text_width && task.fetch<u8>(field + i) != 0; ++i)
    text += static_cast<char>(loader::from_ebcdic(task.fetch<u8>(field + i)));
  if (text.find_first_not_of("0123456789.+-Ee ") != std::string::npos) return bad_number;
  text.erase(0, text.find_first_not_of(' '));
  text.erase(text.find_last_not_of(' ') + 1);
  const auto number = fpu::from_decimal<F>(text);
  if (!number.ok()) return bad_number;
  place_converted(task, place, number.value);
  return converted;
}

enum class ConversionCall : u8 { ctd = 170, cfd = 171 };

template <fpu::Format F>
ConversionCode convert_in_format(Task& task, ConversionCall call) {
  const u32 place = task.fetch<u32>(task.gpr(1) + 4) & address_mask;
  const u32 field = task.fetch<u32>(task.gpr(1) + 8);
  if (place < 16 && !is_register_for<F>(place)) return bad_request;
  return call == ConversionCall::ctd ? write_decimal_text<F>(task, place, field)
                                     : read_decimal_text<F>(task, place, field);
}

/// CTD's types are 1 to 10, and CFD's 21 to 30. Those for integers and for later architectures'
/// formats end the run, since few programs test the return code.
ConversionCode convert_by_type(Task& task, ConversionCall call) {
  const int type = task.fetch<u8>(task.gpr(1) + 3);
  const int format = call == ConversionCall::ctd ? type : type - 20;
  if (format == 2) return convert_in_format<fpu::Short>(task, call);
  if (format == 4) return convert_in_format<fpu::Long>(task, call);
  if (format == 6) return convert_in_format<fpu::Extended>(task, call);
  if (format < 1 || format > 10) return bad_request;
  abend(0xF00U | static_cast<u8>(call), "{} of type {} is not supplied: only EH, DH and LH are",
        call == ConversionCall::ctd ? "CTD" : "CFD", type);
}

}  // namespace

void convert_to_text(Task& task) { task.gpr(15) = convert_by_type(task, ConversionCall::ctd); }
void convert_from_text(Task& task) { task.gpr(15) = convert_by_type(task, ConversionCall::cfd); }

}  // namespace s370::core
