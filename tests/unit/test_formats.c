/* The table of formats, walked whole. */
#include "io/detect.h"
#include "support.h"

static const ot_format *for_output(ot_data_kind kind, const char *name, const char *path)
{
    const ot_format *format;
    return ot_format_for_output(&format, kind, name, path, NULL) == OT_OK ? format : NULL;
}

static void a_name_is_written_or_refused(void **unused)
{
    (void)unused;
    const ot_format *format;
    for (size_t i = 0; (format = ot_format_at(i)); i++) {
        assert_ptr_equal(ot_format_named(format->name), format);
        for (ot_data_kind kind = 0; kind < OT_DATA_KINDS; kind++)
            assert_ptr_equal(for_output(kind, format->name, "out.nrrd"),
                             ot_format_writes(format, kind) ? format : NULL);
    }
}

static void an_extension_gives_a_format_that_has_it_or_none(void **unused)
{
    (void)unused;
    const ot_format *format;
    for (size_t i = 0; (format = ot_format_at(i)); i++) {
        for (ot_text rest = ot_text_of(format->extensions); !ot_text_is_empty(rest);) {
            ot_text extension = ot_text_take_word(&rest);
            char path[64];
            snprintf(path, sizeof path, "a.b/out.%.*s.gz", OT_QUOTE(extension));
            for (ot_data_kind kind = 0; kind < OT_DATA_KINDS; kind++) {
                const ot_format *chosen = for_output(kind, NULL, path);
                assert_true(chosen ? ot_text_is_among(extension, chosen->extensions)
                                   : !ot_format_writes(format, kind));
            }
        }
    }
}

static void other_names_get_the_default(void **unused)
{
    (void)unused;
    assert_string_equal(for_output(OT_TABLES, NULL, "sum.1")->name, "text");
    assert_string_equal(for_output(OT_GRIDS, NULL, "field.dat")->name, "nrrd");
    assert_string_equal(for_output(OT_SPLINES, NULL, NULL)->name, "thb");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_is_written_or_refused),
        cmocka_unit_test(an_extension_gives_a_format_that_has_it_or_none),
        cmocka_unit_test(other_names_get_the_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
