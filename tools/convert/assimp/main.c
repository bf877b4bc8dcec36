/* orthant-assimp: a scene as one mesh, the union of its placed parts on the file's own axes. */
#include <stdio.h>

#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include "data/mesh.h"
#include "io/mesh/writer.h"
#include "tools/convert/assimp/files.h"

/* Where a part's axes and origin go. In double precision, unlike Assimp's own. */
typedef struct {
    ot_vec3 axes[3], origin;
} placement;

static ot_vec3 turned(const placement *by, double x, double y, double z)
{
    return ot_step(ot_step(ot_scale(by->axes[0], x), y, by->axes[1]), z, by->axes[2]);
}

static placement within(const placement *parent, const struct aiMatrix4x4 *m)
{
    return (placement){{turned(parent, m->a1, m->b1, m->c1), turned(parent, m->a2, m->b2, m->c2),
                        turned(parent, m->a3, m->b3, m->c3)},
                       ot_add(parent->origin, turned(parent, m->a4, m->b4, m->c4))};
}

/* A mirror would turn the part inside out. */
static void add_part(ot_mesh_builder *builder, const struct aiMesh *part, const placement *place)
{
    bool is_mirrored = ot_dot(ot_cross(place->axes[0], place->axes[1]), place->axes[2]) < 0;
    int64_t first = (int64_t)builder->vertices.count / 3;
    for (unsigned i = 0; i < part->mNumVertices; i++) {
        struct aiVector3D v = part->mVertices[i];
        const struct aiColor4D *color = part->mColors[0] ? &part->mColors[0][i] : NULL;
        ot_builder_vertex(builder, ot_add(place->origin, turned(place, v.x, v.y, v.z)).at,
                          color ? (double[]){color->r, color->g, color->b} : NULL);
    }
    for (unsigned i = 0; i < part->mNumFaces; i++) {
        unsigned count = part->mFaces[i].mNumIndices;
        for (unsigned corner = 0; count > 1 && corner < count; corner++)
            ot_builder_corner(
                builder,
                first + part->mFaces[i].mIndices[is_mirrored ? count - 1 - corner : corner]);
        if (count > 2)
            ot_builder_end_face(builder, NULL);
        else if (count == 2)
            ot_builder_end_line(builder);
    }
}

static void add_node(ot_mesh_builder *builder, const struct aiScene *scene,
                     const struct aiNode *node, const placement *parent)
{
    placement place = within(parent, &node->mTransformation);
    for (unsigned i = 0; i < node->mNumMeshes && builder->source->status == OT_OK; i++)
        add_part(builder, scene->mMeshes[node->mMeshes[i]], &place);
    for (unsigned i = 0; i < node->mNumChildren; i++)
        add_node(builder, scene, node->mChildren[i], &place);
}

/* Scenes repeat a vertex for each of its normals and texture coordinates. */
static bool weld(ot_mesh *mesh)
{
    uint32_t *ids = ot_weld(mesh->vertices, mesh->vertex_count);
    if (!ids)
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        bool is_first = ids[i] == i;
        if (is_first)
            memmove(mesh->vertices + 3 * kept, mesh->vertices + 3 * i, 3 * sizeof(double));
        if (is_first && mesh->vertex_colors)
            memmove(mesh->vertex_colors + 3 * kept, mesh->vertex_colors + 3 * i,
                    3 * sizeof(double));
        ids[i] = is_first ? (uint32_t)kept++ : ids[ids[i]];
    }
    for (size_t i = 0; i < mesh->element_count * (size_t)mesh->corners; i++)
        mesh->elements[i] = ids[mesh->elements[i]];
    mesh->vertex_count = kept;
    ot_free(ids);
    return true;
}

static ot_status write_scene(filter_job *job, const struct aiScene *scene)
{
    ot_mesh_builder builder = {.source = &job->source, .is_binary = true};
    placement identity = {.axes = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};
    if (scene->mRootNode)
        add_node(&builder, scene, scene->mRootNode, &identity);
    ot_mesh mesh;
    ot_status status = ot_builder_finish(&mesh, &builder, job->source.status, false);
    if (status == OT_OK && mesh.element_count == 0)
        status = filter_fail(job, "the scene has no faces, segments or points");
    if (status == OT_OK && mesh.corners > 1 && !weld(&mesh))
        status = ot_fail_memory(&job->error);
    if (status == OT_OK)
        status = ot_mesh_write_to(
            &job->sink, &mesh, &(ot_write_options){.format = job->format, .float32 = job->float32});
    ot_mesh_free(&mesh);
    return status;
}

static ot_status run(filter_job *job)
{
    if (job->band || job->layer)
        return ot_fail(&job->error, OT_EOPTION, "a scene has no bands or layers");
    if (job->detected->converter != &ot_assimp_scenes)
        return filter_fail(job, "this is not glTF, COLLADA or 3MF");
    scene_files files = {.has_folder = filter_has_file(job)};
    snprintf(files.name, sizeof files.name, "scene.%s", job->detected->name);
    ot_status status = filter_whole_path(job, files.path);
    if (status != OT_OK)
        return status;

    struct aiFileIO io = scene_files_io(&files);
    struct aiPropertyStore *settings = aiCreatePropertyStore();
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, 1);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    const struct aiScene *scene =
        aiImportFileExWithProperties(files.name, aiProcess_ValidateDataStructure, &io, settings);
    status = scene ? write_scene(job, scene)
                   : filter_fail(job, "Assimp cannot read %s: %s", job->detected->description,
                                 aiGetErrorString());
    aiReleaseImport(scene);
    aiReleasePropertyStore(settings);
    return status;
}

int main(int argc, char **argv)
{
    static const filter program = {
        "orthant-assimp",
        "Usage: orthant-assimp [options] [FILE]\n\n"
        "Turns a glTF, GLB, COLLADA or 3MF scene into one mesh. The tools start it when they\n"
        "need it.\n\n"
        "  -f, --format NAME    obj, ply or stl (obj)\n"
        "  -o, --output FILE    write here; the extension tells the format\n"
        "  --type f64|f32       stored precision (f64)\n"
        "  -q, --quiet          show no notes\n"
        "  -h, --help           print this help\n"
        "  -V, --version        print the version\n",
        run};
    return filter_main(&program, argc, argv);
}
