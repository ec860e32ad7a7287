#include "tools/debugger/line_editor.hpp"

#include <clocale>
#include <cstdlib>
#include <utility>

#include <fmt/format.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif
#include <fmt/ranges.h>
#include <histedit.h>

#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {

LineEditor::LineEditor(Complete complete)
    : complete_(std::move(complete)), history_(history_init()) {
  // In the C locale libedit drops what is not ASCII, such as the sign of a pasted −1.5.
  for (const char* locale : {"", "C.UTF-8", "en_US.UTF-8"}) {
    if (std::setlocale(LC_CTYPE, locale) != nullptr && MB_CUR_MAX > 1) break;
  }
  editor_ = el_init("s370", stdin, stdout, stderr);
  HistEvent event{};
  ::history(history_, &event, H_SETSIZE, 1000);
  ::history(history_, &event, H_SETUNIQUE, 1);
  el_set(editor_, EL_CLIENTDATA, this);
  el_set(editor_, EL_EDITOR, "emacs");
  el_set(editor_, EL_SIGNAL, 1);
  el_set(
      editor_, EL_PROMPT, +[](EditLine*) { return "(s370) "; });
  el_set(editor_, EL_HIST, ::history, history_);
  {
#ifdef __SANITIZE_ADDRESS__
    const __lsan::ScopedDisabler unwatched;  // libedit never frees its copies of these two texts
#endif
    el_set(editor_, EL_ADDFN, "complete", "Complete a word", complete_word);
  }
  el_set(editor_, EL_BIND, "^I", "complete", nullptr);
  el_set(editor_, EL_BIND, "^R", "em-inc-search-prev", nullptr);
  el_set(editor_, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
}

LineEditor::~LineEditor() {
  el_end(editor_);
  history_end(history_);
}

std::optional<std::string> LineEditor::read() {
  while (true) {
    flush_standard_output();
    clear_interrupt();
    int count = 0;
    const char* line = el_gets(editor_, &count);
    if (line != nullptr) {
      const std::string text{trimmed(line)};
      HistEvent event{};
      if (!text.empty()) ::history(history_, &event, H_ENTER, text.c_str());
      return text;
    }
    print("\n");
    if (!interrupted() || must_exit()) return {};
    el_reset(editor_);
  }
}

unsigned char LineEditor::complete_word(EditLine* editor, int /*key*/) {
  LineEditor* self = nullptr;
  el_get(editor, EL_CLIENTDATA, &self);
  const LineInfo* info = el_line(editor);
  const std::string_view line{info->buffer, info->cursor};
  const std::size_t typed = line.size() - (line.rfind(' ') + 1);
  const auto choices = self->complete_(line);
  if (choices.empty()) return CC_REFRESH_BEEP;
  std::string common = choices.size() == 1 ? choices[0] + ' ' : choices[0];
  while (choices.size() > 1 && !choices.back().starts_with(common)) common.pop_back();
  if (common.size() <= typed) {
    fmt::print("\n{}\n", fmt::join(choices, "  "));
    return CC_REDISPLAY;
  }
  el_deletestr(editor, static_cast<int>(typed));
  el_insertstr(editor, common.c_str());
  return CC_REFRESH;
}

}  // namespace s370::tools
