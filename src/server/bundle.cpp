// Compiled alone, so that a change to the page rebuilds nothing else.
#include "server/bundle.hpp"

// The assembler copies the file in.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define LOWLAND_EMBED(symbol, file)                                                               \
  asm(".pushsection .rodata\n" #symbol ":\n.incbin \"" LOWLAND_WEB_FOLDER "/" file "\"\n" #symbol \
      "_end:\n.popsection");                                                                      \
  extern "C" __attribute__((visibility("hidden"))) const char symbol[], symbol##_end[]
// NOLINTEND(bugprone-macro-parentheses)

LOWLAND_EMBED(lowland_html, "index.html");
LOWLAND_EMBED(lowland_script, "app.js");
LOWLAND_EMBED(lowland_styles, "app.css");

namespace lowland::server {

std::string_view page_html() { return {lowland_html, lowland_html_end}; }
std::string_view page_script() { return {lowland_script, lowland_script_end}; }
std::string_view page_styles() { return {lowland_styles, lowland_styles_end}; }

}  // namespace lowland::server
