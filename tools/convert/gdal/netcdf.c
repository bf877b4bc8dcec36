/* A netCDF variable lies where the coordinates of its last two dimensions say. GDAL takes the last
 * for x whatever it is, may not know degrees for degrees, and gives up on uneven steps in silence.
 */
#include <cpl_string.h>

#include "tools/convert/gdal/dataset.h"

/* How far a node may be from its even place, in steps. */
static const double unevenness = 0.05;

typedef struct {
    bool is_longitude, is_latitude, is_y, is_uneven;
} axis;

static bool is_uneven(GDALMDArrayH coordinates, size_t count)
{
    double *at = count > 2 ? ot_alloc(count, sizeof *at) : NULL;
    GDALExtendedDataTypeH type = GDALExtendedDataTypeCreate(GDT_Float64);
    bool found = false;
    if (at && GDALMDArrayRead(coordinates, (GUInt64[]){0}, &count, NULL, NULL, type, at, NULL, 0)) {
        double step = (at[count - 1] - at[0]) / (double)(count - 1);
        for (size_t i = 0; i < count; i++)
            found |= fabs(at[i] - at[0] - (double)i * step) > unevenness * fabs(step);
    }
    GDALExtendedDataTypeRelease(type);
    ot_free(at);
    return found;
}

/* The units are those of the CF conventions. */
static axis axis_of(GDALDimensionH dimension)
{
    GDALMDArrayH coordinates = GDALDimensionGetIndexingVariable(dimension);
    if (!coordinates)
        return (axis){0};
    ot_text name = ot_text_of(GDALDimensionGetName(dimension));
    ot_text unit = ot_text_of(GDALMDArrayGetUnit(coordinates));
    bool is_bare = ot_text_is_empty(unit) || ot_text_is_among(unit, "degrees degree");
    axis out = {
        .is_longitude = ot_text_is_among(unit, "degrees_east degree_east degrees_e degree_e") ||
                        (is_bare && ot_text_is_among(name, "lon longitude")),
        .is_latitude = ot_text_is_among(unit, "degrees_north degree_north degrees_n degree_n") ||
                       (is_bare && ot_text_is_among(name, "lat latitude")),
        .is_uneven = GDALMDArrayGetDimensionCount(coordinates) == 1 &&
                     is_uneven(coordinates, (size_t)GDALDimensionGetSize(dimension))};
    out.is_y = out.is_latitude || ot_text_is_among(name, "y north northing");
    GDALMDArrayRelease(coordinates);
    return out;
}

netcdf_plane netcdf_plane_of(GDALDatasetH dataset)
{
    const char *name = GDALGetMetadataItem(GDALGetRasterBand(dataset, 1), "NETCDF_VARNAME", NULL);
    char **paths = GDALGetFileList(dataset);
    GDALDatasetH file = name && paths ? GDALOpenEx(paths[0], GDAL_OF_MULTIDIM_RASTER,
                                                   (const char *[]){"netCDF", NULL}, NULL, NULL)
                                      : NULL;
    CSLDestroy(paths);
    if (!file)
        return (netcdf_plane){0};
    GDALGroupH root = GDALDatasetGetRootGroup(file);
    GDALMDArrayH variable = root ? GDALGroupResolveMDArray(root, name, "/", NULL) : NULL;
    size_t rank = 0;
    GDALDimensionH *dimensions = variable ? GDALMDArrayGetDimensions(variable, &rank) : NULL;
    axis across = {0}, down = {0};
    if (rank >= 2)
        across = axis_of(dimensions[rank - 1]), down = axis_of(dimensions[rank - 2]);
    GDALReleaseDimensions(dimensions, rank);
    GDALMDArrayRelease(variable);
    GDALGroupRelease(root);
    GDALClose(file);
    return (netcdf_plane){.is_transposed = across.is_y && !down.is_y,
                          .is_geographic = (across.is_longitude && down.is_latitude) ||
                                           (across.is_latitude && down.is_longitude),
                          .is_uneven = across.is_uneven || down.is_uneven};
}
