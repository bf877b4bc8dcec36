/* The point formats. Their fields become a table's named columns: those in text are rewritten as a
 * plain table with a header, and those in binary are decoded from records of one size. */
#ifndef OT_IO_POINTS_FORMAT_H
#define OT_IO_POINTS_FORMAT_H

#include "io/table/format.h"

/* Adds the next column. False, with the source failed, if memory runs out. */
bool ot_records_add_field(ot_table_reader *reader, const char *name, ot_record_field field);

/* Has the reader take `count` records of `size` bytes from its source, and gives their width. */
ot_status ot_records_start(ot_table_reader *reader, size_t count, size_t size, size_t *width);

/* A table being written out, to take the place of its source. Start from zero, with `source` set.
 */
typedef struct {
    ot_source *source;
    ot_bytes text;
    size_t
        first_line; /* the source's line for its first row, so that messages blame the right one */
} ot_rewrite;

/* Failures stick to the source. */
void ot_rewrite_word(ot_rewrite *table, ot_text word);
void ot_rewrite_number(ot_rewrite *table, double value);
void ot_rewrite_end_row(ot_rewrite *table);

/* Adds the words of the source's last line, of which there must be `width`. */
void ot_rewrite_words(ot_rewrite *table, ot_text line, size_t width);

/* Adds columnN for those from `named` to `width`, and ends the header. */
void ot_rewrite_end_header(ot_rewrite *table, size_t named, size_t width);

/* The next of a counted block's lines, `done` having been read. Fails if the source ends. */
bool ot_counted_line(ot_source *source, ot_text *line, size_t done, size_t count,
                     const char *things);

/* Puts the text in the source's place unless that has failed, and releases it. */
ot_status ot_rewrite_finish(ot_rewrite *table);

size_t ot_count_words(ot_text line);

/* Passes over blank lines. False at the end. */
bool ot_has_more_lines(ot_source *source);

/* Reads one frame of a trajectory, and rewrites it if `table` is not NULL. */
typedef void ot_frame_reader(ot_table_reader *reader, ot_rewrite *table);

/* Rewrites the frame that the request asks for; else the first, with a note if there are more. */
ot_status ot_rewrite_frame(ot_table_reader *reader, ot_frame_reader *read_frame);

/* Sets `is_stated` and `is_skewed`, once the vectors are there. */
void ot_periodic_cell_finish(ot_periodic_cell *cell);

/* Writers: the table goes to a spool as CSV, and is turned into the format when it is whole. */
typedef struct {
    ot_sink *sink;
    const ot_table_writer *writer;
    ot_source source;
    ot_cells names, cells;
    ot_bytes header;
    bool follows_blank;
} ot_spooled_table;

/* Finds the coordinates among the columns, or fails. It is a codec's `begin`. */
void ot_points_begin(ot_table_writer *writer);

/* Starts at the first row. Close the table even if this fails; that passes a failure to the sink.
 */
bool ot_spooled_open(ot_spooled_table *table, ot_table_writer *writer);
void ot_spooled_close(ot_spooled_table *table);

/* Splits the next row into `cells`, one for each name. False at the end. */
bool ot_spooled_next(ot_spooled_table *table);

/* The row's coordinates, east before north. False if it lacks one. */
bool ot_spooled_point(const ot_spooled_table *table, double point[3]);
bool ot_spooled_is_axis(const ot_spooled_table *table, size_t column);

extern const ot_table_codec ot_las_table, ot_pcd_table, ot_pts_table, ot_xyz_table, ot_lammps_table,
    ot_ply_table, ot_geojson_table;
ot_probe ot_probe_pcd, ot_probe_pts, ot_probe_xyz;

#endif
