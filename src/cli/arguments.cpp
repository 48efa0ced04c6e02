#include "cli/arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "cli/commands.hpp"
#include "cli/manual.hpp"
#include "model/inverter.hpp"
#include "pipeline/method_table.hpp"
#include "runs/classes/classify.hpp"
#include "runs/objective.hpp"
#include "runs/reading.hpp"
#include "runs/score.hpp"
#include "runs/search.hpp"

namespace lowland::cli {
namespace {

/// Each option once, with the words that any method takes for it.
std::vector<OptionInfo> options_of_any_method() {
  std::vector<OptionInfo> all;
  for (const MethodInfo& method : methods()) {
    for (const OptionInfo& option : method.options) {
      const auto known = std::ranges::find(all, option.name, &OptionInfo::name);
      if (known == all.end()) {
        all.push_back(option);
        continue;
      }
      if (known->help != option.help && option.name != "neighbors") known->help = "Depends on the method.";
      for (const std::string& word : option.words) {
        if (std::ranges::count(known->words, word) == 0) known->words.push_back(word);
      }
    }
  }
  return all;
}

/// From version 2.4, CLI11 refuses to add --q beside -q, although it parses them as two options.
class Subcommand : public CLI::App {
 public:
  Subcommand(const std::string& help, const std::string& name) : CLI::App(help, name) {}

  /// Calls `add` with the earlier options out of its sight.
  void add_unchecked(const std::function<void()>& add) {
    auto all = std::exchange(options_, {});
    add();
    std::ranges::move(options_, std::back_inserter(all));
    options_ = std::move(all);
  }
};

/// One subcommand, whose options are stored in `arguments`.
class Command {
 public:
  Command(CLI::App& program, Arguments& arguments, const std::string& name, const std::string& help,
          int (*run)(const Arguments&))
      : app_(static_cast<Subcommand&>(*program.add_subcommand(std::make_shared<Subcommand>(help, name)))),
        arguments_(arguments) {
    app_.callback([&arguments, run] { arguments.command = run; });
  }

  Command& subject(const std::string& name, const std::string& help, bool required = true) {
    app_.add_option(name, arguments_.subject, help)->required(required)->type_name("");
    return *this;
  }

  Command& inputs(const std::string& name, const std::string& help, bool required = true) {
    app_.add_option(name, arguments_.inputs, help)->required(required)->type_name("");
    return *this;
  }

  Command& moved_inputs() {
    app_.add_option("--input", arguments_.moved_inputs, "Where the run's input is now, if it has moved.")
        ->type_name("PATH");
    return *this;
  }

  Command& output(const std::string& help) {
    app_.add_option("-o,--output", arguments_.output, help)->required()->type_name("PATH");
    app_.add_flag("--force", arguments_.force, "Replace an earlier result.");
    app_.add_flag("-q,--quiet", arguments_.quiet, "Print only warnings and errors.");
    return threads();
  }

  Command& threads() {
    app_.add_option("--threads", arguments_.threads,
                    "Threads to use. The default is every core; the result is the same.")
        ->type_name("N");
    return *this;
  }

  Command& figures() {
    app_.add_flag("--no-figures", arguments_.no_figures, "Draw no figures.");
    return *this;
  }

  Command& json() {
    app_.add_flag("--json", arguments_.json, "Print JSON.");
    return *this;
  }

  Command& method() {
    app_.add_option("-m,--method", arguments_.method,
                    "See `lowland methods`. The default, auto, picks by the kind of input and the options given.")
        ->type_name("NAME");
    return *this;
  }

  Command& preparations() {
    app_.add_option("--prepare", arguments_.preparations,
                    "Steps as for embed; the default is none. Give it again for each further preparation to compare.")
        ->allow_extra_args(false)
        ->type_name("TEXT");
    return *this;
  }

  Command& options(const std::vector<OptionInfo>& options, const std::string& group = "Options") {
    for (const OptionInfo& option : options) add(option, arguments_.settings, group);
    return *this;
  }

  Command& reading() {
    for (const OptionInfo& option : runs::read_option_table())
      add(option, arguments_.read_options, "Reading the input");
    return *this;
  }

  /// The options of all methods, or only those that bear on placing rows.
  Command& method_options(bool at_apply = false) {
    if (!at_apply) options(common_options(), "For every method");
    for (const OptionInfo& option : options_of_any_method()) {
      if (option.at_apply || !at_apply)
        add(option, arguments_.settings, "For some methods (see `lowland methods NAME`)");
    }
    return *this;
  }

 private:
  void add(const OptionInfo& option, Settings& into, const std::string& group) {
    const std::string flag = "--" + option.name;
    if (app_.get_option_no_throw(flag)) return;
    if (option.words == std::vector<std::string>{"no", "yes"}) {
      app_.add_flag_callback(
              flag, [&into, name = option.name] { into[name] = "yes"; }, option.help)
          ->group(group);
      return;
    }
    std::string type = option.numbers == OptionInfo::Numbers::none ? "" : "N";
    for (const std::string& word : option.words) type += (type.empty() ? "" : "|") + word;
    const auto store = [&into, name = option.name](const std::string& value) { into[name] = value; };
    app_.add_unchecked([&] {
      app_.add_option_function<std::string>(flag, store, option.help)
          ->type_name(type.empty() ? "TEXT" : type)
          ->group(group);
    });
  }

