/* Vector data as a table of its vertices with their features' fields, or as plane curves. */
#include <ogr_api.h>

#include "data/world.h"
#include "io/mesh/writer.h"
#include "text/number.h"
#include "tools/convert/gdal/dataset.h"

typedef struct {
    filter_job *job;
    OGRLayerH layer;
    OGRFeatureH feature;
    ot_world world;

    /* What a first pass finds. */
    bool has_lines, has_z, is_beyond_globe;
    size_t without_geometry;

    ot_mesh_builder builder;
    size_t rows;
} features;

/* Gets a point, a line or a ring. A ring that is `turned` runs the wrong way for its polygon. */
typedef void visitor(features *f, OGRGeometryH part, bool is_turned);

static double signed_area(OGRGeometryH ring)
{
    double sum = 0, x = OGR_G_GetX(ring, 0), y = OGR_G_GetY(ring, 0);
    for (int i = 1; i + 1 < OGR_G_GetPointCount(ring); i++)
        sum += (OGR_G_GetX(ring, i) - x) * (OGR_G_GetY(ring, i + 1) - y) -
               (OGR_G_GetX(ring, i + 1) - x) * (OGR_G_GetY(ring, i) - y);
    return sum / 2;
}

/* Outlines are to run counterclockwise and holes clockwise, whatever the file's custom. */
static void walk(features *f, OGRGeometryH geometry, visitor *visit)
{
    OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
    if ((type == wkbPoint || type == wkbLineString) && !OGR_G_IsEmpty(geometry))
        visit(f, geometry, false);
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
        if (type != wkbPolygon && type != wkbTriangle) {
            walk(f, part, visit);
        } else if (!OGR_G_IsEmpty(part)) {
            OGR_G_CloseRings(geometry);
            visit(f, part, (signed_area(part) < 0) == (i == 0));
        }
    }
}

static ot_status walk_layer(features *f, visitor *visit)
{
    OGR_L_ResetReading(f->layer);
    CPLErrorReset();
    while (f->job->source.status == OT_OK && (f->feature = OGR_L_GetNextFeature(f->layer))) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(f->feature);
        if (!geometry || OGR_G_IsEmpty(geometry)) {
            visit(f, NULL, false);
        } else if (OGR_G_HasCurveGeometry(geometry, FALSE)) {
            geometry = OGR_G_GetLinearGeometry(geometry, 0, NULL);
            walk(f, geometry, visit);
            OGR_G_DestroyGeometry(geometry);
        } else {
            walk(f, geometry, visit);
        }
        OGR_F_Destroy(f->feature);
    }
    return CPLGetLastErrorType() >= CE_Failure ? gdal_fail(f->job) : f->job->source.status;
}

static void survey(features *f, OGRGeometryH part, bool is_turned)
{
    (void)is_turned;
    int count = part ? OGR_G_GetPointCount(part) : 0;
    f->without_geometry += !part;
    f->has_lines |= count > 1;
    for (int i = 0; i < count; i++) {
        f->has_z |= OGR_G_GetZ(part, i) != 0;
        f->is_beyond_globe |= fabs(OGR_G_GetX(part, i)) > 360 || fabs(OGR_G_GetY(part, i)) > 90.5;
    }
}

static void add_part(features *f, OGRGeometryH part, bool is_turned)
{
    int count = part ? OGR_G_GetPointCount(part) : 0;
    int64_t first = (int64_t)f->builder.vertices.count / 3;
    for (int i = 0; i < count; i++) {
        int at = is_turned ? count - 1 - i : i;
        ot_builder_vertex(&f->builder, (double[]){OGR_G_GetX(part, at), OGR_G_GetY(part, at), 0},
                          NULL);
        f->builder.flat_vertices++;
    }
    if (!f->has_lines || count == 0)
        return;
    for (int i = 0; i < count + (count == 1); i++) /* among lines, a point is one of no length */
        ot_builder_corner(&f->builder, first + i % count);
    ot_builder_end_line(&f->builder);
}

static ot_status write_curves(features *f)
{
    filter_job *job = f->job;
    ot_mesh mesh;
    f->builder = (ot_mesh_builder){.source = &job->source, .is_binary = true};
    ot_status status = ot_builder_finish(&mesh, &f->builder, walk_layer(f, add_part), true);
    if (status == OT_OK && mesh.element_count == 0)
        status = filter_fail(job, "there are no points, lines or polygons");
    if (status == OT_OK)
        status = ot_mesh_write_to(&job->sink, &mesh,
                                  &(ot_write_options){.format = job->format, .world = &f->world});
    ot_mesh_free(&mesh);
    return status;
}

