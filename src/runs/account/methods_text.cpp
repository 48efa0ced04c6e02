#include "runs/account/methods_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "figures/canvas/text.hpp"
#include "model/questions.hpp"
#include "prepare/columns.hpp"
#include "quality/scores.hpp"
#include "runs/account/sources.hpp"
#include "runs/reading.hpp"

namespace lowland::runs {
namespace {

/// Writes the sentences, and gathers what they cite.
class MethodsParagraph {
 public:
  MethodsParagraph(const Model& model, const Report& report) : model_(model), report_(report) {}

  std::string text() {
    std::vector<std::string> sentences = {data(), preparation(), method(), sample(), scores(), classes()};
    std::erase(sentences, "");
    return fmt::format("{}", fmt::join(sentences, " "));
  }

  std::vector<std::string> citations() const { return citations_; }

 private:
  std::string cited(const std::string& subject) {
    const Publication* source = publication_on(subject);
    if (!source) return "“" + subject + "”";
    if (source->cited_as.empty()) return std::string(source->in_words);
    const std::string reference = std::string(source->reference) + ".";
    if (std::ranges::count(citations_, reference) == 0) citations_.push_back(reference);
    return fmt::format("{} ({})", source->in_words, source->cited_as);
  }

  std::string used(const std::string& name) const {
    return report_.used.contains(name) ? to_text(report_.used.at(name)) : "";
  }

  const Measure* measure(std::string_view key) const {
    const auto found = std::ranges::find(report_.quality, key, &Measure::key);
    return found == report_.quality.end() ? nullptr : &*found;
  }

  std::string data() const {
    const Schema& schema = model_.schema();
    const std::size_t compared = preparation_of(model_).intake.columns.size();
    std::string by = fmt::format("in {}{} {}", compared < schema.columns ? fmt::format("{} of their ", compared) : "",
                                 schema.columns, schema.kind == Kind::scene ? "bands" : "columns");
    if (schema.kind == Kind::images) by = fmt::format("at {} × {} pixels", schema.image_height, schema.image_width);
    if (schema.kind == Kind::distances) by = "by the distances between them";
    return fmt::format("We compared {} {} {}, using Lowland {}.", figures::format_count(report_.mapped_rows),
                       row_noun(schema.kind), by, LOWLAND_VERSION);
  }

  std::string preparation() {
    std::vector<std::string> steps;
    const std::string chain = preparation_of(model_).name + "," + used("scale") + ",";
    for (std::size_t first = 0, end = 0; first < chain.size(); first = end + 1) {
      end = chain.find(',', first);
      const std::string step = chain.substr(first, end - first), name = step.substr(0, step.find(':'));
      if (name.empty() || name == "none") continue;
      steps.push_back(cited(name) + (name == step ? "" : " to " + step.substr(name.size() + 1) + " components"));
    }
    std::string text = steps.empty() ? "" : fmt::format("They were prepared by {}.", fmt::join(steps, ", then by "));
    if (const std::string metric = used("metric"); !metric.empty() && metric != "euclidean")
      text += fmt::format("{}Their {} distance was used.", text.empty() ? "" : " ", metric);
    return text;
  }

  std::string method() {
    std::string text = fmt::format("The {}-dimensional map was made by {}", model_.dims(), cited(model_.method()));
    for (const auto& [name, words] :
         {std::pair{"perplexity", " with a perplexity of {}"}, {"neighbors", " with {} neighbours"}}) {
      const auto found = report_.used.find(name);
      if (found == report_.used.end() || !std::holds_alternative<double>(found->second)) continue;
      text += fmt::format(fmt::runtime(words), figures::format_number(std::get<double>(found->second)));
      break;
    }
    if (has_spatial_kernel(model_)) text += ", through " + cited("bilateral") + " that also weighs where pixels lie";
    if (const std::string tie = used("tie"); !tie.empty() && tie != "0")
      text += fmt::format(", and {} with a strength of {}", cited("tie"), tie);
    return text + ".";
  }

  std::string sample() const {
    const std::size_t sampled = sample_of(model_).input_rows.size();
    if (sampled >= report_.mapped_rows) return "";
    return fmt::format("It was fitted on a sample of {}, and the others were then placed on it.",
                       figures::format_count(sampled));
  }

  std::string scores() {
    const Measure *recall = measure("neighbor_recall"), *trust = measure("trustworthiness");
    const Measure* correlation = measure("distance_correlation");
    if (!recall || !trust || !correlation) return "";
    return fmt::format(
        "The map keeps {} of the nearest neighbours, its {} is {:.3f}, and its distances correlate with "
        "those that were compared at {:.2f}.",
        percent(recall->value), cited("trustworthiness"), trust->value, correlation->value);
  }

  std::string classes() {
    const Measure* blocks = measure("kappa_blocks");
    const Measure* kappa = blocks ? blocks : measure("kappa_random");
    if (!kappa) return "";
    return fmt::format("On labels held out {}, the nearest labelled neighbour on the map gives a {} of {:.0f}%.",
                       blocks ? "by blocks of ground" : "at random", cited("kappa"), kappa->value);
  }

  const Model& model_;
  const Report& report_;
  std::vector<std::string> citations_;
};

std::string shell_word(const std::string& word) {
  constexpr std::string_view kPlain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%";
  if (!word.empty() && word.find_first_not_of(kPlain) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return quoted + "'";
}

std::string option_words(const Settings& settings, const std::vector<OptionInfo>& table) {
  std::string words;
  for (const auto& [name, value] : settings) {
    const auto option = std::ranges::find(table, name, &OptionInfo::name);
    const std::string text = std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
    if (option != table.end() && option->words == std::vector<std::string>{"no", "yes"}) {
      words += text == "yes" ? " --" + name : "";
    } else {
      words += fmt::format(" --{}{}{}", name, text.starts_with('-') ? "=" : " ", shell_word(text));
    }
  }
  return words;
}

}  // namespace

void describe_methods(const Model& model, const Report& report, figures::RunAccount& account) {
  MethodsParagraph paragraph(model, report);
  account.methods = paragraph.text();
  account.citations = paragraph.citations();
  account.citations.emplace_back("The Lowland contributors, Lowland, version " LOWLAND_VERSION ", software.");
  const Preparation& preparation = preparation_of(model);
  account.in_data_units =
      method_of(model).traits.keeps_distances && preparation.keeps_units() && !preparation.intake.scales_columns();
}

std::string embed_command_line(const Origin& origin, const std::string& method, const Settings& settings) {
  std::string line = "lowland embed";
  for (const std::string& path : origin.paths) line += " " + shell_word(path);
  line += option_words(origin.read_options, read_option_table());
  if (method != "auto") line += " --method " + method;
  std::vector<OptionInfo> of_any_method;
  for (const MethodInfo& one : methods())
    of_any_method.insert(of_any_method.end(), one.options.begin(), one.options.end());
  return line + option_words(settings, of_any_method) + " -o repeated";
}

}  // namespace lowland::runs
