// The one opcode table, in order of operation code.
#pragma once

#include <array>
#include <string_view>

#include "core/cpu/forms.hpp"
#include "core/instructions/characters.hpp"
#include "core/instructions/control.hpp"
#include "core/instructions/floating_point.hpp"
#include "core/instructions/load_store.hpp"
#include "core/instructions/shifts.hpp"

namespace s370::core::table {

using namespace forms;
using namespace instructions;
using fpu::Extended;
using fpu::Long;
using fpu::Short;
using enum Facility;

/// A privileged instruction of a facility that is not simulated.
template <Facility Missing>
constexpr Opcode absent(u8 code, std::string_view name, Syntax syntax) {
  return privileged({name, code, syntax, needs<Missing>});
}

/// ASSIST's conversions: of a register to `size` bytes, or with no size, of a number to a register.
constexpr Opcode assist_number(u8 code, std::string_view name, Assist service, Traits traits,
                               u8 size = 0) {
  const Length length = size != 0 ? Length::fixed : Length::number;
  return with(service, {name, code, Syntax::rx, assist, traits, {length}, size});
}

/// ASSIST's input and output, which share one operation code.
constexpr Opcode assist_area(u8 extension, std::string_view name, Assist service, Traits traits) {
  return second_byte(
      extension, with(service, {name, 0xE0, Syntax::assist, assist, traits, {Length::area}}), 0xF0);
}

inline constexpr Opcode rows[] = {
    one_field<set_program_mask>(0x04, "SPM", Syntax::r1, reads_r1 | sets_cc | drains),
    rr_branch<branch_and_link>(0x05, "BALR", Flow::link, reads_cc),
    rr_branch<branch_on_count>(0x06, "BCTR", Flow::loop),
    rr_branch<branch_on_condition>(0x07, "BCR", Flow::condition),
    with(Length::key, privileged(rr<set_storage_key>(0x08, "SSK", reads_r1 | changes_controls))),
    with(Length::key, privileged(rr<insert_storage_key>(0x09, "ISK", updates_r1))),
    with(Flow::supervisor_call, one_field<supervisor_call>(0x0A, "SVC", Syntax::i)),
    rr_branch<branch_and_save>(0x0D, "BASR", Flow::link),
    rr_pairs<move_long>(0x0E, "MVCL", stores | sets_cc | moves_bytes),
    rr_pairs<compare_logical_long>(0x0F, "CLCL", fetches | sets_cc),
    rr<load_positive>(0x10, "LPR", writes_r1 | sets_cc),
    rr<load_negative>(0x11, "LNR", writes_r1 | sets_cc),
    rr<load_and_test>(0x12, "LTR", writes_r1 | sets_cc | moves_bytes),
    rr<load_complement>(0x13, "LCR", writes_r1 | sets_cc),
    rr<connect<both>>(0x14, "NR", updates_r1 | sets_cc),
    rr<compare_logical>(0x15, "CLR", reads_r1 | sets_cc),
    rr<connect<either>>(0x16, "OR", updates_r1 | sets_cc),
    rr<connect<differing>>(0x17, "XR", updates_r1 | sets_cc),
    rr<load>(0x18, "LR", writes_r1 | moves_bytes),
    rr<compare>(0x19, "CR", reads_r1 | sets_cc),
    rr<add>(0x1A, "AR", updates_r1 | sets_cc),
    rr<subtract>(0x1B, "SR", updates_r1 | sets_cc),
    even_r1(rr<multiply>(0x1C, "MR", reads_r1_odd | writes_pair)),
    even_r1(rr<divide>(0x1D, "DR", updates_pair)),
    rr<add_logical>(0x1E, "ALR", updates_r1 | sets_cc),
    rr<subtract_logical>(0x1F, "SLR", updates_r1 | sets_cc),
    fp_rr<hfp::load_positive<Long>>(0x20, "LPDR", Arithmetic::sign, clears_sign),
    fp_rr<hfp::load_negative<Long>>(0x21, "LNDR", Arithmetic::sign, clears_sign | inverts_sign),
    fp_rr<hfp::load_and_test<Long>>(0x22, "LTDR", Arithmetic::sign),
    fp_rr<hfp::load_complement<Long>>(0x23, "LCDR", Arithmetic::sign, inverts_sign),
    fp_rr<hfp::halve<Long>>(0x24, "HDR", Arithmetic::halve),
    fp_rr<hfp::load_rounded<Long, Extended>, Long>(0x25, "LRDR", Arithmetic::round),
    fp_rr<hfp::multiply<Extended, Extended>>(0x26, "MXR", Arithmetic::multiply),
    fp_rr<hfp::multiply<Extended, Long>, Extended>(0x27, "MXDR", Arithmetic::multiply),
    fp_rr<hfp::load<Long>>(0x28, "LDR", Arithmetic::load),
    fp_rr<hfp::compare<Long>>(0x29, "CDR", Arithmetic::compare),
    fp_rr<hfp::add<Long>>(0x2A, "ADR", Arithmetic::add),
    fp_rr<hfp::subtract<Long>>(0x2B, "SDR", Arithmetic::add, subtracts),
    fp_rr<hfp::multiply<Long, Long>>(0x2C, "MDR", Arithmetic::multiply),
    fp_rr<hfp::divide<Long>>(0x2D, "DDR", Arithmetic::divide),
    fp_rr<hfp::add_unnormalized<Long>>(0x2E, "AWR", Arithmetic::add, unnormalized),
    fp_rr<hfp::subtract_unnormalized<Long>>(0x2F, "SWR", Arithmetic::add, subtracts | unnormalized),
    fp_rr<hfp::load_positive<Short>>(0x30, "LPER", Arithmetic::sign, clears_sign),
    fp_rr<hfp::load_negative<Short>>(0x31, "LNER", Arithmetic::sign, clears_sign | inverts_sign),
    fp_rr<hfp::load_and_test<Short>>(0x32, "LTER", Arithmetic::sign),
    fp_rr<hfp::load_complement<Short>>(0x33, "LCER", Arithmetic::sign, inverts_sign),
    fp_rr<hfp::halve<Short>>(0x34, "HER", Arithmetic::halve),
    fp_rr<hfp::load_rounded<Short, Long>, Short>(0x35, "LRER", Arithmetic::round),
    fp_rr<hfp::add<Extended>>(0x36, "AXR", Arithmetic::add),
    fp_rr<hfp::subtract<Extended>>(0x37, "SXR", Arithmetic::add, subtracts),
    fp_rr<hfp::load<Short>>(0x38, "LER", Arithmetic::load),
    fp_rr<hfp::compare<Short>>(0x39, "CER", Arithmetic::compare),
    fp_rr<hfp::add<Short>>(0x3A, "AER", Arithmetic::add),
    fp_rr<hfp::subtract<Short>>(0x3B, "SER", Arithmetic::add, subtracts),
    fp_rr<hfp::multiply<Long, Short>, Long>(0x3C, "MER", Arithmetic::multiply),
    fp_rr<hfp::divide<Short>>(0x3D, "DER", Arithmetic::divide),
    fp_rr<hfp::add_unnormalized<Short>>(0x3E, "AUR", Arithmetic::add, unnormalized),
    fp_rr<hfp::subtract_unnormalized<Short>>(0x3F, "SUR", Arithmetic::add,
                                             subtracts | unnormalized),
    rx<store<u16>>(0x40, "STH", reads_r1 | stores | moves_bytes, 2),
    rx<load>(0x41, "LA", writes_r1),
    rx<store<u8>>(0x42, "STC", reads_r1 | stores | moves_bytes, 1),
    rx<insert_character>(0x43, "IC", updates_r1 | fetches | moves_bytes, 1),
    with(Flow::execute,
         with(Length::instruction, rx<execute>(execute_code, "EX", reads_r1 | fetches))),
    with(Flow::link, rx<branch_and_link>(0x45, "BAL", reads_cc)),
    with(Flow::loop, rx<branch_on_count>(0x46, "BCT")),
    with(Flow::condition, rx<branch_on_condition>(0x47, "BC")),
    rx_half<load>(0x48, "LH", writes_r1 | moves_bytes),
    rx_half<compare>(0x49, "CH", reads_r1 | sets_cc),
    rx_half<add>(0x4A, "AH", updates_r1 | sets_cc),
    rx_half<subtract>(0x4B, "SH", updates_r1 | sets_cc),
    rx_half<multiply_halfword>(0x4C, "MH", updates_r1),
    with(Flow::link, rx<branch_and_save>(0x4D, "BAS")),
    rx<convert_to_decimal>(0x4E, "CVD", reads_r1 | stores, 8),
    rx<convert_to_binary>(0x4F, "CVB", writes_r1 | fetches | decimal, 8),
    rx<store<u32>>(0x50, "ST", reads_r1 | stores | moves_bytes, 4),
    assist_number(0x52, "XDECO", Assist::decimal_out, reads_r1 | stores, 12),
    assist_number(0x53, "XDECI", Assist::decimal_in, updates_r1 | writes_gr1 | fetches | sets_cc),
    rx_word<connect<both>>(0x54, "N", updates_r1 | sets_cc),
    rx_word<compare_logical>(0x55, "CL", reads_r1 | sets_cc),
    rx_word<connect<either>>(0x56, "O", updates_r1 | sets_cc),
    rx_word<connect<differing>>(0x57, "X", updates_r1 | sets_cc),
    rx_word<load>(0x58, "L", writes_r1 | moves_bytes),
    rx_word<compare>(0x59, "C", reads_r1 | sets_cc),
    rx_word<add>(0x5A, "A", updates_r1 | sets_cc),
    rx_word<subtract>(0x5B, "S", updates_r1 | sets_cc),
    even_r1(rx_word<multiply>(0x5C, "M", reads_r1_odd | writes_pair)),
    even_r1(rx_word<divide>(0x5D, "D", updates_pair)),
    rx_word<add_logical>(0x5E, "AL", updates_r1 | sets_cc),
    rx_word<subtract_logical>(0x5F, "SL", updates_r1 | sets_cc),
    floating<Long, Long>(Arithmetic::store, rx<hfp::store<Long>>(0x60, "STD", stores)),
    assist_number(0x61, "XHEXI", Assist::hex_in, updates_r1 | writes_gr1 | fetches | sets_cc),
    assist_number(0x62, "XHEXO", Assist::hex_out, reads_r1 | stores, 8),
    fp_rx<hfp::multiply<Extended, Long>, Extended>(0x67, "MXD", Arithmetic::multiply),
    fp_rx<hfp::load<Long>>(0x68, "LD", Arithmetic::load),
    fp_rx<hfp::compare<Long>>(0x69, "CD", Arithmetic::compare),
    fp_rx<hfp::add<Long>>(0x6A, "AD", Arithmetic::add),
    fp_rx<hfp::subtract<Long>>(0x6B, "SD", Arithmetic::add, subtracts),
    fp_rx<hfp::multiply<Long, Long>>(0x6C, "MD", Arithmetic::multiply),
    fp_rx<hfp::divide<Long>>(0x6D, "DD", Arithmetic::divide),
    fp_rx<hfp::add_unnormalized<Long>>(0x6E, "AW", Arithmetic::add, unnormalized),
    fp_rx<hfp::subtract_unnormalized<Long>>(0x6F, "SW", Arithmetic::add, subtracts | unnormalized),
    floating<Short, Short>(Arithmetic::store, rx<hfp::store<Short>>(0x70, "STE", stores)),
    fp_rx<hfp::load<Short>>(0x78, "LE", Arithmetic::load),
    fp_rx<hfp::compare<Short>>(0x79, "CE", Arithmetic::compare),
    fp_rx<hfp::add<Short>>(0x7A, "AE", Arithmetic::add),
    fp_rx<hfp::subtract<Short>>(0x7B, "SE", Arithmetic::add, subtracts),
    fp_rx<hfp::multiply<Long, Short>, Long>(0x7C, "ME", Arithmetic::multiply),
    fp_rx<hfp::divide<Short>>(0x7D, "DE", Arithmetic::divide),
    fp_rx<hfp::add_unnormalized<Short>>(0x7E, "AU", Arithmetic::add, unnormalized),
    fp_rx<hfp::subtract_unnormalized<Short>>(0x7F, "SU", Arithmetic::add, subtracts | unnormalized),
    privileged(s<set_system_mask>(0x80, "SSM", fetches, 1)),
    with(Flow::new_psw, privileged(s<load_psw>(0x82, "LPSW", fetches | sets_cc, 8))),
    absent<system_control>(0x83, "DIAG", Syntax::rs),
    with(Flow::loop, rs<branch_on_index<true>>(0x86, "BXH", reads_r2_pair)),
    with(Flow::loop, rs<branch_on_index<false>>(0x87, "BXLE", reads_r2_pair)),
    shift<shift_right_single_logical>(0x88, "SRL", updates_r1),
    shift<shift_left_single_logical>(0x89, "SLL", updates_r1),
    shift<shift_right_single>(0x8A, "SRA", updates_r1 | sets_cc),
    shift<shift_left_single>(0x8B, "SLA", updates_r1 | sets_cc),
    even_r1(shift<shift_right_double_logical>(0x8C, "SRDL", updates_pair)),
    even_r1(shift<shift_left_double_logical>(0x8D, "SLDL", updates_pair)),
    even_r1(shift<shift_right_double>(0x8E, "SRDA", updates_pair | sets_cc)),
    even_r1(shift<shift_left_double>(0x8F, "SLDA", updates_pair | sets_cc)),
    rs_multiple<store_multiple>(0x90, "STM", reads_r1_to_r3 | stores),
    si<test_under_mask>(0x91, "TM", fetches | sets_cc),
    si<move_immediate>(0x92, "MVI", stores),
    s<test_and_set>(0x93, "TS", updates | sets_cc, 1),
    si<connect_immediate<both>>(0x94, "NI", updates | sets_cc),
    si<compare_logical_immediate>(0x95, "CLI", fetches | sets_cc),
    si<connect_immediate<either>>(0x96, "OI", updates | sets_cc),
    si<connect_immediate<differing>>(0x97, "XI", updates | sets_cc),
    rs_multiple<load_multiple>(0x98, "LM", writes_r1_to_r3 | fetches),
    second_byte(0x00, absent<channel_io>(0x9C, "SIO", Syntax::s), 0x01),
    second_byte(0x01, absent<channel_io>(0x9C, "SIOF", Syntax::s), 0x01),
    second_byte(0x00, absent<channel_io>(0x9D, "TIO", Syntax::s), 0x01),
    second_byte(0x01, absent<channel_io>(0x9D, "CLRIO", Syntax::s), 0x01),
    second_byte(0x00, absent<channel_io>(0x9E, "HIO", Syntax::s), 0x01),
    second_byte(0x01, absent<channel_io>(0x9E, "HDV", Syntax::s), 0x01),
    second_byte(0x00, absent<channel_io>(0x9F, "TCH", Syntax::s), 0x01),
    second_byte(0x01, absent<channel_io>(0x9F, "CLRCH", Syntax::s), 0x01),
    privileged(si<store_then_and_system_mask>(0xAC, "STNSM", stores)),
    privileged(si<store_then_or_system_mask>(0xAD, "STOSM", stores)),
    absent<system_control>(0xAE, "SIGP", Syntax::rs),
    with(Length::none, reserving(0xF0, si<monitor_call>(0xAF, "MC", 0))),
    absent<translation>(0xB1, "LRA", Syntax::rx),
    second_byte(0x00, absent<channel_io>(0xB2, "CONCS", Syntax::s)),
    second_byte(0x01, absent<channel_io>(0xB2, "DISCS", Syntax::s)),
    second_byte(0x02, absent<system_control>(0xB2, "STIDP", Syntax::s)),
    second_byte(0x03, absent<channel_io>(0xB2, "STIDC", Syntax::s)),
    second_byte(0x04, absent<timers>(0xB2, "SCK", Syntax::s)),
    second_byte(0x05, s<store_clock>(0xB2, "STCK", stores | sets_cc | drains, 8)),
    second_byte(0x06, absent<timers>(0xB2, "SCKC", Syntax::s)),
    second_byte(0x07, absent<timers>(0xB2, "STCKC", Syntax::s)),
    second_byte(0x08, absent<timers>(0xB2, "SPT", Syntax::s)),
    second_byte(0x09, absent<timers>(0xB2, "STPT", Syntax::s)),
    second_byte(0x0A, privileged(s<set_psw_key_from_address>(0xB2, "SPKA", 0, 0))),
    second_byte(0x0B, privileged({"IPK", 0xB2, Syntax::none, insert_psw_key, updates_gr2})),
    second_byte(0x0D, absent<translation>(0xB2, "PTLB", Syntax::none)),
    second_byte(0x10, absent<system_control>(0xB2, "SPX", Syntax::s)),
    second_byte(0x11, absent<system_control>(0xB2, "STPX", Syntax::s)),
    second_byte(0x12, absent<system_control>(0xB2, "STAP", Syntax::s)),
    second_byte(0x13, absent<translation>(0xB2, "RRB", Syntax::s)),
    privileged(rs<store_control>(0xB6, "STCTL", stores, Length::words)),
    privileged(rs<load_control>(0xB7, "LCTL", fetches | changes_controls, Length::words)),
    rs<compare_and_swap<u32>>(0xBA, "CS", updates_r1 | reads_r2 | updates | sets_cc, Length::fixed,
                              4),
    reserving(0x11,
              rs<compare_and_swap<u64>>(
                  0xBB, "CDS", updates_pair | reads_r2_pair | updates | sets_cc, Length::fixed, 8)),
    rs<compare_logical_characters_under_mask>(0xBD, "CLM", reads_r1 | fetches | sets_cc,
                                              Length::mask),
    rs<store_characters_under_mask>(0xBE, "STCM", reads_r1 | stores | moves_bytes, Length::mask),
    rs<insert_characters_under_mask>(0xBF, "ICM", updates_r1 | fetches | sets_cc | moves_bytes,
                                     Length::mask),
    ss<connect_characters<second_numeric, false>>(0xD1, "MVN", updates),
    ss<move_characters>(0xD2, "MVC", stores | moves_bytes),
    ss<connect_characters<second_zone, false>>(0xD3, "MVZ", updates),
    ss<connect_characters<both, true>>(0xD4, "NC", updates | sets_cc),
    ss<compare_logical_characters>(0xD5, "CLC", fetches | sets_cc),
    ss<connect_characters<either, true>>(0xD6, "OC", updates | sets_cc),
    ss<connect_characters<differing, true>>(0xD7, "XC", updates | sets_cc),
    ss<translate>(0xDC, "TR", updates, Length::table),
    ss<translate_and_test>(0xDD, "TRT", fetches | updates_gr1 | updates_gr2 | sets_cc,
                           Length::table),
    ss<edit>(0xDE, "ED", updates | sets_cc | decimal, Length::digits),
    ss<edit_and_mark>(0xDF, "EDMK", updates | updates_gr1 | sets_cc | decimal, Length::digits),
    assist_area(0x00, "XREAD", Assist::read, reads_gr0 | stores | sets_cc),
    assist_area(0x20, "XPRNT", Assist::print, reads_gr0 | fetches),
    assist_area(0x40, "XPNCH", Assist::punch, reads_gr0 | fetches),
    assist_area(0x60, "XDUMP", Assist::dump_storage, reads_gr0 | fetches),
    assist_area(0x80, "XLIMD", Assist::limit_dump, 0),
    assist_area(0xA0, "XGET", Assist::get, reads_gr1 | stores | sets_cc),
    assist_area(0xC0, "XPUT", Assist::put, reads_gr1 | fetches | sets_cc),
    second_byte(0x60,
                with(Assist::dump_registers, {"XDUMP", 0xE1, Syntax::none, assist, reads_all})),
    ss<move_inverse>(0xE8, "MVCIN", stores, Length::backward),
    ss_round<shift_and_round_decimal>(0xF0, "SRP", updates | sets_cc | decimal),
    ss_two<move_with_offset>(0xF1, "MVO", updates),
    ss_two<pack>(0xF2, "PACK", stores),
    ss_two<unpack>(0xF3, "UNPK", stores),
    ss_two<zero_and_add>(0xF8, "ZAP", stores | sets_cc | decimal),
    ss_two<compare_decimal>(0xF9, "CP", fetches | sets_cc | decimal),
    ss_two<add_decimal>(0xFA, "AP", updates | sets_cc | decimal),
    ss_two<subtract_decimal>(0xFB, "SP", updates | sets_cc | decimal),
    ss_two<multiply_decimal>(0xFC, "MP", updates | decimal),
    ss_two<divide_decimal>(0xFD, "DP", updates | decimal),
};

/// For each first byte, the index of the first row whose code is not below it.
inline constexpr auto first_row = [] {
  std::array<u8, 257> index{};
  for (const Opcode& row : rows) {
    for (std::size_t code = row.code + 1U; code < index.size(); ++code) ++index[code];
  }
  return index;
}();

/// The number of rows if there is none.
constexpr std::size_t find_row(u8 first_byte, u8 second_byte) {
  for (std::size_t i = first_row[first_byte]; i < first_row[first_byte + 1U]; ++i) {
    if ((second_byte & rows[i].extension_mask) == rows[i].extension) return i;
  }
  return std::size(rows);
}

}  // namespace s370::core::table
