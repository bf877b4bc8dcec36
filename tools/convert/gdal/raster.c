/* Rasters to NRRD, and grids to GeoTIFF. A geotransform places a pixel's corner, and a node is its
 * centre. */
#include <sys/stat.h>

#include <cpl_conv.h>
#include <cpl_vsi.h>

#include "io/detect.h"
#include "io/grid/format.h"
#include "tools/convert/gdal/dataset.h"

enum { STRIP_VALUES = 1 << 20, MOST_BANDS = 65535 };

typedef struct {
    GDALDatasetH dataset;
    int first_band;
    size_t bands, width, height;
} raster;

/* Without a geotransform it is a picture: the first row is the top, and the last at 0. */
static ot_status place_picture(filter_job *job, ot_affine *affine, const raster *r)
{
    affine->steps[0].x = 1, affine->steps[1].y = -1, affine->start.y = (double)r->height - 1;
    if (GDALGetGCPCount(r->dataset) == 0 && !GDALGetMetadata(r->dataset, "GEOLOCATION") &&
        !GDALGetMetadata(r->dataset, "RPC"))
        return OT_OK;
    return ot_source_note(
        &job->source, 0,
        "it is placed only by control points, so coordinates are pixels; gdalwarp maps it");
}

static ot_status place(filter_job *job, ot_affine *affine, ot_world *world, const raster *r)
{
    netcdf_plane plane =
        ot_format_is(job->detected, "nc") ? netcdf_plane_of(r->dataset) : (netcdf_plane){0};
    double t[6];
    bool is_placed = GDALGetGeoTransform(r->dataset, t) == CE_None;
    *affine = (ot_affine){2, 2, .size = {r->width, r->height, 1}};
    if (plane.is_uneven &&
        ot_source_note(&job->source, 0, "its coordinates are not evenly spaced, so %s; resample it",
                       is_placed ? "nodes are moved" : "pixels are counted instead") != OT_OK)
        return job->source.status;
    if (!is_placed)
        return place_picture(job, affine, r);

    const double *x = plane.is_transposed ? t + 3 : t, *y = plane.is_transposed ? t : t + 3;
    affine->steps[0] = ot_vec3_of(x[1], y[1], 0);
    affine->steps[1] = ot_vec3_of(x[2], y[2], 0);
    affine->start = ot_vec3_of(x[0] + (x[1] + x[2]) / 2, y[0] + (y[1] + y[2]) / 2, 0);
    *world = (ot_world){.has_order = t[5] > 0, .order = {0, 1}};
    OGRSpatialReferenceH system = GDALGetSpatialRef(r->dataset);
    if (system || !plane.is_geographic)
        return gdal_describe(job, world, system);
    system = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    ot_status status = gdal_describe(job, world, system);
    OSRRelease(system);
    return status;
}

/* Puts one band's rows among the others', scaled, and NaN where its mask says no data. */
static bool read_band(double *values, unsigned char *mask, const raster *r, size_t index, int row,
                      int rows)
{
    GDALRasterBandH band = GDALGetRasterBand(r->dataset, r->first_band + (int)index);
    int width = (int)r->width, has_mask = !(GDALGetMaskFlags(band) & GMF_ALL_VALID);
    GSpacing pixel = (GSpacing)r->bands * (GSpacing)sizeof *values;
    if (GDALDataTypeIsComplex(GDALGetRasterDataType(band)))
        CPLError(CE_Failure, CPLE_NotSupported, "its values are complex");
    else if (GDALRasterIOEx(band, GF_Read, 0, row, width, rows, values + index, width, rows,
                            GDT_Float64, pixel, pixel * width, NULL) == CE_None &&
             (!has_mask || GDALRasterIO(GDALGetMaskBand(band), GF_Read, 0, row, width, rows, mask,
                                        width, rows, GDT_Byte, 0, 0) == CE_None)) {
        double scale = GDALGetRasterScale(band, NULL), offset = GDALGetRasterOffset(band, NULL);
        for (size_t i = 0; i < r->width * (size_t)rows; i++) {
            double *value = &values[i * r->bands + index];
            *value = has_mask && !mask[i] ? NAN : *value * scale + offset;
        }
        return true;
    }
    return false;
}

static ot_status copy_values(filter_job *job, const raster *r)
{
    size_t strip = ot_size_min(ot_pieces(STRIP_VALUES, r->width * r->bands), r->height);
    double *values = ot_alloc(strip * r->width, r->bands * sizeof *values);
    unsigned char *mask = ot_alloc(strip, r->width);
    ot_status status = values && mask ? OT_OK : ot_fail_memory(&job->error);
    ot_grid_writer writer = {
        .sink = &job->sink, .components = r->bands, .options.float32 = job->float32};
    for (size_t row = 0; row < r->height && status == OT_OK; row += strip) {
        size_t rows = ot_size_min(strip, r->height - row);
        for (size_t band = 0; band < r->bands && status == OT_OK; band++)
            status = read_band(values, mask, r, band, (int)row, (int)rows) ? OT_OK : gdal_fail(job);
        if (status == OT_OK) {
            ot_grid_put_binary(&writer, values, rows * r->width);
            status = job->sink.status;
        }
    }
    ot_free(values);
    ot_free(mask);
    return status;
}

/* GDAL reads what is missing from an ENVI file as zeros. */
static bool is_cut_short(filter_job *job, const raster *r)
{
    struct stat file;
    double size = GDALGetDataTypeSizeBytes(GDALGetRasterDataType(GDALGetRasterBand(r->dataset, 1)));
    const char *offset = GDALGetMetadataItem(r->dataset, "header_offset", "ENVI");
    return strcmp(job->detected->name, "envi") == 0 &&
           stat(GDALGetDescription(r->dataset), &file) == 0 &&
           (double)file.st_size <
               (offset ? CPLAtof(offset) : 0) +
                   size * (double)(r->width * r->height) * GDALGetRasterCount(r->dataset);
}

