// Compiled alone, since it reads the heavy JSON header.
#include "runs/stored_run.hpp"

#include <fmt/core.h>

#include <charconv>

#include "core/options.hpp"
#include "io/base/text_file.hpp"
#include "lowland/model_file.hpp"
#include "model/json.hpp"
#include "model/questions.hpp"

namespace lowland::runs {
namespace {

namespace fs = std::filesystem;

/// GDAL takes a name that holds a URL or XML as an order, even if there is a file of that name.
bool is_safe_to_open(const std::string& name) {
  std::error_code absent;
  return name.find("://") == std::string::npos && name.find("<VRT") == std::string::npos && !fs::is_other(name, absent);
}

/// Calls `read` with the contents of a file of this `format`, whose version is 1.
void read_json(const fs::path& file, std::string_view format, const std::function<void(const Json&)>& read) {
  try {
    const Json json = Json::parse(io::read_text(file));
    if (json.at("format").get<std::string>() != format)
      throw InputError(fmt::format("{} is not part of a run; give a folder that `lowland embed` wrote", file.string()));
    if (json.at("version").get<double>() > 1)
      throw InputError(file.string() + " was written by a newer Lowland; install that one");
    read(json);
  } catch (const Json::exception&) {
    throw InputError(file.string() + " is damaged; make it again");
  }
}

Origin recorded_origin(const fs::path& report) {
  Origin origin;
  read_json(report, "lowland-run", [&](const Json& json) {
    json.at("input").at("kind").get_to(origin.kind);
    json.at("input").at("paths").get_to(origin.paths);
    for (const auto& [name, value] : json.at("input").at("options").items())
      origin.read_options[name] = value.is_number() ? value.dump() : value.get<std::string>();
  });
  return origin;
}

/// Row r is bit r % 8 of byte r / 8, and each byte is two hexadecimal digits. False if it is not such a mask.
bool mark_rows(std::string_view mask, std::int32_t of_class, std::vector<std::int32_t>& classes) {
  if (mask.size() != (classes.size() + 7) / 8 * 2) return false;
  for (std::size_t first = 0; first < classes.size(); first += 8) {
    const char* const digits = mask.data() + first / 4;
    unsigned bits = 0;
    if (std::from_chars(digits, digits + 2, bits, 16).ptr != digits + 2) return false;
    for (std::size_t row = first; bits != 0 && row < classes.size(); ++row, bits >>= 1) {
      if (bits & 1) classes[row] = of_class;
    }
  }
  return true;
}

}  // namespace

void require_local_files(const std::vector<std::string>& paths) {
  if (paths.empty()) throw InputError("the run records no input file");
  for (const std::string& path : paths) {
    if (!is_safe_to_open(path) || fs::path(path).is_relative())
      throw InputError(path + " is not an ordinary file on this machine, and is not opened unasked");
    if (std::error_code absent; !fs::exists(path, absent)) throw InputError(path + " has been moved or deleted");
  }
}

bool names_safe_file(const Settings& read_options, const std::string& option) {
  const std::string spec = read_options.contains(option) ? to_text(read_options.at(option)) : "";
  return is_safe_to_open(spec) && is_safe_to_open(spec.substr(0, spec.rfind(':')));
}

StoredRun open_stored_run(const fs::path& run, const std::vector<std::string>& moved_inputs) {
  const fs::path folder = run.filename() == "model.lowland" ? fs::absolute(run).parent_path() : run;
  if (std::error_code absent; !fs::is_regular_file(folder / "report.json", absent)) {
    throw InputError(
        fmt::format("{} is not a run; make one with `lowland embed INPUT -o RUN`, and give that folder", run.string()));
  }
  Origin origin = recorded_origin(folder / "report.json");
  Model model = load_model(folder / "model.lowland");
  if (!names_safe_file(origin.read_options, "labels")) origin.read_options.erase("labels");
  if (!names_safe_file(origin.read_options, "mask"))
    throw InputError("the run's mask is not an ordinary file on this machine, and is not opened unasked; embed again");
  try {
    if (moved_inputs.empty()) require_local_files(origin.paths);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}; say where the run's input is with --input PATH", error.what()));
  }
  if (!moved_inputs.empty()) origin.paths = moved_inputs;
  io::Input input = reopen_input(origin, model.schema());
  if (!is_input_of(model, *input.source)) {
    throw InputError(
        origin.paths.front() +
        " does not hold the values that were mapped; embed it again, or give the run's input with --input");
  }
  origin = origin_of(origin.paths, origin.read_options, input);
  input.files.push_back(folder / "model.lowland");
  return {folder, std::move(model), std::move(origin), std::move(input)};
}

/// Those that are `wanted`, by their names.
static Labels some_selections(const StoredRun& run, const std::function<bool(const std::string&)>& wanted) {
  const fs::path file = run.folder / "explorer" / "selections.json";
  Labels labels{std::vector(run.input.source->rows(), Labels::unlabelled), {}};
  const auto add_all = [&](const Json& json) {
    for (const Json& selection : json.at("selections")) {
      if (!wanted(selection.at("name"))) continue;
      const auto of_class = static_cast<std::int32_t>(labels.names.size());
      labels.names.push_back(selection.at("name"));
      if (!mark_rows(selection.at("mask").get_ref<const std::string&>(), of_class, labels.classes))
        throw InputError(file.string() + " is damaged, or is about other rows than this run's; select again");
    }
  };
  if (std::error_code absent; fs::is_regular_file(file, absent))
    read_json(file, "lowland-explorer-selections", add_all);
  return labels;
}

std::vector<std::size_t> selected_rows(const StoredRun& run, const std::string& name) {
  const Labels labels = some_selections(run, [&](const std::string& own) { return own == name; });
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < labels.classes.size(); ++row) {
    if (labels.classes[row] != Labels::unlabelled) rows.push_back(row);
  }
  return rows;
}

Labels read_selections(const StoredRun& run) {
  Labels labels = some_selections(run, [](const std::string& /*name*/) { return true; });
  if (labels.names.empty())
    throw InputError(fmt::format("the run has no selections; name some in `lowland explore {}`", run.folder.string()));
  return labels;
}

}  // namespace lowland::runs
