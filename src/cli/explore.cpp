#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "core/platform.hpp"
#include "lowland/error.hpp"
#include "runs/objective.hpp"
#include "server/explorer.hpp"

namespace lowland::cli {
namespace {

OptionInfo port_option() { return whole_option("port", 0.0, 0, 65535, "The port to listen on. The default is any."); }

/// Returns the process, or 0. It has a group of its own, so that Ctrl-C here does not close the browser.
pid_t start_browser(std::string url) {
  std::string opener = platform::url_opener();
  const std::array<char*, 3> words = {opener.data(), url.data(), nullptr};
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t process = 0;
  const int failure = posix_spawnp(&process, words[0], &files, &attributes, words.data(), platform::environment());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return failure == 0 ? process : 0;
}

void warn_of_no_browser() { print_warnings({"No browser could be opened; paste the address into one."}); }

}  // namespace

std::vector<OptionInfo> explore_options() {
  return {port_option(),
          word_option("no-browser", {"no", "yes"}, "Print the address, and open no browser."),
          {"library", "An ENVI spectral library or a table of spectra, to name groups and selections by.", ""}};
}

int explore_command(const Arguments& arguments) {
  Settings objective_settings = arguments.settings, own;
  for (const OptionInfo& option : explore_options()) own.insert(objective_settings.extract(option.name));
  const Options options({"explore", "", explore_options()}, own);
  const server::Explorer explorer({arguments.subject, static_cast<int>(options.count("port")), arguments.moved_inputs,
                                   arguments.inputs, objective_settings, arguments.threads, options.text("library")});
  print_warnings(explorer.warnings());
  fmt::print("{}\n", explorer.url());
  std::fflush(stdout);
  if (isatty(STDERR_FILENO)) std::fputs("The explorer runs at this address until you press Ctrl-C.\n", stderr);

  const bool opens = options.is("no-browser", "no");
  pid_t browser = opens ? start_browser(explorer.url()) : 0;
  if (opens && browser == 0) warn_of_no_browser();
  for (const Control control = control_for(arguments); !*control.cancel;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    if (int status = 0; browser != 0 && waitpid(browser, &status, WNOHANG) == browser) {
      if (status != 0) warn_of_no_browser();
      browser = 0;
    }
  }
  throw Cancelled();
}

}  // namespace lowland::cli
