// Tables in Apache Parquet, with the points of GeoParquet. Columns of lists are passed over.
#include <cpl_json.h>
#include <ogr_api.h>

#include <bit>
#include <chrono>
#include <cmath>

#include "io/base/draft.hpp"
#include "io/base/encoding.hpp"
#include "io/base/words.hpp"
#include "io/gdal/gdal_access.hpp"
#include "io/tables/formats/formats.hpp"
#include "io/tables/formats/parquet/pages.hpp"
#include "io/tables/formats/text_rows.hpp"

namespace lowland::io {
namespace parquet {
namespace {

struct Field {
  enum class Meaning : std::uint8_t { plain, without_sign, decimal, date, moment, half, geometry };
  std::string name;
  std::size_t chunk = 0;  ///< Its place among the columns of a group of rows.
  Storage storage;
  Meaning meaning = Meaning::plain;
  std::int64_t scale = 0;  ///< The decimals of a decimal, or the parts of a second that a moment counts.
};

/// By the element's logical type, or else by the converted type that older writers give.
void find_meaning(const Thrift& element, Field& field) {
  using enum Field::Meaning;
  const Thrift& logical = element[10];
  const std::int64_t converted = element.has(6) ? element[6].number : -1;
  if (logical.has(5) || converted == 5) {
    field.meaning = decimal;
    field.scale = static_cast<std::int64_t>((logical.has(5) ? logical[5][1] : element[7]).count());
  } else if (logical.has(6) || converted == 6) {
    field.meaning = date;
  } else if (logical.has(8) || converted == 9 || converted == 10) {
    field.meaning = moment;
    field.scale = logical[8][2].has(3) ? 1'000'000'000 : logical[8][2].has(2) || converted == 10 ? 1'000'000 : 1000;
  } else if ((logical.has(10) && logical[10][2].number == 0) || (converted >= 11 && converted <= 14)) {
    field.meaning = without_sign;
  } else if (logical.has(15)) {
    field.meaning = half;
  }
}

/// The schema is a tree, written depth first. Its leaves are the columns.
class FieldFinder {
 public:
  explicit FieldFinder(const std::vector<Thrift>& elements) : elements_(elements) {
    if (elements.empty()) damaged();
    for (std::size_t left = elements[0][5].count(); left > 0; --left) visit("", 0, false, 0);
  }

  std::vector<Field> fields;
  std::vector<std::string> lists;

 private:
  void visit(std::string name, unsigned levels, bool in_list, int depth) {
    constexpr std::int64_t kOptional = 1, kRepeated = 2;
    if (next_ == elements_.size() || depth > 50) damaged();
    const Thrift& element = elements_[next_++];
    if (element[3].number == kRepeated && !in_list)
      lists.push_back(name.empty() ? valid_utf8(std::string(element[4].text)) : name);
    name += (name.empty() ? "" : ".") + valid_utf8(std::string(element[4].text));
    levels += element[3].number == kOptional;
    in_list |= element[3].number == kRepeated;
    for (std::size_t left = element[5].count(); left > 0; --left) visit(name, levels, in_list, depth + 1);
    if (!element.has(1) || element[5].number > 0) return;
    const std::size_t widths[] = {1, 4, 8, 12, 4, 8, 0, element[2].count()}, type = element[1].count();
    if (type >= std::size(widths) || widths[type] > 1 << 20) damaged();
    Field field{name, chunks_++, {static_cast<Type>(type), widths[type], levels}};
    find_meaning(element, field);
    if (!in_list) fields.push_back(field);
  }

