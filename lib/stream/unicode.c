#include "stream/decoders.h"

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_MASK = 0xfc00, LONGEST_UTF8 = 4 };

static char *put_utf8(char *to, uint32_t code)
{
    static const unsigned char leads[] = {0x00, 0xc0, 0xe0, 0xf0};
    int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *to++ = (char)(leads[trailing] | code >> 6 * trailing);
    while (trailing-- > 0)
        *to++ = (char)(0x80 | (code >> 6 * trailing & 0x3f));
    return to;
}

static uint32_t unit_at(const char *at, bool big_endian)
{
    return (uint32_t)(unsigned char)at[!big_endian] << 8 | (unsigned char)at[big_endian];
}

static size_t decode_utf16(ot_source *from, char *to, size_t room, bool at_end, bool big_endian)
{
    ot_text *input = &from->unread;
    char *next = to;
    while (ot_text_length(*input) >= 2 && (size_t)(next - to) + LONGEST_UTF8 <= room) {
        uint32_t code = unit_at(input->at, big_endian);
        if ((code & SURROGATE_MASK) == HIGH_SURROGATE) {
            if (ot_text_length(*input) < 4)
                break;
            uint32_t low = unit_at(input->at + 2, big_endian);
            if ((low & SURROGATE_MASK) == LOW_SURROGATE) {
                code = 0x10000 + ((code - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
                input->at += 2;
            }
        }
        input->at += 2;
        next = put_utf8(next, code);
    }
    if (at_end && next == to && !ot_text_is_empty(*input))
        (void)ot_source_fail_at(from, 0, "the UTF-16 text stops in the middle of a character");
    return (size_t)(next - to);
}

static size_t decode_little(void *state, ot_source *from, char *to, size_t room, bool at_end)
{
    (void)state;
    return decode_utf16(from, to, room, at_end, false);
}

static size_t decode_big(void *state, ot_source *from, char *to, size_t room, bool at_end)
{
    (void)state;
    return decode_utf16(from, to, room, at_end, true);
}

static bool take_if(ot_source *source, const char *mark)
{
    return ot_source_starts_with(source, mark) && ot_source_take(source, strlen(mark));
}

/* Without a mark, UTF-16 shows as ASCII characters with zeros between them. */
static bool looks_like_utf16(ot_source *source, bool big_endian)
{
    for (size_t at = 0; at < 4; at += 2) {
        if (!ot_source_need(source, at + 2))
            return false;
        uint32_t code = unit_at(source->unread.at + at, big_endian);
        if (code < '\t' || code > '~')
            return false;
    }
    return true;
}

/* Text has no NUL, but a binary STL file whose title is UTF-16 soon has. */
static bool has_nul(const ot_source *source)
{
    enum { PROBED = 100 };
    bool found = false;
    for (size_t at = 0; at + 2 <= ot_size_min(ot_text_length(source->unread), PROBED); at += 2)
        found |= unit_at(source->unread.at + at, false) == 0;
    return found;
}

void ot_decode_if_unicode(ot_source *source)
{
    if (take_if(source, "\xff\xfe") || (looks_like_utf16(source, false) && !has_nul(source)))
        ot_source_push(source, (ot_decoder){decode_little, ot_free, NULL});
    else if (take_if(source, "\xfe\xff") || looks_like_utf16(source, true))
        ot_source_push(source, (ot_decoder){decode_big, ot_free, NULL});
    while (take_if(source, "\xef\xbb\xbf"))
        continue;
}
