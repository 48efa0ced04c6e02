#pragma once

// Start-up of a GDAL that is not the system's: the one that the wheel carries, or conda's.

namespace lowland::io {

/// Makes the wheel's GDAL use the wheel's drivers and data, whatever the environment names, and leaves that environment
/// as it is for any other GDAL in the process. Call it before drivers are registered. It does nothing to a system's
/// GDAL.
void use_carried_gdal_data();

/// conda's PROJ finds its database only through a variable that activating the environment sets, which a notebook's
/// kernel or a scheduled job may lack. This then names the same folder to it again. It does nothing elsewhere.
void find_condas_projections();

}  // namespace lowland::io
