/* A file can name others: a VRT its sources, a mask or an overview any dataset, GeoJSON a
 * coordinate system's address. So the drivers that are not needed are taken out, and not just left
 * unchosen, and every way to the network is shut. */
#include "tools/convert/gdal/dataset.h"

#include <cpl_conv.h>
#include <cpl_http.h>

#include "data/world.h"
#include "io/detect.h"

static const char *const drivers[][2] = {{"tif", "GTiff"},          {"nc", "netCDF"},
                                         {"envi", "ENVI"},          {"geojson", "GeoJSON"},
                                         {"shp", "ESRI Shapefile"}, {"gpkg", "GPKG"}};

static CPLHTTPResult *refuse_to_fetch(const char *address, CSLConstList options,
                                      GDALProgressFunc progress, void *progress_context,
                                      CPLHTTPFetchWriteFunc write, void *write_context,
                                      void *context)
{
    (void)address, (void)options, (void)progress, (void)progress_context;
    (void)write, (void)write_context, (void)context;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("only local files are read");
    return result;
}

void gdal_start(void)
{
    CPLSetErrorHandler(CPLQuietErrorHandler);
    CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");
    CPLSetConfigOption("GDAL_PYTHON_DRIVER_PATH", "disable");
    CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
    CPLSetConfigOption("OGR_GEOJSON_MAX_OBJ_SIZE", "0");
    CPLSetConfigOption("GDAL_NETCDF_CENTERLONG_180", "NO"); /* longitudes stay the file's */
    CPLHTTPSetFetchCallback(refuse_to_fetch, NULL);
    OSRSetPROJEnableNetwork(0);
    GDALAllRegister();
    for (int i = GDALGetDriverCount(); i-- > 0;) {
        GDALDriverH driver = GDALGetDriver(i);
        bool is_needed = false;
        for (size_t j = 0; j < OT_COUNT(drivers); j++)
            is_needed |= strcmp(GDALGetDriverShortName(driver), drivers[j][1]) == 0;
        if (!is_needed) {
            GDALDeregisterDriver(driver);
            GDALDestroyDriver(driver);
        }
    }
}

ot_status gdal_fail(filter_job *job)
{
    const char *reason = CPLGetLastErrorMsg();
    return filter_fail(job, "GDAL cannot convert %s: %s", job->detected->description,
                       *reason ? reason : "it is damaged");
}

/* A netCDF file of several variables has no bands of its own. */
static GDALDatasetH open_variable(filter_job *job, GDALDatasetH file, const char *const *allowed)
{
    char **list = GDALGetMetadata(file, "SUBDATASETS");
    int count = CSLCount(list) / 2, chosen = job->layer ? job->layer : 1;
    const char *name = CSLFetchNameValue(list, CPLSPrintf("SUBDATASET_%d_NAME", chosen));
    const char *colon = name ? strrchr(name, ':') : NULL;
    if (!colon)
        (void)filter_fail(job, "there are %d variables on grids, and number %d is asked for", count,
                          chosen);
    else if (!job->layer && count > 1)
        ot_source_note(
            &job->source, 0,
            "the first of %d variables, %s, is read; orthant-gdal --layer N gives another", count,
            colon + 1);
    GDALDatasetH variable = colon ? GDALOpenEx(name, GDAL_OF_RASTER, allowed, NULL, NULL) : NULL;
    GDALClose(file);
    return variable;
}

/* GDAL finds meanings in how a name starts, as in "NETCDF:". A whole path can have only one. */
GDALDatasetH gdal_open(filter_job *job)
{
    const char *allowed[2] = {NULL};
    for (size_t i = 0; i < OT_COUNT(drivers); i++)
        if (ot_format_is(job->detected, drivers[i][0]))
            allowed[0] = drivers[i][1];
    char path[PATH_MAX];
    if (!allowed[0])
        (void)filter_fail(
            job, "this is not GeoTIFF, netCDF, ENVI, GeoJSON, a Shapefile or a GeoPackage");
    else if (ot_format_is(job->detected, "shp") && !filter_has_file(job))
        (void)filter_fail(job, "a Shapefile is several files; name its .shp, unpacked");
    if (job->source.status != OT_OK || filter_whole_path(job, path) != OT_OK)
        return NULL;
    if (ot_text_starts_with(ot_text_of(path), "/vsi")) {
        (void)filter_fail(job, "GDAL would take this path for one of its virtual files; move it");
        return NULL;
    }
    bool is_raster = ot_format_reads(job->detected, OT_GRIDS);
    GDALDatasetH dataset =
        GDALOpenEx(path, (is_raster ? GDAL_OF_RASTER : GDAL_OF_VECTOR) | GDAL_OF_VERBOSE_ERROR,
                   allowed, NULL, NULL);
    if (dataset && is_raster && GDALGetRasterCount(dataset) == 0)
        dataset = open_variable(job, dataset, allowed);
    if (!dataset)
        gdal_fail(job);
    return dataset;
}

ot_status gdal_describe(filter_job *job, ot_world *world, OGRSpatialReferenceH system)
{
    static const char *const options[] = {"FORMAT=WKT2_2019", "MULTILINE=NO", NULL};
    char *text = NULL;
    world->is_map = true;
    if (!system)
        return OT_OK;
    bool is_set = OSRExportToWktEx(system, &text, options) == OGRERR_NONE &&
                  ot_world_set_crs(world, text, strlen(text));
    CPLFree(text);
    world->is_geographic = OSRIsGeographic(system);
    if (OSRIsProjected(system) && OSRGetLinearUnits(system, NULL) == 1)
        stpcpy(world->units, "m");
    return is_set ? OT_OK : filter_fail(job, "its coordinate system cannot be put as WKT");
}
