#include "stream/scalar.h"
#include "base/bits.h"

#include <math.h>

bool ot_scalar_is_valid(ot_scalar type)
{
    bool is_wide = type.size == 2 || type.size == 4 || type.size == 8;
    return type.kind == 'f' ? is_wide
                            : (type.kind == 'i' || type.kind == 'u') && (is_wide || type.size == 1);
}

bool ot_scalar_from_name(ot_scalar *type, ot_text name)
{
    static const struct {
        char kind;
        unsigned char size;
        const char *names;
    } spellings[] = {
        {'i', 1, "i8,int8,int8_t,char,signed char"},
        {'u', 1, "u8,uint8,uint8_t,uchar,unsigned char"},
        {'i', 2, "i16,int16,int16_t,short,short int,signed short,signed short int"},
        {'u', 2, "u16,uint16,uint16_t,ushort,unsigned short,unsigned short int"},
        {'i', 4, "i32,int32,int32_t,int,signed int"},
        {'u', 4, "u32,uint32,uint32_t,uint,unsigned int"},
        {'i', 8, "i64,int64,int64_t,longlong,long long,long long int"},
        {'i', 8, "signed long long,signed long long int"},
        {'u', 8, "u64,uint64,uint64_t,ulonglong,unsigned long long,unsigned long long int"},
        {'f', 2, "f16,float16"},
        {'f', 4, "f32,float32,float"},
        {'f', 8, "f64,float64,double"},
    };
    for (size_t i = 0; i < OT_COUNT(spellings); i++) {
        for (ot_text names = ot_text_of(spellings[i].names); !ot_text_is_empty(names);) {
            if (ot_text_equal(name, ot_text_take_until(&names, ','))) {
                *type = (ot_scalar){spellings[i].kind, spellings[i].size, type->big_endian};
                return true;
            }
        }
    }
    return false;
}

static double half_to_double(uint64_t bits)
{
    int exponent = bits >> 10 & 31, fraction = bits & 1023;
    double magnitude = exponent == 0    ? ldexp(fraction, -24)
                       : exponent != 31 ? ldexp(1024 + fraction, exponent - 25)
                       : fraction       ? NAN
                                        : INFINITY;
    return bits >> 15 ? -magnitude : magnitude;
}

static double decode_one(const char *from, ot_scalar type)
{
    uint64_t bits = 0;
    for (int i = 0; i < type.size; i++)
        bits = bits << 8 | (unsigned char)from[type.big_endian ? i : type.size - 1 - i];

    if (type.kind == 'u')
        return (double)bits;
    if (type.kind == 'i') {
        uint64_t sign = UINT64_C(1) << (8 * type.size - 1);
        return (double)(int64_t)((bits ^ sign) - sign);
    }

    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    return type.size == 8   ? ot_from_bits(bits)
           : type.size == 4 ? narrow.value
                            : half_to_double(bits);
}

void ot_scalars_decode(double *to, const char *from, size_t count, ot_scalar type)
{
    bool is_native_real = type.kind == 'f' && type.big_endian == OT_BIG_ENDIAN;
    if (is_native_real && type.size == sizeof(double)) {
        memcpy(to, from, count * sizeof(double));
    } else if (is_native_real && type.size == sizeof(float)) {
        for (size_t i = 0; i < count; i++) {
            float value;
            memcpy(&value, from + i * sizeof value, sizeof value);
            to[i] = value;
        }
    } else {
        for (size_t i = 0; i < count; i++)
            to[i] = decode_one(from + i * type.size, type);
    }
}

static ot_status fail_short(ot_source *source, size_t found, size_t count)
{
    return ot_source_fail_at(source, 0,
                             "the data stops after %zu of %zu values; "
                             "the file is truncated",
                             found, count);
}

ot_status ot_scalars_read(ot_doubles *values, ot_source *source, size_t count, ot_scalar type)
{
    for (size_t done = 0, piece; done < count; done += piece) {
        if (!ot_source_need(source, type.size))
            return fail_short(source, done, count);
        piece = ot_size_min(count - done, ot_text_length(source->unread) / type.size);
        if (!OT_RESERVE(values, piece))
            return ot_source_fail_memory(source);
        ot_scalars_decode(values->items + values->count, source->unread.at, piece, type);
        source->unread.at += piece * type.size;
        values->count += piece;
    }
    return OT_OK;
}

ot_status ot_scalars_read_text(ot_doubles *values, ot_source *source, size_t count, char mark)
{
    for (size_t done = 0; done < count; done++) {
        ot_text word;
        double value;
        if (!ot_source_word(source, &word))
            return fail_short(source, done, count);
        word.end -= word.end[-1] == ',';
        if (!ot_text_to_real(word, '.', &value) && !ot_text_to_real(word, mark, &value))
            return ot_source_fail_at(source, source->line + 1, "'%.*s' is not a number",
                                     OT_QUOTE(word));
        if (!OT_PUSH(values, value))
            return ot_source_fail_memory(source);
    }
    return OT_OK;
}

ot_status ot_scalars_expect_end(ot_source *source)
{
    ot_text word;
    if (ot_source_word(source, &word))
        return ot_source_fail_at(source, 0, "there is more data than the header announces");
    return source->status;
}

bool ot_scalars_narrow(float *to, const double *from, size_t count)
{
    bool overflowed = false;
    for (size_t i = 0; i < count; i++) {
        to[i] = (float)from[i];
        overflowed |= (fabsf(to[i]) == INFINITY) & (fabs(from[i]) != INFINITY);
    }
    return !overflowed;
}

void ot_scalars_make_little(void *items, size_t count, size_t size)
{
    for (char *item = items; OT_BIG_ENDIAN && count-- > 0; item += size) {
        for (size_t low = 0, high = size - 1; low < high; low++, high--) {
            char byte = item[low];
            item[low] = item[high];
            item[high] = byte;
        }
    }
}

void ot_scalars_write(ot_sink *sink, const void *items, size_t count, size_t size)
{
    if (!OT_BIG_ENDIAN) {
        ot_sink_write(sink, items, count * size);
        return;
    }
    for (const char *item = items; count-- > 0; item += size) {
        char *to = memcpy(ot_sink_room(sink, size), item, size);
        ot_scalars_make_little(to, 1, size);
        ot_sink_advance(sink, to + size);
    }
}
