#include "server/message.hpp"

#include <fmt/core.h>

#include <bit>
#include <charconv>

namespace lowland::server {

static_assert(std::endian::native == std::endian::little, "arrays are sent as they lie in memory");

std::optional<std::size_t> parse_count(std::string_view text) {
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

std::size_t Request::count(const std::string& name, std::size_t absent, std::size_t most) const {
  if (!query.contains(name)) return absent;
  const std::optional<std::size_t> number = parse_count(query.at(name));
  if (!number || *number > most) throw InputError(fmt::format("{} must be a whole number from 0 to {}", name, most));
  return *number;
}

Reply Reply::as_download(const std::string& name) && {
  headers["Content-Disposition"] = fmt::format("attachment; filename=\"{}\"", name);
  return std::move(*this);
}

Reply json_reply(const Json& json) {
  return {json.dump(-1, ' ', false, Json::error_handler_t::replace), "application/json"};
}

Reply error_reply(Status status, const std::string& message) {
  Reply reply = json_reply({{"error", message}});
  reply.status = static_cast<int>(status);
  return reply;
}

Json parse_json(std::string_view text) {
  return Json::parse(text, [](int depth, Json::parse_event_t, const Json&) {
    if (depth > 16) throw InputError("the JSON is nested too deeply");
    return true;
  });
}

Settings settings_in(const Json& object) {
  if (!object.is_object()) throw InputError("settings must be an object of numbers and words");
  Settings settings;
  for (const auto& [name, value] : object.items())
    settings[name] = value.is_number() ? Setting(value.get<double>()) : Setting(value.get<std::string>());
  return settings;
}

}  // namespace lowland::server