  const std::vector<Thrift>& elements_;
  std::size_t next_ = 1, chunks_ = 0;
};

/// Days since 1970, and the seconds of that day if it has a time.
std::string moment_text(std::int64_t days, std::optional<std::int64_t> seconds = {}) {
  if (std::abs(days) > 3'000'000) return "";
  const std::chrono::year_month_day day{std::chrono::sys_days(std::chrono::days(days))};
  const std::string text = fmt::format("{}-{:02}-{:02}", int{day.year()}, unsigned{day.month()}, unsigned{day.day()});
  return seconds ? fmt::format("{} {:02}:{:02}:{:02}", text, *seconds / 3600, *seconds / 60 % 60, *seconds % 60) : text;
}

std::string decimal_text(long double digits, std::int64_t scale) {
  return fmt::format("{}", static_cast<double>(digits / std::pow(10.0L, static_cast<long double>(scale))));
}

std::string whole_text(const Field& field, std::uint64_t bits) {
  using enum Field::Meaning;
  constexpr std::int64_t kDay = 86'400;
  const std::int64_t value =
      field.storage.width == 4 ? static_cast<std::int32_t>(bits) : static_cast<std::int64_t>(bits);
  if (field.meaning == decimal) return decimal_text(value, field.scale);
  if (field.meaning == date) return moment_text(static_cast<std::int32_t>(value));
  if (field.meaning != moment) return field.meaning == without_sign ? std::to_string(bits) : std::to_string(value);
  const std::int64_t seconds = value / field.scale, days = seconds / kDay - (seconds % kDay < 0);
  return moment_text(days, seconds - days * kDay);
}

std::string bytes_text(const Field& field, std::string_view stored) {
  if (field.meaning == Field::Meaning::decimal) {  // the highest byte first, in two's complement
    long double digits = !stored.empty() && (stored[0] & 0x80) != 0 ? -1 : 0;
    for (const char byte : stored) digits = 256 * digits + static_cast<std::uint8_t>(byte);
    return decimal_text(digits, field.scale);
  }
  if (field.meaning == Field::Meaning::half) {
    const auto bits = static_cast<int>(Bytes(stored).fixed(2)), exponent = bits >> 10 & 31;
    const double size = std::ldexp((bits & 1023) + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
    return exponent == 31 ? "" : fmt::format("{}", bits >> 15 ? -size : size);
  }
  return looks_like_text(stored) && stored.find('\0') == std::string_view::npos ? valid_utf8(std::string(stored)) : "";
}

std::string value_text(const Field& field, std::string_view stored) {
  Bytes bytes(stored);
  switch (field.storage.type) {
    case Type::boolean:
      return bytes.byte() ? "true" : "false";
    case Type::int32:
    case Type::int64:
      return whole_text(field, bytes.fixed(field.storage.width));
    case Type::int96: {  // nanoseconds, and a Julian day
      const auto seconds = static_cast<std::int64_t>(bytes.fixed(8) / 1'000'000'000);
      return moment_text(static_cast<std::int64_t>(bytes.fixed(4)) - 2'440'588, seconds);
    }
    case Type::real32:
      return fmt::format("{}", std::bit_cast<float>(static_cast<std::uint32_t>(bytes.fixed(4))));
    case Type::real64:
      return fmt::format("{}", std::bit_cast<double>(bytes.fixed(8)));
    default:
      return bytes_text(field, stored);
  }
}

void add_geometry(Sheet& part, std::string_view well_known_binary) {
  const GdalScope scope;
  OGRGeometryH geometry = nullptr;
  if (!well_known_binary.empty())
    OGR_G_CreateFromWkbEx(well_known_binary.data(), nullptr, &geometry, well_known_binary.size());
  add_point_cells(part, geometry);
  OGR_G_DestroyGeometry(geometry);
}

/// GeoParquet names its column of geometries, and their CRS, in JSON under the key "geo".
void find_geometry(const Thrift& file, std::vector<Field>& fields, Sheet::Stated& stated) {
  const GdalScope scope;
  for (const Thrift& pair : file[5].items) {
    CPLJSONDocument geo;
    if (pair[1].text != "geo" || !geo.LoadMemory(std::string(pair[2].text))) continue;
    const std::string name = geo.GetRoot().GetString("primary_column");
    const auto field = std::ranges::find(fields, name, &Field::name);
    if (field == fields.end() || field->storage.type != Type::bytes) continue;
    field->meaning = Field::Meaning::geometry;
    const CPLJSONObject crs = geo.GetRoot().GetObj("columns").GetObj(name).GetObj("crs");
    const bool is_stated = crs.GetType() == CPLJSONObject::Type::Object;
    stated.crs = is_stated ? crs.Format(CPLJSONObject::PrettyFormat::Plain) : crs.IsValid() ? "" : "EPSG:4326";
    stated.in_degrees = is_stated ? crs.GetString("type") == "GeographicCRS" : !crs.IsValid();
    return;
  }
}

void add_group(const std::string& path, const Thrift& group, const std::vector<Field>& fields, Sheet& part,
               const std::function<void()>& row_done, std::size_t& number) {
  if (group[3].count() == 0) return;
  std::vector<ChunkReader> readers;
  for (const Field& field : fields) {
    if (field.chunk >= group[1].items.size()) damaged();
    const Thrift& chunk = group[1].items[field.chunk];
    if (!chunk[1].text.empty() || chunk.has(8)) refuse("its columns are encrypted or lie in other files");
    readers.emplace_back(path, chunk[3], field.storage);
  }
  for (std::size_t left = group[3].count(); left > 0; --left) {
    for (std::size_t c = 0; c < fields.size(); ++c) {
      const std::optional<std::string_view> stored = readers[c].next();
      if (fields[c].meaning == Field::Meaning::geometry) {
        add_geometry(part, stored.value_or(""));
      } else {
        part.add_cell(stored ? value_text(fields[c], *stored) : "");
      }
    }
    part.end_row(++number);
    row_done();
  }
}

}  // namespace
}  // namespace parquet

Sheet read_parquet(const std::string& path) {
  using parquet::Bytes;
  constexpr std::size_t kTail = 8;  // the length of the footer, and PAR1
  const std::size_t size = std::filesystem::file_size(path);
  const std::string tail = parquet::read_range(path, size - kTail, kTail);
  if (tail.ends_with("PARE")) refuse("it is encrypted; write it without encryption");
  if (!tail.ends_with("PAR1")) parquet::damaged();
  const std::size_t length = Bytes(tail).fixed(4);
  const auto footer = std::make_shared<const std::string>(parquet::read_range(path, size - kTail - length, length));
  Bytes bytes(*footer);
  const auto file = std::make_shared<const parquet::Thrift>(parquet::read_structure(bytes));
  parquet::FieldFinder found((*file)[2].items);
  if (found.fields.empty()) refuse("its columns are all lists; write it with a column for each measurement");

  Sheet sheet;
  if (!found.lists.empty())
    sheet.warnings.push_back(fmt::format("These columns hold lists, and were passed over: {}.", list_of(found.lists)));
  parquet::find_geometry(*file, found.fields, sheet.stated);
  for (const parquet::Field& field : found.fields) {
    field.meaning == parquet::Field::Meaning::geometry ? add_point_names(sheet.stated)
                                                       : sheet.stated.names.push_back(field.name);
  }
  std::size_t rows = 0;
  for (const parquet::Thrift& group : (*file)[4].items) rows += group[3].count();
  return sheet_in_parts(std::move(sheet), rows,
                        [path, footer, file, fields = found.fields](Sheet& part, const auto& row_done) {
                          std::size_t number = 0;
                          for (const parquet::Thrift& group : (*file)[4].items)
                            parquet::add_group(path, group, fields, part, row_done, number);
                        });
}

}  // namespace lowland::io
