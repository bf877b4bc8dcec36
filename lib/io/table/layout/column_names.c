#include "io/table/layout/column_names.h"

/* How a known word may stand in a name. */
typedef enum {
    ALONE,
    WITH_NUMBER, /* perhaps before digits: level_2 */
    AT_START,    /* before anything: fromnodeid */
    AS_LAST,     /* as the last word: stop_id */
    AS_ANY_WORD  /* stop_lat, latitude_deg, decimalLatitude */
} word_position;

/* The more usual names come first. */
static const struct {
    ot_meaning meaning;
    word_position position;
    const char *words;
} known[] = {
    {OT_NAME_X, AS_ANY_WORD, "x xcoord xcoordinate xcor xpos posx coordx"},
    {OT_NAME_Y, AS_ANY_WORD, "y ycoord ycoordinate ycor ypos posy coordy"},
    {OT_NAME_LON, AS_ANY_WORD, "lon longitude long lng longitud longitudine intptlong"},
    {OT_NAME_LAT, AS_ANY_WORD, "lat latitude latitud latitudine intptlat"},
    {OT_NAME_EAST, AS_ANY_WORD, "east easting eastings rechtswert"},
    {OT_NAME_EAST, ALONE, "e utme"},
    {OT_NAME_NORTH, AS_ANY_WORD, "north northing northings hochwert"},
    {OT_NAME_NORTH, ALONE, "n utmn"},
    {OT_NAME_Z, AS_ANY_WORD, "z zcoord zcoordinate zcor zpos posz coordz"},
    {OT_NAME_Z, ALONE, "up"},
    {OT_NAME_HEIGHT, AS_ANY_WORD, "elevation elev ele altitude alt height depth"},
    {OT_NAME_ROW_INDEX, WITH_NUMBER, "unnamed rownames"},
    {OT_NAME_ID, AS_LAST, "id"},
    {OT_NAME_ID, ALONE, "fid gid oid uid objectid ogcfid osmid geonameid rowid index idx no nr"},
    {OT_NAME_LABEL, AS_LAST, "name label comment comments note notes remark remarks description"},
    {OT_NAME_FROM, AT_START, "from source src origin tail query"},
    {OT_NAME_TO, AT_START, "to target dst destination dest head point"},
    {OT_NAME_FIRST_END, AT_START, "start init node1 id1 vertex1"},
    {OT_NAME_FIRST_END, ALONE, "u"},
    {OT_NAME_SECOND_END, AT_START, "end term node2 id2 vertex2"},
    {OT_NAME_SECOND_END, ALONE, "v"},
    {OT_NAME_REVERSE_COST, ALONE, "reversecost"},
    {OT_NAME_WEIGHT, ALONE, "weight cost distance dist length time duration value km miles w"},
    {OT_NAME_DIRECTED, ALONE, "directed isdirected"},
    {OT_NAME_TYPE, AS_LAST, "type"},
    {OT_NAME_KEY, ALONE, "key"},
    {OT_NAME_TIME_STAMP, AS_ANY_WORD, "timestamp stamp ts date datetime year unixtime timeset"},
    {OT_NAME_START_TIME, AS_ANY_WORD, "time t t0 start starttime delay onset"},
    {OT_NAME_LEVEL, WITH_NUMBER, "level l"},
    {OT_NAME_HAT_INDEX, WITH_NUMBER, "index i"},
    {OT_NAME_COEFFICIENT, WITH_NUMBER, "c a b coef coeff coefficient"},
    {OT_NAME_COEFFICIENT, AS_ANY_WORD, "const constant intercept value slope gradient cx cy cz"},
    {OT_NAME_NUMBERED, WITH_NUMBER, "x v column col field var dim coord points pc"},
};

/* Of an axis's two faces, the low one comes first here. */
static const char sides[] = "min lo low lower 0 1 2 3 max hi high upper";
static const char *const compass[] = {"west", "east", "south", "north"};

enum { NONE = -1 };

typedef struct {
    ot_plain_name plain;
    size_t length;
    uint64_t word_starts; /* a bit for each letter that starts a word, and one for the end */
} spelling;

static bool is_upper(char c)
{
    return ot_lower(c) != c;
}