  Subcommand& app_;
  Arguments& arguments_;
};

std::vector<CommandHelp> help_of(const CLI::App& program) {
  std::vector<CommandHelp> commands;
  for (const CLI::App* app : program.get_subcommands({})) {
    CommandHelp& command = commands.emplace_back(CommandHelp{app->get_name(), app->get_description(), {}});
    for (const CLI::Option* option : app->get_options()) {
      if (option == app->get_help_ptr()) continue;
      command.arguments.push_back({CLI::detail::split(option->get_name(!option->nonpositional(), true), ','),
                                   option->get_items_expected_max() > 0 ? option->get_type_name() : "",
                                   option->get_description(), option->get_group()});
    }
  }
  return commands;
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  CLI::App program("Lowland turns scenes, collections of images and tables into low-dimensional maps.", "lowland");
  program.set_version_flag("--version", "lowland " LOWLAND_VERSION);
  program.require_subcommand(0, 1);
  std::string generated;
  program.add_option("--generate", generated, "Print the manual page, or the completion for bash.")
      ->type_name("man|bash");
  const auto command = [&](const std::string& name, const std::string& help, int (*run)(const Arguments&)) {
    return Command(program, arguments, name, help, run);
  };
  const std::string any_input = "A scene, a folder or list of images, a table or a matrix of distances.";
  const std::string run = "A run folder, or its model.lowland.";
  command("embed", "Fit a map, and write it with its report and model.", embed_command)
      .inputs("INPUT", any_input)
      .output("The run folder to write.")
      .method()
      .options({{"controls",
                 "For lamp: a table of control points. Each line has a row's name or number from 1, and may go on with "
                 "its position.",
                 ""}})
      .figures()
      .reading()
      .method_options();
  command("info", "Say what would be read and left out, without mapping it.", info_command)
      .inputs("INPUT", any_input)
      .reading();
  command("classify", "Find groups, or learn classes from a few labels, and write a class map.", classify_command)
      .subject("RUN", run)
      .output("The folder to write.")
      .options(runs::classify_options())
      .moved_inputs()
      .figures();
  command("apply", "Place new rows on a fitted map, or give them fitted classes.", apply_command)
      .subject("RUN", "A run folder or its model.lowland, or a folder that classify wrote.")
      .inputs("INPUT", any_input)
      .output("The folder to write.")
      .figures()
      .reading()
      .method_options(true);
  command("invert", "Turn positions on a map back into spectra, images or table rows.", invert_command)
      .subject("RUN", run)
      .inputs("POSITIONS", "A .csv or .npy with a position in each row, or a raster with a band for each coordinate.")
      .output("A .csv or .npy; for images also a .png, a .tif or a folder; for a raster of positions also a .tif.")
      .options(inverse_options())
      .reading();
  command("compare", "Map one input in several ways, and show the maps side by side.", compare_command)
      .inputs("INPUT", any_input)
      .output("The folder to write.")
      .options(
          {{"methods", "Names with commas between them. The default is one of each family.", ""},
           {"neighbors", "One number, or several such as 5,10,20 or 4-20 or 10-50:10.", ""},
           {"dims",
            "One number, or several. With labels, the default is 2 for the maps and also 1, 3 and 5 for the errors.",
            ""}})
      .preparations()
      .figures()
      .reading()
      .method_options();
  command("search", "Look for the minima of a function, guided by a map of those found so far.", search_command)
      .inputs("OBJECTIVE", "bird or gravity; or, with --bounds and after --, your program and its arguments.", false)
      .output("The folder to write.")
      .options(runs::search_options())
      .figures();
  command("explore", "Open a map in the browser, beside its scene, images or table.", explore_command)
      .subject("RUN", "A run folder, or the folder of a search.")
      .inputs("OBJECTIVE", "For a search that ran a program of yours: after --, that program and its arguments.", false)
      .options(explore_options())
      .moved_inputs()
      .threads()
      .options(runs::objective_options(), "For a search (the defaults are those that it was made with)");
  command("score", "Measure how far a map can be trusted.", score_command)
      .subject("RUN", run)
      .json()
      .threads()
      .options(runs::score_options());
  command("sample", "Write a generated data set with its true coordinates.", sample_command)
      .subject("NAME", sample_list())
      .output("A .csv or .npy for points, a .tif for a scene, a folder for images.")
      .options(sample_options());
  command("methods", "List the methods, or the options of one.", methods_command)
      .subject("NAME", "A method.", false)
      .json();
  // What follows -- belongs to the user's program. CLI11 would take a word such as [1,2] apart.
  const bool searches =
      count > 1 && (std::string_view(words[1]) == "search" || std::string_view(words[1]) == "explore");
  const int own = searches ? std::find(words, words + count, std::string_view("--")) - words : count;
  try {
    program.parse(own, words);
    if (own < count) arguments.inputs.insert(arguments.inputs.end(), words + own + 1, words + count);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0)
      throw InputError(std::string(error.what()) + "; --help lists the commands and their options");
    program.exit(error);
    return std::nullopt;
  }
  if (!generated.empty()) {
    if (generated != "man" && generated != "bash") throw InputError("--generate must be man or bash");
    std::cout << (generated == "man" ? manual_page(program.get_description(), help_of(program))
                                     : bash_completion(help_of(program)));
    return std::nullopt;
  }
  if (!arguments.command) throw InputError("no command was given\n\n" + program.help());
  return arguments;
}

}  // namespace lowland::cli
