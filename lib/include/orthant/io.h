/* Reading and writing the files that orthant(5) describes.
 *
 * Inputs are recognised by their content, gzip included. A path of NULL or "-" is standard
 * input or output. A reader that fails, with OT_EINVAL, OT_EOPTION, OT_EIO or OT_ENOMEM, leaves
 * `out` empty. A file is written whole or not at all. Options may be NULL. All are reentrant. */
#ifndef ORTHANT_IO_H
#define ORTHANT_IO_H

#include <orthant/contour.h>
#include <orthant/graph.h>
#include <orthant/grid.h>
#include <orthant/mesh.h>
#include <orthant/table.h>
#include <orthant/world.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum ot_header { OT_HEADER_GUESS = 0, OT_HEADER_YES, OT_HEADER_NO } ot_header;

/* Whether # starts a comment in a table. */
typedef enum ot_comments { OT_COMMENTS_GUESS = 0, OT_COMMENTS_YES, OT_COMMENTS_NO } ot_comments;

/* Which columns of a table to read. By default every numeric one but a row index; for geometry,
 * those that are named as coordinates if there are such. */
typedef struct ot_table_options {
    const char *columns; /* header names or 1-based numbers, between commas */
    int dim;             /* the first `dim` numeric columns */
    const char *raw;     /* headerless binary, as "f64:3" */
    ot_header header;
    ot_comments comments;
    bool skip_missing;     /* pass over rows with an empty, NA or NaN value, with a note */
    const ot_notes *notes; /* who hears of guesses; in ot_mesh_options, those about meshes too */
    ot_axes *axes;         /* may be NULL; reads that share one must not run at the same time */
    int frame;             /* of a trajectory, from 1; by default the first, with a note */
    int threads;           /* to parse text on, as in ot_run */
    const char *weights;   /* a column, by name or number, that is read after the others */
    /* With no `columns`: as many names as there are axes. A header that has them all gives these.
     */
    const char *const *axis_names;
    /* May be NULL. It takes the coordinate system of a map format; another EPSG code is refused. */
    ot_world *world;
} ot_table_options;

typedef struct ot_mesh_options {
    bool curves;            /* a table's rows are the vertices of curves; of an OBJ, its lines */
    ot_table_options table; /* for geometry that comes as a table */
    ot_world *world;        /* if not NULL, it gets the coordinate system that the file states */
    const char *groups;     /* only these OBJ groups or objects, or STL solids, between commas */
} ot_mesh_options;

typedef struct ot_grid_options {
    const char *raw_grid; /* headerless binary: a type and the axes, fastest first: "f32:yx" */
    size_t size[3];       /* with that: the nodes along x, y and z; 0 past the last axis */
    int band_number;      /* read only this band of a raster, counted from 1 */
    bool has_spacing;     /* the caller will set it, so a file that states none needs no note */
    const ot_notes *notes;
} ot_grid_options;

typedef struct ot_graph_options {
    ot_direction direction; /* a file that is undirected stays so */
    const char *columns;    /* of a table: FROM,TO[,WEIGHT], by header name or 1-based number */
    ot_header header;
    ot_comments comments;
    bool skip_missing; /* pass over rows that lack an end or a weight, with a note */
    const ot_notes *notes;
    int threads; /* to parse text on, as in ot_run */
} ot_graph_options;

typedef struct ot_write_options {
    const char *format; /* by default from the extension, else text or NRRD */
    int digits;         /* significant digits in text; by default the fewest that read back */
    bool float32;       /* grids: store single precision */
    bool has_slice;     /* pictures of 3-D grids: by default the middle z layer */
    int slice_axis;
    double slice_position;
    int component;              /* for png and contours, from 1; by default the first */
    bool y_down;                /* pictures: the second axis runs downward */
    const char *curves, *marks; /* pictures: files of curves to draw and of points to mark */
    const ot_world *world;      /* where the grid lies; may be NULL */
    const double *iso;          /* the levels that a mesh or curves show; by default 0 */
    size_t iso_count;
    bool legend; /* pictures: add a colour bar and the axes' ranges */
    const ot_notes *notes;
    const ot_sampler *sampler; /* gives contours their sharp edges; may be NULL */
} ot_write_options;

/* Reads a table of finite numbers, or the vertices of a mesh. Release it with ot_table_free(). */
ot_status ot_table_read(ot_table *out, const char *path, const ot_table_options *options,
                        ot_error *err);

/* Reads a mesh, curves or points. Polygons become triangles. Release it with ot_mesh_free(). */
ot_status ot_mesh_read(ot_mesh *out, const char *path, const ot_mesh_options *options,
                       ot_error *err);

/* Reads a grid; no-data becomes NaN. Release it with ot_grid_free(). An oblique grid is refused. */
ot_status ot_grid_read(ot_grid *out, const char *path, ot_error *err);

/* Likewise, and gives its place in the world, which ot_write_options can pass on to a result.
 * An oblique grid is read, unless `world` is NULL. */
ot_status ot_grid_read_placed(ot_grid *out, ot_world *world, const char *path,
                              const ot_grid_options *options, ot_error *err);

/* Reads DIMACS, Matrix Market or a table of edges. Release it with ot_graph_free(). */
ot_status ot_graph_read(ot_graph *out, const char *path, const ot_graph_options *options,
                        ot_error *err);

/* These fail with OT_EOPTION for a format that cannot hold the data, or with OT_EINVAL, OT_EIO,
 * OT_EPIPE or OT_ENOMEM. */
ot_status ot_table_write(const ot_table *table, const char *path, const ot_write_options *options,
                         ot_error *err);
ot_status ot_grid_write(const ot_grid *grid, const char *path, const ot_write_options *options,
                        ot_error *err);

/* Triangles as obj (the default), stl or ply; segments as obj, ply, geojson or svg; points as obj
 * or ply. Colours of vertices go into obj and ply. */
ot_status ot_mesh_write(const ot_mesh *mesh, const char *path, const ot_write_options *options,
                        ot_error *err);

#ifdef __cplusplus
}
#endif
#endif
