#include "model/storage.hpp"

#include <fmt/core.h>

#include "model/json.hpp"
#include "model/model_data.hpp"
#include "model/row_codes.hpp"
#include "prepare/tables/gaps.hpp"

namespace lowland {

NLOHMANN_JSON_SERIALIZE_ENUM(Intake::Missing, {{Intake::Missing::skip, "skip"},
                                               {Intake::Missing::fill_by_column, "column-median"},
                                               {Intake::Missing::fill_by_row, "row-mean"},
                                               {Intake::Missing::fill_by_regression, "regression"}})

namespace {

constexpr std::size_t kVersion = 2;
/// Version 2 adds these options, the arrays of the steps of preparation, coded rows, and the short lists of a placer.
constexpr std::array<std::string_view, 2> kOptionsOfVersion2 = {"prepare", "tie"};
constexpr std::string_view kStatePrefix = "method_";

void require(bool sound, std::string_view part) {
  if (!sound)
    throw InputError(
        fmt::format("the model is damaged: \"{}\" is missing or does not fit the rest; fit it again", part));
}

std::size_t size_from(const Json& json) {
  require(json.is_number_unsigned() && json.get<std::size_t>() < std::size_t{1} << 48, "model.json");
  return json.get<std::size_t>();
}

std::vector<std::size_t> columns_from(const Json& json, std::size_t count) {
  std::vector<std::size_t> columns;
  for (const Json& column : json) require(columns.emplace_back(size_from(column)) < count, "schema");
  return columns;
}

/// Whether sums of the squares of these values stay finite in float.
bool is_moderate(const Matrix& matrix) {
  return std::ranges::all_of(matrix.values(), [](float value) { return std::abs(value) < 1e15F; });
}

template <class To, class From>
BasicMatrix<To> stored_row(const std::vector<From>& values) {
  return convert<To>(as_row(values));
}

/// Takes arrays out of a stored model, checking their type, shape and values. A size of 0 stands for any.
class Arrays {
 public:
  explicit Arrays(std::map<std::string, StoredArray>& arrays) : arrays_(arrays) {}

  template <class T>
  BasicMatrix<T> matrix(const std::string& name, std::size_t rows, std::size_t cols) {
    auto* array = arrays_.contains(name) ? std::get_if<BasicMatrix<T>>(&arrays_.at(name)) : nullptr;
    require(array && !array->empty() && (!rows || array->rows() == rows) && (!cols || array->cols() == cols), name);
    return std::move(*array);
  }

  /// One row, whose values lie from `least` to below `bound`.
  template <class Stored, class T = Stored>
  std::vector<T> list(const std::string& name, std::size_t size, double least = -INFINITY, double bound = INFINITY) {
    const BasicMatrix<Stored> row = matrix<Stored>(name, 1, size);
    require(std::ranges::all_of(row.values(), [&](double value) { return value >= least && value < bound; }), name);
    return {row.values().begin(), row.values().end()};
  }

  bool has(const std::string& name) const { return arrays_.contains(name); }

  /// Those whose names begin with `prefix`, under the rest of their names.
  std::map<std::string, DoubleMatrix> all_under(const std::string& prefix) {
    std::map<std::string, DoubleMatrix> found;
    for (const auto& [name, array] : arrays_) {
      if (name.starts_with(prefix)) found[name.substr(prefix.size())] = matrix<double>(name, 0, 0);
    }
    return found;
  }

