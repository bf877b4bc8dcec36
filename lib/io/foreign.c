#include "io/foreign.h"

/* LAZ is LAS with the top bit of the point format set. */
bool ot_probe_laz(ot_source *source)
{
    enum { POINT_FORMAT = 104 };
    return ot_source_need(source, POINT_FORMAT + 1) && source->unread.at[POINT_FORMAT] & 0x80;
}

/* The byte order, then 42 in two bytes, or 43 for BigTIFF. */
bool ot_probe_tiff(ot_source *source)
{
    bool is_big = ot_source_starts_with(source, "MM");
    if (!(is_big || ot_source_starts_with(source, "II")) || !ot_source_need(source, 4))
        return false;
    const char *version = source->unread.at + 2;
    return version[!is_big] == 0 && (version[is_big] == 42 || version[is_big] == 43);
}

/* Its rows list each vertex's neighbours, so they differ in length as a table's do not. */
bool ot_probe_metis(ot_source *source)
{
    enum { ROWS_PROBED = 100 };
    if (!ot_text_is_among(ot_path_extension(source->name), "graph metis"))
        return false;
    ot_text line;
    size_t offset = 0, first_length = 0;
    for (int row = 0; row < ROWS_PROBED && ot_source_peek_line(source, &offset, &line); row++) {
        size_t length = 0, number;
        while (ot_text_to_size(ot_text_take_word(&line), &number))
            length++;
        if (length && first_length && length != first_length)
            return true;
        first_length = first_length ? first_length : length;
    }
    return false;
}

ot_verdict ot_probe_pdb(ot_text line, bool is_first)
{
    enum { X_POINT = 34, Y_POINT = 42, Z_POINT = 50 }; /* an atom's coordinates have fixed places */
    bool is_atom = (ot_text_starts_with(line, "ATOM  ") || ot_text_starts_with(line, "HETATM")) &&
                   ot_text_length(line) > Z_POINT && line.at[X_POINT] == '.' &&
                   line.at[Y_POINT] == '.' && line.at[Z_POINT] == '.';
    if (is_atom || (is_first && ot_text_starts_with(line, "HEADER    ")))
        return OT_PROBE_YES;
    return ot_text_is_among(ot_text_take_word(&line), "remark compnd author cryst1")
               ? OT_PROBE_LATER
               : OT_PROBE_NO;
}

ot_verdict ot_probe_tsplib(ot_text line, bool is_first)
{
    (void)is_first;
    bool has_colon = ot_text_has(line, ':');
    ot_text key = ot_text_trimmed(ot_text_take_until(&line, ':'));
    if (ot_text_is_among(key, "edge_weight_type node_coord_section"))
        return OT_PROBE_YES;
    return has_colon && ot_text_is_among(key, "name comment type dimension capacity")
               ? OT_PROBE_LATER
               : OT_PROBE_NO;
}

/* A header may start with PAR1 too, but goes on as text. */
bool ot_probe_parquet(ot_source *source)
{
    return ot_source_need(source, 5) && (unsigned char)source->unread.at[4] < ' ' &&
           !ot_is_space(source->unread.at[4]);
}
