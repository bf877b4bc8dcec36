#include "io/formats.h"

#include <stdio.h>

#include "io/convert/converter.h"
#include "io/foreign.h"
#include "io/graph/format.h"
#include "io/grid/format.h"
#include "io/mesh/format.h"
#include "io/npy.h"
#include "io/points/format.h"
#include "io/spline/format.h"
#include "io/table/format.h"

/* Order matters twice: the first row that writes a kind is its default, and of two rows that fit
 * a stream or an extension, the first wins. */
static const ot_format formats[] = {
    {"nrrd", "an NRRD grid", "nrrd nhdr", .magic = "NRRD000", .grid = &ot_nrrd_grid},
    {"thb", "a spline", "thb txt text", .magic = OT_SPLINE_SIGNATURE, .spline = &ot_thb_spline},
    {"text", "plain text", "txt text", .table = &ot_text_table, .grid = &ot_text_grid,
     .graph = &ot_text_graph},
    {"csv", "a CSV table", "csv", .table = &ot_csv_table, .grid = &ot_csv_grid},
    {"tsv", "a TSV table", "tsv", .table = &ot_tsv_table, .grid = &ot_tsv_grid},
    {"xyz", "a table of points", "xyz asc", .table = &ot_text_table},
    {"npy", "a NumPy array", "npy", .magic = OT_NPY_MAGIC, .table = &ot_npy_table,
     .grid = &ot_npy_grid, .graph = &ot_npy_graph},
    {"nii", "a NIfTI volume", "nii", .probe = ot_probe_nifti, .grid = &ot_nifti_grid},
    {"tif", "a TIFF image", "tif tiff", .probe = ot_probe_tiff, .grid = &ot_tif_grid,
     .converter = &ot_gdal_rasters},
    {"nc", "a netCDF file", "nc nc4", .probe = ot_probe_netcdf, .converter = &ot_gdal_rasters},
    {"envi", "an ENVI raster", "envi bil bip bsq", .probe = ot_probe_envi,
     .converter = &ot_gdal_rasters},
    {"segy", "a SEG-Y file", "sgy segy", .probe = ot_probe_segy, .grid = &ot_segy_grid},
    {"vti", "a VTK image", "vti", .magic = "<?xml", .mark = "<ImageData", .grid = &ot_vti_grid},
    {"asc", "an ESRI grid", "asc", .probe_line = ot_probe_asc, .grid = &ot_asc_grid},
    {"pgm", "a PGM image", "pgm", .probe_line = ot_probe_pgm, .grid = &ot_pgm_grid},
    {"png", "a PNG image", "png", .magic = "\x89PNG", .grid = &ot_png_grid},
    {"obj", "an OBJ mesh", "obj", .probe_line = ot_probe_obj, .grid = &ot_contour_grid,
     .mesh = &ot_obj_mesh},
    {"off", "an OFF mesh", "off", .probe = ot_probe_bare_off, .probe_line = ot_probe_off,
     .mesh = &ot_off_mesh},
    {"ply", "a PLY mesh", "ply", .probe = ot_probe_ply, .table = &ot_ply_table,
     .grid = &ot_contour_grid, .mesh = &ot_ply_mesh},
    {"stl", "an STL mesh", "stl", .probe_line = ot_probe_stl, .grid = &ot_contour_grid,
     .mesh = &ot_stl_mesh},
    {"raw", "raw numbers", "raw", .table = &ot_raw_table, .grid = &ot_raw_grid},
    {"dimacs", "a DIMACS graph", "gr dimacs", .probe_line = ot_probe_dimacs,
     .graph = &ot_dimacs_graph},
    {"mtx", "a Matrix Market file", "mtx", .probe = ot_probe_matrix_market,
     .graph = &ot_matrix_market_graph},
    {"svg", "an SVG drawing", "svg", .magic = "<?xml", .mark = "<svg", .grid = &ot_contour_grid,
     .mesh = &ot_svg_mesh, .spline = &ot_svg_spline},
    {"gltf", "a glTF scene", "gltf", .probe = ot_probe_gltf, .converter = &ot_assimp_scenes},
    {"glb", "a glTF scene", "glb", .magic = "glTF\2", .converter = &ot_assimp_scenes},
    {"dae", "a COLLADA scene", "dae", .probe = ot_probe_collada, .converter = &ot_assimp_scenes},
    {"3mf", "a 3MF model", "3mf", .magic = "PK\3\4", .probe = ot_probe_3mf,
     .converter = &ot_assimp_scenes},
    {"geojson", "GeoJSON", "geojson", .probe = ot_probe_geojson, .table = &ot_geojson_table,
     .grid = &ot_contour_grid, .mesh = &ot_geojson_mesh, .converter = &ot_gdal_vectors},
    {"shp", "a Shapefile", "shp", .probe = ot_probe_shapefile, .converter = &ot_gdal_vectors},
    {"gpkg", "a GeoPackage", "gpkg", .magic = "SQLite format 3", .mark = "GP",
     .converter = &ot_gdal_vectors},

    {"graphml", "a GraphML graph", "graphml", .magic = "<?xml", .mark = "<graphml",
     .advice = "save its edges as CSV"},
    {"xml", "XML", "xml", .magic = "<?xml", .spline = &ot_gismo_spline},
    {"xlsx", "an xlsx workbook", "xlsx", .magic = "PK\3\4", .mark = "xl/w",
     .advice = "save the sheet as CSV"},
    {"npz", "an npz archive", "npz", .magic = "PK\3\4", .mark = ".npy",
     .advice = "take an array out with unzip -p"},
    {"zip", "a zip archive", "zip", .magic = "PK\3\4", .advice = "unpack it with unzip"},
    {"xls", "an Office document", "xls", .magic = "\xd0\xcf\x11\xe0",
     .advice = "save the sheet as CSV"},
    {"bz2", "compressed with bzip2", "bz2", .magic = "BZh", .mark = "1AY&SY",
     .advice = "unpack it with bzcat"},
    {"xz", "compressed with xz", "xz", .magic = "\3757zXZ", .advice = "unpack it with xzcat"},
    {"zst", "compressed with zstd", "zst", .magic = "\x28\xb5\x2f\xfd",
     .advice = "unpack it with zstdcat"},
    {"parquet", "a Parquet table", "parquet", .magic = "PAR1", .probe = ot_probe_parquet,
     .advice = "export it as CSV with duckdb"},
    {"laz", "a LAZ point cloud", "laz", .magic = "LASF", .probe = ot_probe_laz,
     .advice = "unpack it with laszip"},
    {"las", "a LAS point cloud", "las", .magic = "LASF", .table = &ot_las_table},
    {"pcd", "a PCD point cloud", "pcd", .probe = ot_probe_pcd, .table = &ot_pcd_table},
    {"pts", "a PTS point cloud", "", .probe = ot_probe_pts, .table = &ot_pts_table},
    {"extxyz", "an XYZ structure", "extxyz", .probe = ot_probe_xyz, .table = &ot_xyz_table},
    {"lammps", "a LAMMPS dump", "lammpstrj", .magic = "ITEM: ", .table = &ot_lammps_table},
    {"tntp", "a TNTP network", "tntp", .probe_line = ot_probe_tntp, .graph = &ot_tntp_graph},
    {"jpg", "a JPEG image", "jpg jpeg", .magic = "\xff\xd8\xff", .advice = "convert it to PNG"},
    {"h5", "an HDF5 file", "h5 hdf5", .magic = "\x89HDF"},
    {"vtk", "a VTK file", "vtk vtp vtu", .magic = "# vtk DataFile"},
    {"metis", "a METIS graph", "graph metis", .probe = ot_probe_metis,
     .advice = "write it as a table of edges"},
    {"pdb", "a PDB structure", "pdb", .probe_line = ot_probe_pdb,
     .advice = "convert it with obabel -oxyz"},
    {"tsp", "a TSPLIB problem", "tsp", .probe_line = ot_probe_tsplib,
     .advice = "keep only the rows of its NODE_COORD_SECTION"},
    {"vdb", "an OpenVDB volume", .extensions = "vdb"},
    {"json", "JSON", .extensions = "json"},
    {"mat", "a MATLAB file", .extensions = "mat"},
    {"pdf", "a PDF document", .extensions = "pdf"},
};