static spelling spell(ot_text name)
{
    spelling out = {.word_starts = 1};
    for (const char *c = name.at; c < name.end && out.length + 1 < sizeof out.plain.text; c++) {
        if ((*c == '(' || *c == '[') && out.length > 0)
            break;
        bool is_letter =
            ot_is_digit(*c) || (ot_lower(*c) >= 'a' && ot_lower(*c) <= 'z') || *c & 0x80;
        if (!is_letter || (is_upper(*c) && c > name.at && !is_upper(c[-1])))
            out.word_starts |= UINT64_C(1) << out.length;
        if (is_letter)
            out.plain.text[out.length++] = ot_lower(*c);
    }
    out.word_starts |= UINT64_C(1) << out.length;
    return out;
}

static bool is_digits(const char *text)
{
    return text[strspn(text, "0123456789")] == '\0';
}

static bool stands_at(const spelling *name, size_t start, size_t end, word_position position)
{
    bool is_word = name->word_starts >> start & name->word_starts >> end & 1;
    switch (position) {
    case ALONE:
        return start == 0 && end == name->length;
    case WITH_NUMBER:
        return start == 0 && is_digits(name->plain.text + end);
    case AT_START:
        return start == 0;
    case AS_LAST:
        return is_word && end == name->length;
    default:
        return is_word;
    }
}

static bool has_word(const spelling *name, ot_text word, word_position position,
                     ot_plain_name *rest)
{
    const char *text = name->plain.text;
    for (size_t start = 0, end = ot_text_length(word); end <= name->length; start++, end++) {
        if (text[start] != *word.at || memcmp(text + start, word.at, end - start) != 0 ||
            !stands_at(name, start, end, position))
            continue;
        memcpy(rest->text, text, start);
        memcpy(rest->text + start, text + end, name->length - end + 1);
        return true;
    }
    return false;
}

bool ot_name_means(ot_text name, ot_meaning meaning, ot_name_match *match)
{
    spelling spelt = spell(name);
    ot_name_match found = {.rest = spelt.plain};
    bool means = meaning == OT_NAME_NUMBERED && spelt.length > 0 && is_digits(spelt.plain.text);
    for (size_t row = 0; row < OT_COUNT(known) && !means; row++) {
        ot_text words = ot_text_of(known[row].meaning == meaning ? known[row].words : "");
        for (; !ot_text_is_empty(words) && !means; found.rank += !means)
            means = has_word(&spelt, ot_text_take_word(&words), known[row].position, &found.rest);
    }
    if (match)
        *match = found;
    return means;
}

ot_meaning ot_name_meaning(ot_text name)
{
    for (int meaning = OT_NAME_X; meaning <= OT_NAME_NUMBERED; meaning++)
        if (ot_name_means(name, (ot_meaning)meaning, NULL))
            return (ot_meaning)meaning;
    return OT_NAME_UNKNOWN;
}

int ot_meaning_axis(ot_meaning meaning)
{
    return meaning < OT_NAME_X || meaning > OT_NAME_Z ? NONE
           : meaning == OT_NAME_Z                     ? 2
                                                      : (int)(meaning - OT_NAME_X) % 2;
}

/* Of x and X, the first counts: R calls an index that it has read back X. */
size_t ot_find_meaning(const ot_cells *names, ot_meaning meaning, const char *rest)
{
    size_t best = OT_NO_COLUMN;
    int best_rank = 0;
    for (size_t column = 0; column < names->count; column++) {
        ot_name_match match;
        ot_text name = names->items[column];
        if (!ot_name_means(name, meaning, &match) || (rest && strcmp(rest, match.rest.text) != 0))
            continue;
        int rank = 2 * match.rank + is_upper(*name.at);
        if (best == OT_NO_COLUMN || rank < best_rank)
            best = column, best_rank = rank;
    }
    return best;
}

/* A pair with no other words wins; else the first of axes, or the shortest of ends. What starts and
 * ends may also be a time or a place, and is then no vertex. */