 private:
  std::map<std::string, StoredArray>& arrays_;
};

Json json_of(const Schema& schema) {
  Json json = {{"kind", schema.kind},
               {"columns", schema.columns},
               {"column_names", schema.column_names},
               {"wavelengths", schema.wavelengths},
               {"bad_columns", schema.bad_columns},
               {"skipped_columns", schema.skipped_columns},
               {"image_shape", {schema.image_height, schema.image_width, schema.image_channels}}};
  if (!schema.band_widths.empty()) json["band_widths"] = schema.band_widths;
  if (schema.reading_rules > 1) json["reading_rules"] = schema.reading_rules;
  for (const ColumnReading& one : schema.readings) {
    json["readings"].push_back({{"unit", one.unit},
                                {"below_detection", one.below_detection},
                                {"negative_codes", one.negative_codes},
                                {"mostly_censored", one.mostly_censored}});
  }
  if (schema.nodata && std::isfinite(*schema.nodata)) json["nodata"] = *schema.nodata;
  if (schema.keeps_zeros) json["keeps_zeros"] = true;
  return json;
}

Schema schema_from(const Json& json) {
  const Json& shape = json.at("image_shape");
  const std::size_t columns = size_from(json.at("columns"));
  Schema schema{json.at("kind"),
                columns,
                json.at("column_names"),
                json.at("wavelengths"),
                columns_from(json.at("bad_columns"), columns),
                columns_from(json.at("skipped_columns"), columns),
                size_from(shape.at(0)),
                size_from(shape.at(1)),
                size_from(shape.at(2)),
                json.value("band_widths", std::vector<double>()),
                size_from(json.value("reading_rules", Json(1U)))};
  for (const Json& one : json.value("readings", Json::array())) {
    schema.readings.push_back(
        {one.at("unit"), one.at("below_detection"), one.at("negative_codes"), one.at("mostly_censored")});
  }
  if (json.contains("nodata")) schema.nodata = json.at("nodata").get<double>();
  schema.keeps_zeros = json.value("keeps_zeros", false);
  for (const std::size_t size :
       {schema.column_names.size(), schema.wavelengths.size(), schema.band_widths.size(), schema.readings.size()})
    require(size == 0 || size == schema.columns, "schema");
  const double image_size = static_cast<double>(schema.image_height) * static_cast<double>(schema.image_width) *
                            static_cast<double>(schema.image_channels);
  require(schema.columns > 0 && (schema.kind != Kind::images || image_size == static_cast<double>(schema.columns)),
          "schema");
  return schema;
}

Settings settings_from(const Json& json) {
  Settings settings;
  for (auto entry = json.begin(); entry != json.end(); ++entry) {
    settings[entry.key()] = entry->is_string() ? Setting(entry->get<std::string>()) : entry->get<double>();
  }
  return settings;
}

std::string step_prefix(std::size_t place) { return fmt::format("step{}_", place + 1); }

/// The steps are named by the settings, and what they have learnt is in the arrays.
void read_preparation(const Json& json, Arrays& arrays, ModelData& model) {
  const ChainSettings chain(model.problem.options);
  require(!chain.automatic(), "prepare");
  const std::vector<PlannedStep> plan = chain.plan(model.schema);
  Preparation& preparation = model.preparation;
  preparation.name = chain.prepare;
  Intake& intake = preparation.intake;
  intake.columns = arrays.list<Index>("columns", 0, 0, static_cast<double>(model.schema.columns));
  require(std::ranges::adjacent_find(intake.columns, std::greater_equal()) == intake.columns.end(), "columns");
  intake.origin = arrays.list<double>("origin", intake.columns.size());
  intake.factor = arrays.list<double>("factor", intake.columns.size(), 1e-308);
  intake.typical = arrays.list<double>("typical", model.schema.columns);
  intake.unit = json.at("unit");
  intake.missing = json.at("missing");
  if (intake.missing == Intake::Missing::fill_by_regression)
    intake.regression =
        arrays.matrix<double>("regression", regression_rows(intake.columns.size()), intake.columns.size());
  intake.refuse_for(plan);
  require(intake.unit > 0, "unit");
  for (const PlannedStep& planned : after_intake(plan))
    preparation.add(*planned.step, {arrays.all_under(step_prefix(preparation.steps.size()))}, model.schema);
}

/// The oldest version that can hold these settings, which lose those that it does not know. So a model that uses
/// nothing new still opens in an older Lowland, and an old one is saved again as it was.
std::size_t settle_version(const Method& method, Settings& settings) {
  Settings older = settings;
  for (const OptionInfo& option : method.info.options) {
    if (std::ranges::count(kOptionsOfVersion2, option.name) == 0) continue;
    if (settings.at(option.name) != option.default_value) return 2;
    older.erase(option.name);
  }
  settings = std::move(older);
  return 1;
}

FitSample sample_from(const Json& json, Arrays& arrays, std::size_t fitted_rows) {
  FitSample sample{size_from(json.at("rows")),
                   {size_from(json.at("height")), size_from(json.at("width"))},
                   {},
                   {},
                   {{}, json.at("class_names")}};
  sample.input_rows = arrays.list<double, std::size_t>("input_rows", 0, 0, static_cast<double>(sample.input_size));
  sample.fitted_rows = arrays.list<Index>("fitted_rows", sample.input_rows.size(), 0, static_cast<double>(fitted_rows));
  if (arrays.has("bulk")) sample.bulk = arrays.list<Index>("bulk", 0, 0, static_cast<double>(sample.input_rows.size()));
  if (sample.labels.names.empty()) return sample;
  sample.labels.classes = arrays.list<float, std::int32_t>("classes", sample.input_rows.size(), -1,
                                                           static_cast<double>(sample.labels.names.size()));
  return sample;
}

Matrix rows_from(Arrays& arrays, std::size_t rows, std::size_t cols) {
  if (!arrays.has("row_codes")) return arrays.matrix<float>("rows", rows, cols);
  std::optional<Matrix> decoded = decode_rows({arrays.list<Index>("row_level_counts", cols),
                                               arrays.list<float>("row_levels", 0), arrays.list<Index>("row_codes", 0)},
                                              rows);
  require(decoded.has_value(), "row_codes");
  return std::move(*decoded);
}

SpatialKernel kernel_from(Arrays& arrays, const ModelData& model, std::size_t cols) {
  const FitSample& sample = model.sample;
  require(model.schema.kind == Kind::scene && sample.grid.width > 0 &&
              sample.fitted_rows == first_indices(model.stored.size()),
          "kernel");
  const double scale = model.problem.options.given("spatial-scale").value_or(0);
  require(scale > 0, "spatial-scale");
  return {{arrays.list<double>("kernel_mean", cols), arrays.matrix<double>("kernel_axes", 0, cols)},
          scale,
          arrays.list<std::uint32_t>("fingerprints", sample.input_size)};
}

Model model_from(const Json& json, std::map<std::string, StoredArray>& stored, MethodLookup method_named) {
  require(json.at("format") == "lowland-model", "format");
  if (const std::size_t version = size_from(json.at("version")); version > kVersion) {
    throw InputError(
        fmt::format("the model has format version {}, and this Lowland reads up to {}; install a newer Lowland",
                    version, kVersion));
  }
  for (const auto& [name, array] : stored) {
    const auto finite = [](const auto& matrix) {
      return std::ranges::all_of(matrix.values(), [](double value) { return std::isfinite(value); });
    };
    require(std::visit(finite, array), name);
  }
  const auto model = std::make_shared<ModelData>();
  Arrays arrays(stored);
  model->method = &method_named(json.at("method").get<std::string>());
  model->problem.options = Options(model->method->info, settings_from(json.at("settings")));
  model->schema = schema_from(json.at("schema"));
  read_preparation(json, arrays, *model);

  const bool by_distances = model->schema.kind == Kind::distances;
  const std::size_t cols = model->preparation.intake.columns.size();
  model->problem.weights = arrays.list<float>("weights", by_distances ? cols : 0, 1e-12);
  const std::size_t rows = model->problem.weights.size();
  model->stored = Space(rows_from(arrays, rows, cols), by_distances);
  model->sample = sample_from(json.at("input"), arrays, rows);
  model->fitted.coordinates = arrays.matrix<float>("coordinates", rows, model->problem.dims());
  require(is_moderate(model->stored.rows()), "rows");
  require(is_moderate(model->fitted.coordinates), "coordinates");
  for (auto& [name, array] : stored) {
    if (name.starts_with(kStatePrefix)) model->fitted.state[name.substr(kStatePrefix.size())] = std::move(array);
  }
  const Preparation& preparation = model->preparation;
  // The pixels around the fitted ones are not in the model, so what was made of them on the ground has to be.
  model->prepared = preparation.margin() > 0 ? Space(arrays.matrix<float>("prepared_rows", rows, preparation.columns()))
                                             : preparation.through(model->stored);
  require(is_moderate(model->prepared.rows()), "prepared_rows");
  if (model->method->traits.spatial != Spatial::never && model->problem.options.is("kernel", "bilateral"))
    model->kernel = kernel_from(arrays, *model, preparation.columns());
  if (model->method->traits.takes_labels) {
    model->problem.classes = arrays.list<float, std::int32_t>("shown_classes", rows, -1,
                                                              static_cast<double>(model->sample.labels.names.size()));
  }
  model->set_space();
  return Model(model);
}

}  // namespace

StoredModel to_stored(const Model& model) {
  const ModelData& data = model.data();
  const Intake& plan = data.preparation.intake;
  Settings settings = model.settings();
  const std::optional<RowCodes> coded = encode_rows(data.stored.rows());
  const bool is_new = coded || !plan.regression.empty() || data.fitted.state.contains("list_rows");
  const std::size_t version = is_new ? kVersion : settle_version(*data.method, settings);
  const FitSample& sample = data.sample;
  const Json json = {{"format", "lowland-model"},
                     {"version", version},
                     {"method", model.method()},
                     {"settings", json_of(settings)},
                     {"schema", json_of(data.schema)},
                     {"unit", plan.unit},
                     {"missing", plan.missing},
                     {"input",
                      {{"rows", sample.input_size},
                       {"height", sample.grid.height},
                       {"width", sample.grid.width},
                       {"class_names", sample.labels.names}}}};
  StoredModel kept{text_of(json), {}};
  auto& arrays = kept.arrays;
  arrays["columns"] = as_row(plan.columns);
  arrays["origin"] = as_row(plan.origin);
  arrays["factor"] = as_row(plan.factor);
  arrays["typical"] = as_row(plan.typical);
  if (!plan.regression.empty()) arrays["regression"] = plan.regression;
  for (std::size_t s = 0; s < data.preparation.steps.size(); ++s) {
    for (const auto& [name, array] : data.preparation.steps[s].state.arrays) arrays[step_prefix(s) + name] = array;
  }
  if (coded) {
    arrays["row_level_counts"] = as_row(coded->counts);
    arrays["row_levels"] = as_row(coded->levels);
    arrays["row_codes"] = as_row(coded->codes);
  } else {
    arrays["rows"] = data.stored.rows();
  }
  if (data.preparation.margin() > 0) arrays["prepared_rows"] = data.prepared.rows();
  arrays["weights"] = as_row(data.problem.weights);
  arrays["coordinates"] = data.fitted.coordinates;
  arrays["input_rows"] = stored_row<double>(sample.input_rows);
  arrays["fitted_rows"] = as_row(sample.fitted_rows);
  if (!sample.bulk.empty()) arrays["bulk"] = as_row(sample.bulk);
  if (!sample.labels.names.empty()) arrays["classes"] = stored_row<float>(sample.labels.classes);
  if (!data.problem.classes.empty()) arrays["shown_classes"] = stored_row<float>(data.problem.classes);
  if (data.kernel) {
    arrays["kernel_mean"] = as_row(data.kernel->spectral.mean);
    arrays["kernel_axes"] = data.kernel->spectral.axes;
    arrays["fingerprints"] = as_row(data.kernel->fingerprints);
  }
  for (const auto& [name, array] : data.fitted.state) arrays[std::string(kStatePrefix) + name] = array;
  return kept;
}

Model from_stored(StoredModel kept, MethodLookup method_named) {
  try {
    return model_from(Json::parse(kept.json), kept.arrays, method_named);
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("the model is damaged ({}); fit it again", error.what()));
  }
}

}  // namespace lowland
