/* Sweeps a model's first parameter over its trained range, and prints the quantities of interest as CSV.
 *
 *   cc sweep.c -I dist/include -L dist/lib -lrompetsc -Wl,-rpath,"$PWD/dist/lib" -o sweep
 *   ./sweep model.rom
 */
#include <rompetsc.h>
#include <stdio.h>

enum { SAMPLES = 5 };

static int sweep(const rompetsc_model *model)
{
    const rompetsc_description *about = rompetsc_describe(model);
    if (about->parameter_count == 0 || about->quantity_count == 0) {
        fputs("The model needs a parameter and a quantity.\n", stderr);
        return 1;
    }
    double parameters[SAMPLES][about->parameter_count], quantities[SAMPLES][about->quantity_count];
    int32_t statuses[SAMPLES];
    double low = about->parameter_lows[0], high = about->parameter_highs[0];
    for (int sample = 0; sample < SAMPLES; sample++) {
        for (int index = 0; index < about->parameter_count; index++)
            parameters[sample][index] = about->parameter_values[index];
        parameters[sample][0] = low + (high - low) * sample / (SAMPLES - 1);
    }

    rompetsc_batch batch = {
        .sample_count = SAMPLES, .parameters = parameters[0], .quantities = quantities[0], .statuses = statuses};
    if (rompetsc_predict(model, &batch, sizeof batch) != ROMPETSC_SUCCESS) {
        fprintf(stderr, "%s\n", rompetsc_last_error());
        return 1;
    }

    printf("%s", about->parameter_names[0]);
    for (int index = 0; index < about->quantity_count; index++)
        printf(",%s", about->quantity_names[index]);
    for (int sample = 0; sample < SAMPLES; sample++) {
        if (statuses[sample] != ROMPETSC_SAMPLE_OK)
            fprintf(stderr, "Sample %d: %s\n", sample, rompetsc_last_message(sample));
        printf("\n%.17g", parameters[sample][0]);
        for (int index = 0; index < about->quantity_count; index++)
            printf(",%.17g", quantities[sample][index]);
    }
    printf("\n");
    return 0;
}

int main(int count, char **words)
{
    if (count != 2) {
        fputs("Usage: sweep MODEL\n", stderr);
        return 2;
    }
    rompetsc_model *model;
    if (rompetsc_load(words[1], &model) != ROMPETSC_SUCCESS) {
        fprintf(stderr, "%s\n", rompetsc_last_error());
        return 1;
    }
    int status = sweep(model);
    rompetsc_free(model);
    return status;
}