ot_status gdal_read_raster(filter_job *job, GDALDatasetH dataset)
{
    int count = GDALGetRasterCount(dataset);
    if (count == 0 || (job->band > count && count > 1))
        return filter_fail(job, "it has %d bands, and no band %d", count,
                           job->band ? job->band : 1);
    raster r = {dataset, job->band && count > 1 ? job->band : 1, job->band ? 1 : (size_t)count,
                (size_t)GDALGetRasterXSize(dataset), (size_t)GDALGetRasterYSize(dataset)};
    r.bands -= r.bands > 1 &&
               GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, count)) == GCI_AlphaBand;
    if (ot_size_product(r.width * r.height, r.bands * sizeof(double)) > ot_memory_limit())
        return filter_fail(
            job, "its %zu x %zu pixels are too many for memory; cut it with gdal_translate",
            r.width, r.height);
    if (is_cut_short(job, &r))
        return filter_fail(job, "the data stops short; the file is truncated");

    ot_affine affine;
    ot_world world = {0};
    ot_status status = place(job, &affine, &world, &r);
    if (status == OT_OK)
        status = ot_sink_expect_binary(&job->sink, "nrrd");
    if (status != OT_OK)
        return status;
    ot_nrrd_write_header(&job->sink, &affine, &world, r.bands, job->float32);
    return copy_values(job, &r);
}

static bool fill_bands(GDALDatasetH dataset, const ot_grid *grid, const ot_world *world,
                       const ot_affine *affine)
{
    GSpacing strides[] = {(GSpacing)grid->components,
                          (GSpacing)(grid->components * grid->frame.size[0])},
             steps[2];
    double *first = grid->values;
    for (int step = 0; step < 2; step++) {
        GSpacing stride = strides[world->order[step]];
        first += world->reversed[step] ? stride * (GSpacing)(affine->size[step] - 1) : 0;
        steps[step] = (world->reversed[step] ? -stride : stride) * (GSpacing)sizeof *first;
    }
    int width = (int)affine->size[0], height = (int)affine->size[1], bands = (int)grid->components;
    for (int band = 1; band <= bands; band++)
        GDALSetRasterNoDataValue(GDALGetRasterBand(dataset, band), NAN);
    return GDALDatasetRasterIOEx(dataset, GF_Write, 0, 0, width, height, first, width, height,
                                 GDT_Float64, bands, NULL, steps[0], steps[1], sizeof *first,
                                 NULL) == CE_None;
}

static bool georeference(GDALDatasetH dataset, const ot_world *world, const ot_affine *affine)
{
    int x = affine->space_dim > 2 && world->is_fixed[0],
        y = affine->space_dim > 2 && !world->is_fixed[2] ? 2 : 1;
    int east = world->is_north_first ? y : x, north = world->is_north_first ? x : y;
    const ot_vec3 *steps = affine->steps;
    ot_vec3 corner = ot_step(affine->start, -0.5, ot_add(steps[0], steps[1]));
    double t[] = {corner.at[east],  steps[0].at[east],  steps[1].at[east],
                  corner.at[north], steps[0].at[north], steps[1].at[north]};
    return GDALSetGeoTransform(dataset, t) == CE_None &&
           (!*world->crs || GDALSetProjection(dataset, world->crs) == CE_None);
}

static ot_status write_grid(filter_job *job, const ot_grid *grid, ot_world *world)
{
    static const char held[] = "/vsimem/output.tif";
    static const char *const options[] = {"BIGTIFF=IF_SAFER", NULL};
    for (int step = 0; step < 2 && !world->has_order; step++) { /* north up */
        world->order[step] = world->is_north_first ? 1 - step : step;
        world->reversed[step] = step == 1;
    }
    world->has_order = true;
    ot_affine affine = ot_world_affine(world, &grid->frame);
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("GTiff"), held, (int)affine.size[0],
                                      (int)affine.size[1], (int)grid->components,
                                      job->float32 ? GDT_Float32 : GDT_Float64, (char **)options);
    bool is_whole = dataset && georeference(dataset, world, &affine) &&
                    fill_bands(dataset, grid, world, &affine);
    if (is_whole)
        CPLErrorReset();
    if (dataset)
        GDALClose(dataset);
    ot_status status = is_whole && CPLGetLastErrorType() < CE_Failure ? OT_OK : gdal_fail(job);
    vsi_l_offset size = 0;
    GByte *bytes = VSIGetMemFileBuffer(held, &size, TRUE);
    if (status == OT_OK)
        ot_sink_write(&job->sink, bytes, (size_t)size);
    CPLFree(bytes);
    return status;
}

ot_status gdal_write_tif(filter_job *job)
{
    ot_grid grid;
    ot_world world;
    ot_status status = ot_grid_read_from(&grid, &world, &job->source,
                                         &(ot_grid_options){.band_number = job->band});
    const size_t *size = grid.frame.size;
    if (status == OT_OK && (grid.frame.dim != 2 || size[0] > INT_MAX || size[1] > INT_MAX ||
                            grid.components > MOST_BANDS))
        status = filter_fail(job, "tif holds a 2-D grid of at most %d components", MOST_BANDS);
    if (status == OT_OK)
        status = ot_sink_expect_binary(&job->sink, "tif");
    if (status == OT_OK)
        status = write_grid(job, &grid, &world);
    ot_grid_free(&grid);
    return status;
}
