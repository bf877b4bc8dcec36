/* Writing the .thb format, and choosing among a spline's formats. */
#include "io/spline/format.h"
#include "text/number.h"

static void write_rows(ot_sink *sink, int dim, const ot_spline_index *indices, const double *values,
                       size_t count)
{
    for (size_t row = 0; row < count && sink->status == OT_OK; row++) {
        char *to = ot_sink_room(sink, 6 * OT_NUMBER_ROOM);
        to = ot_format_integer(to, indices[row].level);
        for (int axis = 0; axis < dim; axis++) {
            *to++ = ' ';
            to = ot_format_integer(to, indices[row].at[axis]);
        }
        if (values) {
            *to++ = ' ';
            to = ot_format_real(to, values[row], 0);
        }
        *to++ = '\n';
        ot_sink_advance(sink, to);
    }
}

static ot_status write_thb(ot_sink *sink, const ot_spline *spline)
{
    ot_sink_printf(sink, "%s %d\ndim %d\ndegree %d\nbasis %s\ndomain", OT_SPLINE_SIGNATURE,
                   OT_SPLINE_VERSION, spline->dim, spline->degree,
                   spline->basis == OT_SPLINE_HB ? "hb" : "thb");
    for (int axis = 0; axis < spline->dim; axis++)
        ot_sink_printf(sink, " %s %s", ot_real_text(spline->lo[axis]).text,
                       ot_real_text(spline->hi[axis]).text);
    ot_sink_printf(sink, "\ncells");
    for (int axis = 0; axis < spline->dim; axis++)
        ot_sink_printf(sink, " %zu", spline->cells[axis]);
    ot_sink_printf(sink, "\nsplits %zu\n", spline->split_count);
    write_rows(sink, spline->dim, spline->splits, NULL, spline->split_count);
    ot_sink_printf(sink, "coefficients %zu\n", spline->count);
    write_rows(sink, spline->dim, spline->functions, spline->coefficients, spline->count);
    ot_sink_printf(sink, "end\n");
    return sink->status;
}

ot_status ot_spline_writer_find(ot_spline_writer **writer, const char *name, const char *path,
                                ot_error *err)
{
    static const struct {
        const char *name;
        ot_spline_writer *write;
    } formats[] = {{"thb", write_thb}, {"xml", ot_write_gismo}, {"svg", ot_write_mesh_svg}};

    ot_text wanted = name ? ot_text_of(name) : ot_path_extension(path);

    *writer = write_thb;
    for (size_t i = 0; i < OT_COUNT(formats); i++) {
        if (ot_text_is(wanted, formats[i].name)) {
            *writer = formats[i].write;
            return OT_OK;
        }
    }
    bool is_wrong = name || ot_text_is_among(wanted, "npy nrrd vti asc png obj raw csv tsv");
    return is_wrong ? ot_fail(err, OT_EOPTION, "a spline is written as thb, xml or svg, not '%.*s'",
                              OT_QUOTE(wanted))
                    : OT_OK;
}

ot_status ot_spline_write(const ot_spline *spline, const char *path, const char *format,
                          ot_error *err)
{
    ot_spline_writer *write;
    ot_status status = ot_spline_writer_find(&write, format, path, err);
    if (status == OT_OK)
        status = ot_spline_check_shape(spline, err);
    if (status != OT_OK)
        return status;
    ot_sink sink;
    status = ot_sink_open(&sink, path, err);
    if (status == OT_OK)
        status = write(&sink, spline);
    return ot_sink_finish(&sink, status);
}