bool ot_find_pair(ot_name_pair *pair, const ot_cells *names, ot_meaning first)
{
    enum { MOST_TRIED = 64 }; /* so that a wide table takes linear time */
    bool found = false;
    for (size_t column = 0, tried = 0; column < names->count && tried < MOST_TRIED; column++) {
        ot_name_match match;
        if (!ot_name_means(names->items[column], first, &match))
            continue;
        tried++;
        const char *rest = match.rest.text;
        size_t partner = ot_find_meaning(names, (ot_meaning)(first + 1), rest);
        ot_meaning other = ot_name_meaning(ot_text_of(rest));
        bool is_measure =
            first >= OT_NAME_FROM && (ot_meaning_axis(other) != NONE || other == OT_NAME_WEIGHT ||
                                      other == OT_NAME_TIME_STAMP);
        if (partner == OT_NO_COLUMN || partner == column || is_measure)
            continue;
        size_t rivals = found && *rest && *pair->rest.text ? pair->rivals + 1 : 0;
        if (!found || !*rest || (first >= OT_NAME_FROM && strlen(rest) < strlen(pair->rest.text)))
            *pair = (ot_name_pair){{ot_find_meaning(names, first, rest), partner}, match.rest, 0};
        pair->rivals = rivals;
        found = true;
    }
    return found;
}

typedef struct {
    int axis, rank;
    bool is_numbered;
} face;

static face face_of(ot_text name)
{
    spelling spelt = spell(name);
    for (int point = 0; point < (int)OT_COUNT(compass); point++)
        if (strcmp(spelt.plain.text, compass[point]) == 0)
            return (face){point / 2, point % 2, false};

    ot_text list = ot_text_of(sides);
    spelt.word_starts = UINT64_MAX; /* xmin has no gap in it */
    for (int rank = 0; !ot_text_is_empty(list); rank++) {
        ot_text side = ot_text_take_word(&list);
        ot_plain_name rest;
        if (!has_word(&spelt, side, AS_LAST, &rest) && !has_word(&spelt, side, AT_START, &rest))
            continue;
        int axis = ot_meaning_axis(ot_name_meaning(ot_text_of(rest.text)));
        if (axis != NONE && strcmp(rest.text, "e") != 0 && strcmp(rest.text, "n") != 0)
            return (face){axis, rank, false};
        if (!ot_is_digit(*side.at) && rest.text[0] >= '1' && rest.text[0] <= '9' && !rest.text[1])
            return (face){rest.text[0] - '1', rank, true};
    }
    return (face){NONE, NONE, false};
}

ot_named_box ot_find_box(const ot_cells *names)
{
    struct {
        size_t count, columns[2];
        face faces[2];
    } axes[OT_MOST_NAMED_AXES] = {0};
    for (size_t column = 0; column < names->count; column++) {
        face found = face_of(names->items[column]);
        if (found.axis == NONE)
            continue;
        size_t seen = axes[found.axis].count++;
        if (seen == 2)
            return (ot_named_box){0};
        axes[found.axis].columns[seen] = column;
        axes[found.axis].faces[seen] = found;
    }
    ot_named_box box = {.has_directions =
                            axes[0].count && axes[1].count && !axes[0].faces[0].is_numbered};
    for (size_t axis = 0; axis < OT_MOST_NAMED_AXES; axis++) {
        if (axes[axis].count == 1)
            return (ot_named_box){0};
        if (axes[axis].count == 0)
            continue;
        bool is_swapped = axes[axis].faces[0].rank > axes[axis].faces[1].rank;
        box.low[box.dim] = axes[axis].columns[is_swapped];
        box.high[box.dim++] = axes[axis].columns[!is_swapped];
    }
    return box;
}

size_t ot_find_column(const ot_cells *names, ot_text name)
{
    size_t found = OT_NO_COLUMN;
    for (size_t column = 0; column < names->count; column++) {
        ot_text candidate = ot_text_trimmed(names->items[column]);
        if (ot_text_starts_with(candidate, "//")) /* as CloudCompare marks its header */
            candidate.at += 2;
        if (!ot_text_equal(candidate, name))
            continue;
        if (memcmp(candidate.at, name.at, ot_text_length(name)) == 0)
            return column;
        found = ot_size_min(found, column);
    }
    return found;
}

ot_status ot_take_column(size_t *column, ot_text *list, const ot_cells *names, size_t width,
                         ot_source *source, size_t line)
{
    ot_text item = ot_text_trimmed(ot_text_take_until(list, ','));
    bool is_number = ot_text_to_size(item, column);
    *column = is_number ? *column - 1 : ot_find_column(names, item);
    if (*column < width)
        return OT_OK;
    if (is_number)
        return ot_source_fail_at(source, line, "there is no column %.*s; they run from 1 to %zu",
                                 OT_QUOTE(item), width);
    return ot_source_fail_at(source, 0, "no column is named '%.*s'; %s", OT_QUOTE(item),
                             names->count ? "see the header" : "there is no header");
}
