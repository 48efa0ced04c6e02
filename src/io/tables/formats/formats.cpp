#include "io/tables/formats/formats.hpp"

#include <algorithm>

#include "io/base/draft.hpp"
#include "io/base/encoding.hpp"
#include "io/base/file_list.hpp"
#include "io/base/text_file.hpp"
#include "io/base/words.hpp"

namespace lowland::io {
namespace {

bool is_plain_file(const std::string& path) {
  std::error_code unknown;
  return std::filesystem::is_regular_file(path, unknown);
}

/// Empty if the file is not text. A character that is cut in two at the end does no harm.
std::string decoded_start(const std::string& path, const ReadOptions& options) {
  const std::string bytes = read_text(path, 1 << 16);
  std::vector<std::string> unsaid;
  try {
    return looks_like_text(bytes) ? decode_text(bytes, options.encoding, unsaid) : "";
  } catch (const InputError&) {
    return "";
  }
}

/// The LAS files among `paths` and in those that are folders; none if there is an image beside them.
std::vector<std::string> wells_among(const std::vector<std::string>& paths) {
  std::vector<std::string> wells;
  for (const std::string& path : paths) {
    std::error_code unknown;
    if (!std::filesystem::is_directory(path, unknown)) {
      if (extension_of(path) != "las") return {};
      wells.push_back(path);
      continue;
    }
    // Only the folder's own files, so that a large archive of scenes is not searched.
    std::vector<std::string> inside;
    for (const auto& entry : std::filesystem::directory_iterator(path)) {
      const std::string extension = extension_of(entry.path());
      if (is_one_of(extension, "tif|tiff|png|jpg|jpeg|jp2|hdr")) return {};
      if (extension == "las" && !is_hidden(entry.path())) inside.push_back(entry.path());
    }
    if (inside.empty()) return {};
    std::ranges::sort(inside, natural_less);
    wells.insert(wells.end(), inside.begin(), inside.end());
  }
  return wells;
}

/// A shell pattern such as soil.* names a shapefile with all its side files.
std::string only_file(const std::vector<std::string>& paths) {
  std::vector<std::string> main = paths;
  if (paths.size() > 1) {
    std::erase_if(main, [](const std::string& path) {
      return is_one_of(extension_of(path), "dbf|shx|prj|cpg|qix|sbn|sbx|qmd|xml");
    });
  }
  return main.size() == 1 && (paths.size() == 1 || extension_of(main[0]) == "shp") ? main[0] : "";
}

std::optional<Sheet> read_one_table(const std::string& path, const ReadOptions& options) {
  const std::string extension = extension_of(path), magic = read_text(path, 4);
  if (magic == "PAR1" || (!magic.empty() && extension == "parquet" && magic != "vers")) return read_parquet(path);
  if (magic == "LASF") refuse("it is a lidar point cloud, and not a well log; export its points as CSV");
  if (is_one_of(extension, "gpkg|shp|shz|dbf|geojson|fgb") && !magic.empty()) return read_features(path, options);
  if (is_one_of(extension, "csv|tsv|hdr") || !options.delimiter.empty() || options.transpose) return std::nullopt;
  const std::string start = decoded_start(path, options);
  if (is_las(start)) return read_las({path}, options);
  if (is_geosoft_xyz(start)) return read_geosoft_xyz(path, options);
  if (is_gslib(start)) return read_gslib(path, options);
  return std::nullopt;
}

}  // namespace

std::optional<Sheet> read_stated_table(const std::vector<std::string>& paths, const ReadOptions& options,
                                       std::vector<std::filesystem::path>& files) {
  if (const std::string path = only_file(paths); is_plain_file(path)) {
    std::optional<Sheet> sheet = about(path, [&] { return read_one_table(path, options); });
    if (sheet) files.emplace_back(path);
    return sheet;
  }
  const std::vector<std::string> wells = wells_among(paths);
  if (wells.empty()) return std::nullopt;
  files.insert(files.end(), wells.begin(), wells.end());
  return read_las(wells, options);
}

}  // namespace lowland::io
