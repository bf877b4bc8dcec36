/* Choosing faces by the names of their OBJ groups or STL solids. */
#include "io/mesh/format.h"

enum { LISTED_LENGTH = 160 };

static bool is_listed(ot_text name, ot_text list)
{
    while (!ot_text_is_empty(list)) {
        ot_text item = ot_text_trimmed(ot_text_take_until(&list, ','));
        if (ot_text_length(item) == ot_text_length(name) &&
            memcmp(item.at, name.at, ot_text_length(name)) == 0)
            return true;
    }
    return false;
}

static ot_text text_in(const ot_bytes *bytes)
{
    return bytes->count ? (ot_text){bytes->items, bytes->items + bytes->count} : ot_text_of("");
}

/* All the names that were asked for are remembered, and enough others for a message. */
static bool meet_name(ot_mesh_groups *groups, ot_text name, bool *is_chosen)
{
    bool is_wanted = is_listed(name, ot_text_of(groups->wanted));
    *is_chosen |= is_wanted;
    if (ot_text_is_empty(name) || (!is_wanted && groups->known.count > LISTED_LENGTH) ||
        is_listed(name, text_in(&groups->known)))
        return true;
    return (groups->known.count == 0 || ot_bytes_append(&groups->known, ", ", 2)) &&
           ot_bytes_append(&groups->known, name.at, ot_text_length(name));
}

ot_status ot_builder_group(ot_mesh_builder *builder, ot_text names, bool is_object)
{
    ot_mesh_groups *groups = &builder->groups;
    if (!groups->wanted)
        return OT_OK;
    bool *is_chosen = is_object ? &groups->in_object : &groups->in_group, done = true;
    groups->in_group = *is_chosen = false;
    names = ot_text_trimmed(names);
    if (is_object)
        done = meet_name(groups, names, is_chosen);
    while (!is_object && done && !ot_text_is_empty(names))
        done = meet_name(groups, ot_text_take_word(&names), is_chosen);
    return done ? OT_OK : ot_source_fail_memory(builder->source);
}

static void move_element(ot_mesh *mesh, size_t to, size_t from)
{
    size_t corners = (size_t)mesh->corners;
    memmove(mesh->elements + corners * to, mesh->elements + corners * from,
            corners * sizeof(uint32_t));
    if (mesh->element_colors)
        memmove(mesh->element_colors + 3 * to, mesh->element_colors + 3 * from, 3 * sizeof(double));
}

ot_status ot_builder_keep_groups(ot_mesh *mesh, const ot_mesh_builder *builder)
{
    const ot_mesh_groups *groups = &builder->groups;
    ot_text known = text_in(&groups->known);
    for (ot_text rest = ot_text_of(groups->wanted); !ot_text_is_empty(rest);) {
        ot_text name = ot_text_trimmed(ot_text_take_until(&rest, ','));
        if (!is_listed(name, known))
            return ot_source_fail_at(builder->source, 0,
                                     "there is no group '%.*s'; it has %s%.*s%s", OT_QUOTE(name),
                                     groups->known.count ? "" : "none",
                                     (int)ot_size_min(groups->known.count, LISTED_LENGTH), known.at,
                                     groups->known.count > LISTED_LENGTH ? "..." : "");
    }
    const ot_bytes *chosen = mesh->corners == 3 ? &groups->faces : &groups->segments;
    uint32_t *faces = ot_alloc(mesh->element_count, sizeof *faces);
    if (!faces)
        return ot_source_fail_memory(builder->source);
    size_t kept = 0;
    for (size_t element = 0; mesh->corners > 1 && element < mesh->element_count; element++) {
        faces[kept] = mesh->faces ? mesh->faces[element] : (uint32_t)element;
        if (chosen->items[faces[kept]])
            move_element(mesh, kept++, element);
    }
    ot_free(mesh->faces);
    mesh->faces = faces;
    mesh->element_count = kept;
    return OT_OK;
}