static void print_cell(ot_sink *sink, const char *text, const char *ending)
{
    bool is_quoted = strpbrk(text, ",;#\"\t\r\n") != NULL;
    ot_sink_printf(sink, is_quoted ? ",\"" : ",");
    for (; *text; text++)
        ot_sink_write(sink, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    ot_sink_printf(sink, "%s%s", ending, is_quoted ? "\"" : "");
}

static void print_fields(const features *f)
{
    for (int i = 0; i < OGR_F_GetFieldCount(f->feature); i++) {
        bool is_real = OGR_F_IsFieldSetAndNotNull(f->feature, i) &&
                       OGR_Fld_GetType(OGR_F_GetFieldDefnRef(f->feature, i)) == OFTReal;
        print_cell(&f->job->sink,
                   is_real ? ot_real_text(OGR_F_GetFieldAsDouble(f->feature, i)).text
                           : OGR_F_GetFieldAsString(f->feature, i),
                   "");
    }
    ot_sink_printf(&f->job->sink, "\n");
}

/* A feature without geometry keeps its row, so that rows and features stay in step. */
static void print_part(features *f, OGRGeometryH part, bool is_turned)
{
    ot_sink *sink = &f->job->sink;
    int count = part ? OGR_G_GetPointCount(part) : 1;
    if (f->has_lines && f->rows > 0)
        ot_sink_printf(sink, "\n");
    for (int i = 0; i < count; i++, f->rows++) {
        double point[3] = {0};
        if (part)
            OGR_G_GetPoint(part, is_turned ? count - 1 - i : i, &point[0], &point[1], &point[2]);
        for (int axis = 0; axis < 2 + f->has_z; axis++)
            ot_sink_printf(sink, "%s%s", axis ? "," : "",
                           part ? ot_real_text(point[axis]).text : "");
        print_fields(f);
    }
}

/* A field must not pass for the geometry's own coordinates. */
static ot_status write_table(features *f)
{
    ot_sink *sink = &f->job->sink;
    bool is_geographic = f->world.is_geographic;
    if (f->job->states_crs && *f->world.crs)
        ot_sink_printf(sink, OT_CRS_COMMENT "%s\n", f->world.crs);
    ot_sink_printf(sink, "%s%s", is_geographic ? "lon,lat" : "x,y",
                   !f->has_z       ? ""
                   : is_geographic ? ",height"
                                   : ",z");
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(f->layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(fields); i++) {
        const char *name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i));
        bool clashes =
            ot_text_is_among(ot_text_of(name), "x y z lon lat long lng longitude latitude");
        print_cell(sink, name, clashes ? "_2" : "");
    }
    ot_sink_printf(sink, "\n");
    return walk_layer(f, print_part);
}

static ot_status choose_layer(features *f, GDALDatasetH dataset)
{
    int count = 0, chosen = f->job->layer ? f->job->layer : 1;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++)
        if (OGR_L_GetGeomType(GDALDatasetGetLayer(dataset, i)) != wkbNone && ++count == chosen)
            f->layer = GDALDatasetGetLayer(dataset, i);
    if (!f->layer)
        return filter_fail(f->job, "there are %d layers with geometry, and number %d is asked for",
                           count, chosen);
    return count == 1 || f->job->layer
               ? OT_OK
               : ot_source_note(
                     &f->job->source, 0,
                     "the first of %d layers, %s, is read; orthant-gdal --layer N gives another",
                     count, OGR_L_GetName(f->layer));
}

ot_status gdal_read_features(filter_job *job, GDALDatasetH dataset)
{
    features f = {.job = job};
    ot_status status = choose_layer(&f, dataset);
    if (status == OT_OK)
        status = gdal_describe(job, &f.world, OGR_L_GetSpatialRef(f.layer));
    if (status == OT_OK)
        status = walk_layer(&f, survey);
    if (f.world.is_geographic && f.is_beyond_globe) /* GeoJSON's default, which cannot be meant */
        f.world = (ot_world){0};
    job->format = job->format ? job->format : f.has_lines ? "obj" : "csv";
    bool is_table = strcmp(job->format, "csv") == 0;
    if (status == OT_OK && !is_table && f.without_geometry > 0)
        status = ot_source_note(&job->source, 0, "%zu feature%s without geometry passed over",
                                f.without_geometry, ot_plural(f.without_geometry));
    if (status != OT_OK)
        return status;
    return is_table ? write_table(&f) : write_curves(&f);
}
