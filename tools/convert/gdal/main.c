/* orthant-gdal: rasters and vector data to the formats that the tools read, and grids to GeoTIFF.
 */
#include "tools/convert/gdal/dataset.h"

static ot_status run(filter_job *job)
{
    const ot_format *input = job->detected;
    bool is_grid = ot_format_reads(input, OT_GRIDS);
    const char *usual = input->converter ? "nrrd" : "tif";
    if (is_grid && job->format && strcmp(job->format, usual) != 0)
        return ot_fail(&job->error, OT_EOPTION, "%s becomes %s, not %s", input->description, usual,
                       job->format);

    gdal_start();
    ot_status status;
    if (is_grid && !input->converter) {
        status = gdal_write_tif(job);
    } else {
        GDALDatasetH dataset = gdal_open(job);
        status = !dataset  ? ot_source_failure(&job->source)
                 : is_grid ? gdal_read_raster(job, dataset)
                           : gdal_read_features(job, dataset);
        if (dataset)
            GDALClose(dataset);
    }
    GDALDestroyDriverManager();
    return status;
}

int main(int argc, char **argv)
{
    static const filter program = {
        "orthant-gdal",
        "Usage: orthant-gdal [options] [FILE]\n\n"
        "Turns GeoTIFF, netCDF and ENVI into NRRD; GeoJSON, Shapefile and GeoPackage into\n"
        "CSV or OBJ; and a 2-D grid into GeoTIFF. The tools start it when they need it.\n\n"
        "  -f, --format NAME    nrrd, csv, obj or tif (as suits the input)\n"
        "  -o, --output FILE    write here; the extension tells the format\n"
        "  --band-number N      only this band of a raster\n"
        "  --layer N            this layer, or this variable of a netCDF file (1)\n"
        "  --crs                start CSV with a comment that holds the coordinate system\n"
        "  --type f64|f32       stored precision of a grid (f64)\n"
        "  -q, --quiet          show no notes\n"
        "  -h, --help           print this help\n"
        "  -V, --version        print the version\n",
        run};
    return filter_main(&program, argc, argv);
}