const ot_format *ot_format_at(size_t index)
{
    return index < OT_COUNT(formats) ? &formats[index] : NULL;
}

const ot_format *ot_format_named(const char *name)
{
    for (size_t i = 0; i < OT_COUNT(formats); i++)
        if (ot_text_is(ot_text_of(name), formats[i].name))
            return &formats[i];
    return NULL;
}

bool ot_format_reads(const ot_format *format, ot_data_kind kind)
{
    if (format->converter)
        return format->converter->reads >> kind & 1;
    bool has_meshes = format->mesh && format->mesh->parse;
    const bool reads[OT_DATA_KINDS] = {[OT_TABLES] = format->table || has_meshes,
                                       [OT_GRIDS] = format->grid && format->grid->read,
                                       [OT_MESHES] = has_meshes,
                                       [OT_GRAPHS] = format->graph,
                                       [OT_SPLINES] = format->spline && format->spline->read};
    return reads[kind];
}

bool ot_format_writes(const ot_format *format, ot_data_kind kind)
{
    const bool writes[OT_DATA_KINDS] = {[OT_TABLES] = format->table && format->table->begin,
                                        [OT_GRIDS] = format->grid && format->grid->put,
                                        [OT_MESHES] = format->mesh && format->mesh->write,
                                        [OT_SPLINES] = format->spline};
    return writes[kind];
}

const char *ot_data_kind_name(ot_data_kind kind)
{
    static const char *const names[] = {"tables", "grids", "meshes", "graphs", "splines"};
    return names[kind];
}

ot_format_list ot_formats_that(ot_format_test *test, ot_data_kind kind, const char *separator)
{
    ot_format_list list = {""};
    for (size_t i = 0; i < OT_COUNT(formats); i++) {
        size_t used = strlen(list.text);
        if (test(&formats[i], kind))
            snprintf(list.text + used, sizeof list.text - used, "%s%s", used ? separator : "",
                     formats[i].name);
    }
    return list;
}

/* The first that writes the kind, else any; NULL if the extension is nobody's. */
static const ot_format *with_extension(ot_text extension, ot_data_kind kind)
{
    const ot_format *found = NULL;
    for (size_t i = OT_COUNT(formats); i-- > 0;)
        if (ot_text_is_among(extension, formats[i].extensions) &&
            (!found || ot_format_writes(&formats[i], kind)))
            found = &formats[i];
    return found;
}

ot_status ot_format_for_output(const ot_format **format, ot_data_kind kind, const char *name,
                               const char *path, ot_error *err)
{
    ot_text wanted = name ? ot_text_of(name) : ot_path_extension(path);
    *format = name && ot_format_named(name) ? ot_format_named(name) : with_extension(wanted, kind);
    for (size_t i = 0; i < OT_COUNT(formats) && !*format && !name; i++)
        if (ot_format_writes(&formats[i], kind))
            *format = &formats[i];
    if (*format && ot_format_writes(*format, kind))
        return OT_OK;
    return ot_fail(err, OT_EOPTION, "%s cannot be written as '%.*s'; choose from %s",
                   ot_data_kind_name(kind), OT_QUOTE(wanted),
                   ot_formats_that(ot_format_writes, kind, ", ").text);
}
