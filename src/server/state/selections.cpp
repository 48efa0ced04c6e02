#include "server/state/selections.hpp"

#include <fmt/core.h>

#include <charconv>
#include <utility>

#include "figures/canvas/text.hpp"
#include "io/base/text_file.hpp"
#include "server/state/mask.hpp"

namespace lowland::server {
namespace {

constexpr const char* kSelectionState = "selections";
constexpr std::size_t kMostSelections = 255;
constexpr std::size_t kMostNameBytes = 200;
constexpr std::size_t kMostUndone = 100;

std::string to_hex(std::string_view bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text;
  for (const unsigned char byte : bytes) text += {kDigits[byte >> 4], kDigits[byte & 15]};
  return text;
}

std::string from_hex(std::string_view text) {
  std::string bytes;
  for (const char* next = text.data(); bytes.size() < text.size() / 2; next += 2) {
    unsigned char byte = 0;
    if (std::from_chars(next, next + 2, byte, 16).ptr != next + 2) throw InputError("not hexadecimal");
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

void check_name(const std::string& name) {
  if (name.empty() || name.size() > kMostNameBytes || figures::printable(name) != name)
    throw InputError(fmt::format("a selection needs a name of one line and at most {} bytes", kMostNameBytes));
}

std::string checked_mask(std::string_view mask, std::size_t rows) {
  if (rows_in_mask(mask, rows).empty()) throw InputError("nothing is selected");
  std::string own(mask);
  if (rows % 8 != 0) own.back() = static_cast<char>(own.back() & ((1 << rows % 8) - 1));  // rows may yet come
  return own;
}

Selection& selection_with(std::vector<Selection>& selections, std::size_t id) {
  const auto found = std::ranges::find(selections, id, &Selection::id);
  if (found == selections.end()) throw Refusal(Status::not_found, "there is no such selection");
  return *found;
}

[[noreturn]] void refuse_taken(const std::string& name) {
  throw Refusal(Status::conflict, fmt::format("there is a selection called \"{}\" already; choose another name", name));
}

std::vector<Selection> all_but(std::vector<Selection> selections, const std::vector<Selection>& others) {
  std::erase_if(selections, [&](const Selection& one) { return std::ranges::count(others, one) > 0; });
  return selections;
}

}  // namespace

std::vector<Selection> Selections::read() const {
  const std::scoped_lock lock(parsing_);
  const char* const file = "explorer/selections.json";
  std::string text = folder_.has(file) ? io::read_text(folder_.file(file)) : "";
  if (!text.empty() && text == parsed_text_) return parsed_;
  const Json state = folder_.read_state(kSelectionState, subject_);
  std::vector<Selection> selections;
  if (state.is_null()) return selections;
  try {
    for (const Json& entry : state.at("selections"))
      selections.push_back({entry.at("id"), entry.at("name"), from_hex(entry.at("mask").get<std::string>())});
  } catch (const std::exception&) {
    folder_.refuse_state(kSelectionState, "is damaged");
  }
  if (selections.size() > kMostSelections) folder_.refuse_state(kSelectionState, "has too many selections");
  parsed_text_ = std::move(text);
  return parsed_ = selections;
}

void Selections::write(const std::vector<Selection>& selections) const {
  Json list = Json::array();
  for (const auto& [id, name, mask] : selections) list.push_back({{"id", id}, {"name", name}, {"mask", to_hex(mask)}});
  folder_.write_state(kSelectionState, subject_, {{"selections", list}});
}

std::string Selections::problem() const {
  try {
    read();
    return "";
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
}

std::vector<Selection> Selections::all(std::size_t rows) const {
  try {
    std::vector<Selection> selections = read();
    for (Selection& selection : selections) selection.mask.resize(mask_size(rows));
    return selections;
  } catch (const Refusal&) {
    return {};
  }
}

void Selections::change(const std::function<std::string(List&)>& edit) {
  const std::scoped_lock lock(changing_);
  const FolderLock others_wait(folder_.root());
  const List before = read();
  List after = before;
  std::string words = edit(after);
  if (after == before) return;
  write(after);
  if (history_.size() == kMostUndone) history_.erase(history_.begin());
  history_.push_back({std::move(words), all_but(before, after), all_but(after, before)});
}

void Selections::put(const std::string& name, std::string_view mask, std::size_t rows, bool may_replace) {
  check_name(name);
  const std::string own = checked_mask(mask, rows);
  change([&](List& selections) {
    if (const auto same = std::ranges::find(selections, name, &Selection::name); same != selections.end()) {
      if (!may_replace) refuse_taken(name);
      same->mask = own;
      return "replacing " + name;
    }
    if (selections.size() == kMostSelections)
      throw Refusal(Status::conflict, fmt::format("a run keeps {} selections; delete one", kMostSelections));
    selections.push_back({selections.empty() ? 1 : selections.back().id + 1, name, own});
    return "naming " + name;
  });
}

void Selections::rename(std::size_t id, const std::string& name) {
  check_name(name);
  change([&](List& selections) {
    Selection& renamed = selection_with(selections, id);
    if (renamed.name != name && std::ranges::count(selections, name, &Selection::name) > 0) refuse_taken(name);
    return "renaming " + std::exchange(renamed.name, name);
  });
}

void Selections::assign(std::optional<std::size_t> id, std::string_view mask, std::size_t rows) {
  const std::string moved = checked_mask(mask, rows);
  change([&](List& selections) {
    std::string words = id ? "adding to " + selection_with(selections, *id).name : "taking rows out of the selections";
    for (Selection& selection : selections) {
      std::string& bits = selection.mask;
      const bool gains = selection.id == id;
      if (gains) bits.resize(std::max(bits.size(), moved.size()));
      for (std::size_t i = 0; i < std::min(bits.size(), moved.size()); ++i)
        bits[i] = static_cast<char>(gains ? bits[i] | moved[i] : bits[i] & ~moved[i]);
    }
    std::erase_if(selections, [](const Selection& one) { return one.mask.find_first_not_of('\0') == one.mask.npos; });
    return words;
  });
}

void Selections::remove(std::size_t id) {
  change([&](List& selections) {
    std::string words = "deleting " + selection_with(selections, id).name;
    std::erase_if(selections, [&](const Selection& selection) { return selection.id == id; });
    return words;
  });
}

std::string Selections::last_change() const {
  const std::scoped_lock lock(changing_);
  return history_.empty() ? "" : history_.back().words;
}

void Selections::undo() {
  const std::scoped_lock lock(changing_);
  if (history_.empty()) throw Refusal(Status::conflict, "there is nothing to undo");
  const FolderLock others_wait(folder_.root());
  const List now = read();
  const Change& last = history_.back();
  List restored = all_but(now, last.after);
  bool clashes = restored.size() + last.after.size() != now.size();
  for (Selection selection : last.before) {
    clashes = clashes || std::ranges::count(restored, selection.name, &Selection::name) > 0;
    if (std::ranges::count(restored, selection.id, &Selection::id) > 0)
      selection.id = std::ranges::max(restored, {}, &Selection::id).id + 1;
    restored.push_back(std::move(selection));
  }
  if (clashes || restored.size() > kMostSelections) {
    history_.pop_back();
    throw Refusal(Status::conflict, "another explorer has changed these selections since, so that cannot be undone");
  }
  std::ranges::sort(restored, {}, &Selection::id);
  write(restored);
  history_.pop_back();
}

Labels classes_of(const std::vector<Selection>& selections, std::size_t rows) {
  Labels labels{std::vector(rows, Labels::unlabelled), {}};
  for (const Selection& selection : selections) {
    for (const std::size_t row : rows_in_mask(selection.mask, rows))
      labels.classes[row] = static_cast<std::int32_t>(labels.names.size());
    labels.names.push_back(selection.name);
  }
  return labels;
}

}  // namespace lowland::server
