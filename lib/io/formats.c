#include "io/formats.h"

#include "io/npy.h"

enum { BINARY_PROBE = 512, LINES_PROBED = 100 };

typedef struct {
    ot_format format;
    const char *start;
    const char *description;
} signature;

static const signature signatures[] = {
    {OT_FORMAT_NPY, OT_NPY_MAGIC, "a NumPy array"},
    {OT_FORMAT_NRRD, "NRRD000", "an NRRD grid"},
    {OT_FORMAT_PNG, "\x89PNG", "a PNG image"},
    {OT_FORMAT_PLY, "ply\n", "a PLY mesh"},
    {OT_FORMAT_PLY, "ply\r", "a PLY mesh"},
    {OT_FORMAT_MATRIX_MARKET, "%%MatrixMarket", "a Matrix Market file"},
    {OT_FORMAT_FOREIGN, "PK\3\4", "a zip archive (perhaps xlsx, npz or 3MF)"},
    {OT_FORMAT_FOREIGN, "\xd0\xcf\x11\xe0", "an Office document"},
    {OT_FORMAT_FOREIGN,
     "\xfd"
     "7zXZ",
     "compressed with xz"},
    {OT_FORMAT_FOREIGN, "\x28\xb5\x2f\xfd", "compressed with zstd"},
    {OT_FORMAT_FOREIGN, "BZh91AY", "compressed with bzip2"},
    {OT_FORMAT_FOREIGN, "\xff\xd8\xff", "a JPEG image"},
    {OT_FORMAT_FOREIGN, "\x89HDF", "an HDF5 file"},
    {OT_FORMAT_FOREIGN, "<?xml", "XML"},
    {OT_FORMAT_FOREIGN, "# vtk DataFile", "a VTK file"},
};

static const signature *find_signature(ot_source *source)
{
    for (size_t i = 0; i < OT_COUNT(signatures); i++)
        if (ot_source_starts_with(source, signatures[i].start))
            return &signatures[i];
    return NULL;
}

static bool is_off_keyword(ot_text word)
{
    while (!ot_text_is_empty(word) && strchr("STCN4n", *word.at))
        word.at++;
    return ot_text_starts_with(word, "OFF") &&
           (ot_text_length(word) == strlen("OFF") || ot_is_digit(word.at[strlen("OFF")]));
}

static bool is_dimacs_problem(ot_text line)
{
    return ot_text_is(ot_text_take_word(&line), "p") &&
           ot_text_is_among(ot_text_take_word(&line), "sp edge col max min") &&
           ot_text_is_real(ot_text_take_word(&line)) && ot_text_is_real(ot_text_take_word(&line));
}

bool ot_sniff_dimacs(ot_source *source)
{
    ot_text line;
    for (size_t offset = 0;
         offset < OT_SEARCH_LIMIT && ot_source_peek_line(source, &offset, &line);) {
        line = ot_text_trimmed(line);
        if (!ot_text_is_empty(line) && *line.at != 'c' && *line.at != '#')
            return is_dimacs_problem(line);
    }
    return false;
}

/* True if the line settles the format. A table may have any words above its first numbers, so a
 * keyword counts only if what follows it fits. */
static bool judge_line(ot_format *format, ot_text line, bool is_first)
{
    ot_text rest = line, first = ot_text_take_word(&rest), second = ot_text_take_word(&rest);
    bool is_alone = ot_text_is_empty(second) || *second.at == '#';
    if (is_first && is_off_keyword(first) &&
        (is_alone || ot_text_is_real(second) || *second.at == 'B'))
        *format = OT_FORMAT_OFF;
    else if (is_first && ot_text_is_among(first, "P2 P5") && (is_alone || ot_is_digit(*second.at)))
        *format = OT_FORMAT_PGM;
    else if (ot_text_is_among(first, "ncols nrows") && ot_text_is_real(second))
        *format = OT_FORMAT_ASC;
    else if (ot_text_is(first, "endsolid") ||
             (ot_text_is(first, "facet") && ot_text_is(second, "normal")))
        *format = OT_FORMAT_STL_TEXT;
    else if (ot_text_is_among(first, "v vn vt") && *first.at == 'v' && ot_text_is_real(second))
        *format = OT_FORMAT_OBJ;
    else if (is_dimacs_problem(line))
        *format = OT_FORMAT_DIMACS;
    else if (ot_text_is_among(first, "solid mtllib usemtl o g s") ||
             (ot_text_is(first, "c") && !ot_text_is_real(second)))
        return false;
    else
        for (; !ot_text_is_empty(line); line.at++)
            if (ot_is_digit(*line.at))
                return true;
    return *format != OT_FORMAT_TEXT;
}

static bool looks_binary(const ot_source *source)
{
    size_t size = ot_size_min(ot_text_length(source->unread), BINARY_PROBE);
    return ot_text_has((ot_text){source->unread.at, source->unread.at + size}, '\0');
}

ot_format ot_sniff(ot_source *source)
{
    const signature *known = find_signature(source);
    if (known)
        return known->format;

    ot_format format = OT_FORMAT_TEXT;
    ot_text line;
    size_t offset = 0;
    for (size_t judged = 0; judged < LINES_PROBED;) {
        bool is_hopeless = looks_binary(source) && *source->unread.at != 'P';
        if (is_hopeless || !ot_source_peek_line(source, &offset, &line))
            break;
        line = ot_text_trimmed(line);
        if (!ot_text_is_empty(line) && *line.at != '#' && judge_line(&format, line, judged++ == 0))
            break;
    }
    return format != OT_FORMAT_PGM && looks_binary(source) ? OT_FORMAT_STL_BINARY : format;
}

static const char *describe(ot_source *source)
{
    const signature *known = find_signature(source);
    if (known)
        return known->description;
    switch (ot_sniff(source)) {
    case OT_FORMAT_ASC:
        return "an ESRI grid";
    case OT_FORMAT_DIMACS:
        return "a DIMACS graph";
    case OT_FORMAT_PGM:
        return "a PGM image";
    case OT_FORMAT_STL_BINARY:
        return "binary data";
    case OT_FORMAT_TEXT:
        return ot_text_is_empty(source->unread) ? "empty" : "plain text";
    default:
        return "a mesh";
    }
}

ot_status ot_fail_format(ot_source *source, const char *expected)
{
    return ot_source_fail_at(source, 0, "this is %s; expected %s", describe(source), expected);
}
