/* Splines from and to named files. */
#include "io/formats.h"
#include "io/spline/format.h"

ot_status ot_spline_read_with(ot_spline *out, ot_spline_info *info, const char *path, ot_error *err)
{
    *out = (ot_spline){0};
    if (info)
        memset(info, 0, sizeof *info);
    ot_source source;
    ot_status status = ot_source_open(&source, path, err);
    if (status == OT_OK)
        status = ot_spline_read_from(out, info, &source);
    ot_source_close(&source);
    return status;
}

ot_status ot_spline_write_with(const ot_spline *spline, const ot_spline_info *info,
                               const char *path, const char *format, ot_error *err)
{
    const ot_format *chosen;
    ot_status status = ot_format_for_output(&chosen, OT_SPLINES, format, path, err);
    if (status == OT_OK)
        status = ot_spline_check_shape(spline, err);
    if (status == OT_OK)
        status = ot_spline_check_info(spline, info, err);
    if (status != OT_OK)
        return status;
    ot_sink sink;
    status = ot_sink_open(&sink, path, err);
    if (status == OT_OK)
        status = chosen->spline->write(&sink, spline, info);
    return ot_sink_finish(&sink, status);
}

ot_status ot_spline_read(ot_spline *out, const char *path, ot_error *err)
{
    return ot_spline_read_with(out, NULL, path, err);
}

ot_status ot_spline_write(const ot_spline *spline, const char *path, const char *format,
                          ot_error *err)
{
    return ot_spline_write_with(spline, NULL, path, format, err);
}
