#include "io/npy.h"

#include <stdio.h>

enum { MAGIC_SIZE = sizeof OT_NPY_MAGIC - 1, LONGEST_HEADER = 1 << 20 };

/* What follows 'key': in the header's dictionary; empty if the key is not there. */
static ot_text value_of(ot_text dictionary, const char *key)
{
    for (; !ot_text_is_empty(dictionary); dictionary.at++) {
        if (ot_text_starts_with(dictionary, key)) {
            ot_text_take_until(&dictionary, ':');
            break;
        }
    }
    return ot_text_trimmed(dictionary);
}

static ot_status read_type(ot_scalar *type, ot_text value, ot_source *source)
{
    if (ot_text_starts_with(value, "["))
        return ot_source_fail_at(source, 0, "the array has named fields; save plain numbers");
    char quote = ot_text_is_empty(value) ? '\'' : *value.at++;
    ot_text name = ot_text_take_until(&value, quote), code = name;
    type->big_endian = ot_text_starts_with(code, ">");
    if (!ot_text_is_empty(code) && strchr("<>|=", *code.at))
        code.at++;
    if (ot_text_length(code) == 2) {
        type->kind = code.at[0] == 'b' ? 'u' : code.at[0];
        type->size = (unsigned char)(code.at[1] - '0');
    }
    if (!ot_scalar_is_valid(*type))
        return ot_source_fail_at(source, 0,
                                 "the array's type '%.*s' is not a real number; "
                                 "save it as float64",
                                 OT_QUOTE(name));
    return OT_OK;
}

static ot_status read_shape(ot_npy_header *header, ot_text value, ot_source *source)
{
    if (!ot_text_starts_with(value, "(") || !ot_text_has(value, ')'))
        return ot_source_fail_at(source, 0, "the npy header has no shape");
    value.at++;
    ot_text sizes = ot_text_trimmed(ot_text_take_until(&value, ')'));
    for (size_t total = header->type.size; !ot_text_is_empty(sizes);) {
        ot_text size = ot_text_trimmed(ot_text_take_until(&sizes, ','));
        size.end -= ot_text_ends_with(size, "L"); /* as Python 2 wrote them */
        if (header->rank == OT_NPY_MAX_RANK)
            return ot_source_fail_at(source, 0, "the array has more than %d axes", header->rank);
        if (!ot_text_to_size(size, &header->shape[header->rank]))
            return ot_source_fail_at(source, 0, "'%.*s' is not an array's size", OT_QUOTE(size));
        total = ot_size_product(total, header->shape[header->rank++]);
        if (total == SIZE_MAX)
            return ot_source_fail_at(source, 0, "the array's shape is impossibly large");
    }
    return OT_OK;
}

ot_status ot_npy_read_header(ot_npy_header *header, ot_source *source)
{
    *header = (ot_npy_header){0};
    const char *start = ot_source_take(source, MAGIC_SIZE + 2);
    if (start && memcmp(start, OT_NPY_MAGIC, MAGIC_SIZE) != 0)
        return ot_source_fail_at(source, 0, "what follows the array is not another npy array");
    int version = start ? start[MAGIC_SIZE] : 1;
    if (version < 1 || version > 3)
        return ot_source_fail_at(source, 0, "npy version %d is not supported", version);

    ot_scalar length_type = {'u', version == 1 ? 2 : 4, false};
    const char *length_bytes = start ? ot_source_take(source, length_type.size) : NULL;
    double length = LONGEST_HEADER;
    if (length_bytes)
        ot_scalars_decode(&length, length_bytes, 1, length_type);
    const char *text = length < LONGEST_HEADER ? ot_source_take(source, (size_t)length) : NULL;
    if (!text)
        return ot_source_fail_at(source, 0, "the npy header is truncated or damaged");

    ot_text dictionary = {text, text + (size_t)length};
    ot_text order = value_of(dictionary, "fortran_order");
    header->fortran_order = ot_text_starts_with(order, "True");
    if (!header->fortran_order && !ot_text_starts_with(order, "False"))
        return ot_source_fail_at(source, 0, "the npy header has no fortran_order");
    ot_status status = read_type(&header->type, value_of(dictionary, "descr"), source);
    return status == OT_OK ? read_shape(header, value_of(dictionary, "shape"), source) : status;
}

/* A copy of the source that thinks it has ended reads only what is buffered. */
bool ot_npy_peek_header(ot_npy_header *header, ot_source *source)
{
    enum { LONGEST_USUAL_HEADER = 4096 };
    ot_source_need(source, LONGEST_USUAL_HEADER);
    ot_source buffered = *source;
    buffered.ended = true;
    buffered.err = NULL;
    return ot_npy_read_header(header, &buffered) == OT_OK;
}

void ot_npy_format_header(char to[OT_NPY_HEADER_SIZE], const ot_npy_header *header)
{
    enum { PREAMBLE = MAGIC_SIZE + 4 };
    char *end = to + OT_NPY_HEADER_SIZE;
    char *at = stpcpy(to, OT_NPY_MAGIC "\1");
    *at++ = 0;
    *at++ = (char)(OT_NPY_HEADER_SIZE - PREAMBLE);
    *at++ = 0;
    at += snprintf(at, (size_t)(end - at), "{'descr': '<%c%d', 'fortran_order': %s, 'shape': (",
                   header->type.kind, header->type.size, header->fortran_order ? "True" : "False");
    for (int axis = 0; axis < header->rank; axis++)
        at += snprintf(at, (size_t)(end - at), "%s%zu", axis ? ", " : "", header->shape[axis]);
    at = stpcpy(at, header->rank == 1 ? ",), }" : "), }");
    memset(at, ' ', (size_t)(end - at));
    end[-1] = '\n';
}

bool ot_npy_is_boolean(const ot_source *source)
{
    static const char mark[] = "'descr': '|b1'";
    ot_text head = ot_text_head(source->unread, OT_NPY_HEADER_SIZE);
    for (const char *at = head.at; at + strlen(mark) <= head.end; at++)
        if (memcmp(at, mark, strlen(mark)) == 0)
            return true;
    return false;
}
