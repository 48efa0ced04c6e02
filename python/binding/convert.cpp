#include "convert.hpp"

#include <array>

namespace lowland::python {
namespace {

constexpr std::array<std::string_view, 4> kKindNames = {"table", "scene", "images", "distances"};

}  // namespace

nb::tuple to_state(StoredModel kept) {
  nb::dict arrays;
  for (auto& [name, array] : kept.arrays)
    arrays[name.c_str()] = std::visit([](auto& values) { return to_numpy(std::move(values)); }, array);
  return nb::make_tuple(kept.json, arrays);
}

StoredModel stored_from(const nb::tuple& state) {
  using View = std::variant<MatrixView<float>, MatrixView<double>, MatrixView<std::uint32_t>>;
  StoredModel kept{nb::cast<std::string>(state[0]), {}};
  for (const auto& [name, view] : nb::cast<std::map<std::string, View>>(state[1], false))
    kept.arrays[name] = std::visit([](const auto& values) { return StoredArray(matrix_from(values)); }, view);
  return kept;
}

nb::dict to_dict(const Schema& schema) {
  nb::dict fields;
  fields["kind"] = kKindNames.at(static_cast<std::size_t>(schema.kind)).data();
  fields["columns"] = schema.columns;
  fields["column_names"] = schema.column_names;
  fields["wavelengths"] = schema.wavelengths;
  fields["bad_columns"] = schema.bad_columns;
  fields["skipped_columns"] = schema.skipped_columns;
  fields["image_shape"] = std::vector{schema.image_height, schema.image_width, schema.image_channels};
  fields["band_widths"] = schema.band_widths;
  fields["reading_rules"] = schema.reading_rules;
  nb::list readings;
  for (const ColumnReading& one : schema.readings)
    readings.append(nb::make_tuple(one.unit, one.below_detection, one.negative_codes, one.mostly_censored));
  fields["readings"] = readings;
  if (schema.nodata) fields["nodata"] = *schema.nodata;
  fields["keeps_zeros"] = schema.keeps_zeros;
  return fields;
}

Schema schema_from(const nb::dict& fields) {
  using Sizes = std::vector<std::size_t>;
  const auto kind = std::ranges::find(kKindNames, nb::cast<std::string>(fields["kind"]));
  if (kind == kKindNames.end()) throw nb::value_error("the schema has an unknown kind");
  const auto image = nb::cast<Sizes>(fields["image_shape"]);
  Schema schema{static_cast<Kind>(kind - kKindNames.begin()),
                nb::cast<std::size_t>(fields["columns"]),
                nb::cast<std::vector<std::string>>(fields["column_names"]),
                nb::cast<std::vector<double>>(fields["wavelengths"]),
                nb::cast<Sizes>(fields["bad_columns"]),
                nb::cast<Sizes>(fields["skipped_columns"]),
                image.at(0),
                image.at(1),
                image.at(2)};
  if (fields.contains("band_widths")) schema.band_widths = nb::cast<std::vector<double>>(fields["band_widths"]);
  if (fields.contains("reading_rules")) schema.reading_rules = nb::cast<std::size_t>(fields["reading_rules"]);
  for (const nb::handle one : fields.contains("readings") ? nb::list(fields["readings"]) : nb::list()) {
    schema.readings.push_back(
        {nb::cast<std::string>(one[0]), nb::cast<double>(one[1]), nb::cast<bool>(one[2]), nb::cast<bool>(one[3])});
  }
  if (fields.contains("nodata")) schema.nodata = nb::cast<double>(fields["nodata"]);
  schema.keeps_zeros = fields.contains("keeps_zeros") && nb::cast<bool>(fields["keeps_zeros"]);
  return schema;
}

}  // namespace lowland::python
