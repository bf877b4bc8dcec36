/* A road network in TNTP: <KEY> value lines, a comment that names the columns, and a link a row. */
#include "io/graph/format.h"
#include "io/points/format.h"

#define NAMES "init_node term_node capacity length free_flow_time b power speed toll link_type"

ot_verdict ot_probe_tntp(ot_text line, bool is_first)
{
    (void)is_first;
    return ot_text_starts_with(line, "<NUMBER OF ") ? OT_PROBE_YES : OT_PROBE_NO;
}

typedef struct {
    size_t links, first_thru_node;
    bool counts_links, has_time;
    ot_bytes names; /* between spaces */
} metadata;

static void read_pair(metadata *about, ot_source *source, ot_text line)
{
    ot_text key = ot_text_take_until(&line, '>'), value = ot_text_take_word(&line);
    if (ot_text_is(key, "<NUMBER OF LINKS"))
        about->counts_links = ot_text_to_size(value, &about->links);
    if (ot_text_is(key, "<FIRST THRU NODE") && !ot_text_to_size(value, &about->first_thru_node))
        about->first_thru_node = 0;
    if (ot_text_is(key, "<TOTAL OD FLOW"))
        (void)ot_source_fail_at(source, 0,
                                "this is a TNTP table of trips; give the network's file");
}

/* Between tabs, "Free Flow Time (min)" becomes free_flow_time. */
static bool read_names(ot_bytes *names, ot_text line)
{
    char separator = ot_text_has(line, '\t') ? '\t' : ' ';
    bool done = true;
    for (names->count = 0, line.at++; done && !ot_text_is_empty(line);) {
        ot_text name = ot_text_take_until(&line, separator);
        name = ot_text_trimmed(ot_text_take_until(&name, '('));
        for (const char *c = name.at; done && c < name.end; c++)
            done = OT_PUSH(names, (char)(*c == ' ' ? '_' : ot_lower(*c)));
        done = done && OT_PUSH(names, ' ');
    }
    return done;
}

static void write_header(ot_rewrite *table, metadata *about, size_t width)
{
    ot_text names = ot_text_of(NAMES);
    if (about->names.count > 0) {
        ot_text own = {about->names.items, about->names.items + about->names.count};
        names = ot_count_words(own) == width ? ot_text_trimmed(own) : names;
    }
    size_t named = 0;
    for (; named < width && !ot_text_is_empty(names); named++) {
        ot_text name = ot_text_take_word(&names);
        about->has_time |= ot_text_is(name, "free_flow_time");
        ot_rewrite_word(table, name);
    }
    ot_rewrite_end_header(table, named, width);
}

static ot_status rewrite(ot_source *source, metadata *about)
{
    ot_rewrite table = {.source = source};
    size_t links = 0, width = 0;
    for (ot_text line; ot_source_line(source, &line);) {
        line = ot_text_trimmed(ot_text_take_until(&line, ';'));
        if (ot_text_starts_with(line, "<"))
            read_pair(about, source, line);
        if (ot_text_starts_with(line, "~") && !read_names(&about->names, line))
            (void)ot_source_fail_memory(source);
        if (ot_text_is_empty(line) || strchr("<~#", *line.at))
            continue;
        if (links++ == 0)
            write_header(&table, about, width = ot_count_words(line));
        ot_rewrite_words(&table, line, width);
        ot_rewrite_end_row(&table);
    }
    ot_free(about->names.items);
    if (about->counts_links && links != about->links)
        (void)ot_source_fail_at(source, 0, "the header announces %zu links, and %zu follow",
                                about->links, links);
    if (about->first_thru_node > 1)
        ot_source_note(source, 0, "paths may pass through the zones below <FIRST THRU NODE> %zu",
                       about->first_thru_node);
    return ot_rewrite_finish(&table);
}

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    metadata about = {0};
    ot_graph_options chosen = *options;
    chosen.header = OT_HEADER_YES;
    ot_status status = rewrite(builder->source, &about);
    if (status == OT_OK && !options->columns && about.has_time) {
        chosen.columns = "1,2,free_flow_time";
        status =
            ot_source_note(builder->source, 0,
                           "the weight is free_flow_time; `columns=1,2,length` takes the length");
    }
    return status == OT_OK ? ot_text_graph.parse(builder, &chosen) : status;
}

const ot_graph_codec ot_tntp_graph = {.parse = parse, .has_columns = true};
