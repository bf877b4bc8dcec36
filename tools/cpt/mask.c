/* Geometry that is a grid: a mask or a label image. */
#include "data/frame.h"
#include "tools/cpt/transform.h"

static ot_status transform_mask(cli_context *cli, const cpt_arguments *args, ot_grid *mask,
                                const ot_expr *inside)
{
    double cell = ot_frame_cell(&mask->frame);
    ot_cpt_step *steps = cpt_library_steps(args, cell);
    ot_cpt_mask_options options = {.inside = inside,
                                   .is_unsigned = args->sign == OT_CPT_SIGN_NONE,
                                   .has_band = cli_given(cli, "band") != NULL,
                                   .band = cpt_length(args->band, cell),
                                   .clamp = args->clamp,
                                   .fields = args->fields.list,
                                   .field_count = args->fields.count,
                                   .steps = steps,
                                   .step_count = args->steps.count,
                                   .world = &cli->world,
                                   .run = cli->run,
                                   .notes = &cli->notes};
    cli_enter(cli, CLI_COMPUTE);
    ot_status status =
        steps ? ot_cpt_mask(mask, &options, &cli->error) : ot_fail_memory(&cli->error);
    ot_free(steps);
    return status;
}

ot_status cpt_answer_mask(cli_context *cli, const cpt_arguments *args, cpt_input *input)
{
    ot_expr *inside = NULL;
    ot_status status =
        args->inside ? ot_expr_parse(&inside, args->inside, "xyzv", &cli->error) : OT_OK;
    if (status != OT_OK) {
        ot_error_locate(&cli->error, "--inside", 0);
        return status == OT_EINVAL ? OT_EOPTION : status;
    }
    status = cli_override_frame(cli, &input->mask.frame, &input->like);
    if (status == OT_OK && cli->world.is_geographic)
        status = cli_note(cli, "distances are in degrees of longitude and latitude; "
                               "for metres, project it with gdalwarp -t_srs");
    if (status == OT_OK)
        status = transform_mask(cli, args, &input->mask, inside);
    ot_expr_free(inside);
    if (status != OT_OK)
        return status;
    cli_stat(cli, "method=edt");
    cli_stat(cli, "nodes=%zu", ot_frame_nodes(&input->mask.frame));
    return cli_write_grid(cli, &input->mask);
}
