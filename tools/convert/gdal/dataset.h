/* GDAL, held to local files and a few drivers. */
#ifndef CONVERT_GDAL_DATASET_H
#define CONVERT_GDAL_DATASET_H

#include <gdal.h>
#include <ogr_srs_api.h>

#include "tools/convert/filter.h"

void gdal_start(void);

/* Opens the input with its format's driver alone. NULL, with the job failed, if it cannot. */
GDALDatasetH gdal_open(filter_job *job);

/* Fails with what GDAL last complained of. */
ot_status gdal_fail(filter_job *job);

/* Makes the world a map in this system, which may be NULL. */
ot_status gdal_describe(filter_job *job, ot_world *world, OGRSpatialReferenceH system);

/* What a netCDF variable's own coordinates say. All false if it has none. */
typedef struct {
    bool is_transposed; /* its rows run along y */
    bool is_geographic, is_uneven;
} netcdf_plane;

netcdf_plane netcdf_plane_of(GDALDatasetH dataset);

ot_status gdal_read_raster(filter_job *job, GDALDatasetH dataset);
ot_status gdal_read_features(filter_job *job, GDALDatasetH dataset);
ot_status gdal_write_tif(filter_job *job);

#endif
