/* Checks of rompetsc.h, on the model of format 1: c_interface MODEL CHECK */
#include <math.h>
#include <pthread.h>
#include <rompetsc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "Line %d: %s\n%s\n", __LINE__, #condition, rompetsc_last_error()), exit(1)))
#define REFUSED(call, cause) CHECK((call) == ROMPETSC_BAD_INPUT && strstr(rompetsc_last_error(), cause))
#define PREDICT(...) rompetsc_predict(model, &(rompetsc_batch){__VA_ARGS__}, sizeof(rompetsc_batch))

enum { TIMES = 13, QUANTITIES = 3, THREADS = 4 };

static const char *path;
static rompetsc_model *model;

/* Power and permeability. The second sample is out of range. */
static const double samples[] = {120, 2e-19, 500, 2e-19};

static double hottest(double power)
{
    double parameters[] = {power, 2e-19}, quantities[QUANTITIES];
    CHECK(PREDICT(.sample_count = 1, .parameters = parameters, .quantities = quantities) == ROMPETSC_SUCCESS);
    return quantities[0];
}

static void results(void)
{
    const rompetsc_description *about = rompetsc_describe(model);
    CHECK(rompetsc_interface_version() == ROMPETSC_INTERFACE_VERSION);
    CHECK(about->parameter_count == 2 && about->quantity_count == QUANTITIES && about->time_count == TIMES);
    CHECK(strcmp(about->parameter_names[0], "power") == 0 && about->parameter_values[0] == 100);
    CHECK(about->parameter_lows[0] == 60 && about->parameter_highs[0] == 140 && about->parameter_log_scales[0] == 0);
    CHECK(strcmp(about->quantity_names[2], "surge") == 0 && about->times[TIMES - 1] == 1.2e6);
    CHECK(about->tolerance > 0 && about->reached_tolerance == 1 && about->simd_bits % 128 == 0);

    int32_t column = 0, statuses[2];
    while (strcmp(about->column_names[column], "salt.p") != 0)
        CHECK(++column < about->column_count);
    double probes[2 * TIMES + 1], peaks[2 * QUANTITIES], times[2 * QUANTITIES], errors[2 * QUANTITIES], estimates[2];
    int64_t message_count = 0;
    probes[2 * TIMES] = -1;
    CHECK(PREDICT(.sample_count = 2, .parameters = samples, .columns = &column, .column_count = 1, .probes = probes,
                  .quantities = peaks, .quantity_times = times, .quantity_errors = errors, .estimated_errors = estimates,
                  .statuses = statuses, .message_count = &message_count) == ROMPETSC_SUCCESS);

    /* The quantity "surge" is the peak of that column. */
    int peak = 0;
    for (int time = 0; time < TIMES; time++) {
        peak = probes[time] > probes[peak] ? time : peak;
        CHECK(isnan(probes[TIMES + time]));
    }
    CHECK(peaks[2] == probes[peak] && times[2] == about->times[peak] && probes[2 * TIMES] == -1);
    CHECK(statuses[0] == ROMPETSC_SAMPLE_OK && estimates[0] > 0 && estimates[0] < about->tolerance);
    CHECK(statuses[1] == ROMPETSC_SAMPLE_OUT_OF_RANGE && isnan(estimates[1]) && isnan(peaks[3]) && isnan(errors[3]));
    CHECK(message_count >= 1 && strstr(rompetsc_last_message(1), "power = 500 is outside"));
    CHECK(*rompetsc_last_message(-1) == '\0' && *rompetsc_last_message(2) == '\0' && *rompetsc_last_error() == '\0');
}

static void bad_arguments(void)
{
    rompetsc_model *other = model;
    int32_t column = 1000;
    REFUSED(rompetsc_load("absent.rom", &other), "absent.rom: There is no such file.");
    CHECK(other == NULL && rompetsc_describe(other) == NULL);
    rompetsc_free(other);
    REFUSED(rompetsc_load(NULL, &other), "path is NULL");
    REFUSED(rompetsc_load(path, NULL), "model is NULL");
    REFUSED(rompetsc_predict(NULL, &(rompetsc_batch){0}, sizeof(rompetsc_batch)), "model is NULL");
    REFUSED(rompetsc_predict(model, NULL, sizeof(rompetsc_batch)), "batch is NULL");
    REFUSED(rompetsc_predict(model, &(rompetsc_batch){0}, 8), "batch_size is 8");
    REFUSED(PREDICT(.sample_count = -1), "sample_count is -1");
    REFUSED(PREDICT(.threads = -2), "threads is -2");
    REFUSED(PREDICT(.sample_count = 1), "parameters is NULL");
    REFUSED(PREDICT(.column_count = 1), "columns is NULL");
    REFUSED(PREDICT(.columns = &column, .column_count = 1), "columns[0] is 1000");
    CHECK(PREDICT(0) == ROMPETSC_SUCCESS);
}

static void stopping(void)
{
    int32_t stop = 1, statuses[2] = {-1, -1};
    CHECK(PREDICT(.sample_count = 2, .parameters = samples, .statuses = statuses, .stop = &stop) == ROMPETSC_STOPPED);
    CHECK(statuses[0] == -1 && statuses[1] == -1);
}

static void *predict_and_fail(void *number)
{
    int32_t column = 1000 + *(int *)number;
    char cause[16];
    snprintf(cause, sizeof cause, "is %d.", column);
    double first = hottest(70 + *(int *)number);
    for (int turn = 0; turn < 500; turn++) {
        int code = PREDICT(.columns = &column, .column_count = 1);
        CHECK(hottest(70 + *(int *)number) == first);
        REFUSED(code, cause);
    }
    return NULL;
}

static void threads(void)
{
    pthread_t started[THREADS];
    int numbers[THREADS];
    for (int index = 0; index < THREADS; index++) {
        numbers[index] = index;
        CHECK(pthread_create(&started[index], NULL, predict_and_fail, &numbers[index]) == 0);
    }
    for (int index = 0; index < THREADS; index++)
        pthread_join(started[index], NULL);
    CHECK(*rompetsc_last_error() == '\0');
}

static void forking(void)
{
    double expected = hottest(90);
    pid_t child = fork();
    if (child == 0) {
        REFUSED(PREDICT(0), "before this process was forked");
        rompetsc_free(model);
        CHECK(rompetsc_load(path, &model) == ROMPETSC_SUCCESS);
        CHECK(hottest(90) == expected);
        exit(0);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    CHECK(hottest(90) == expected);
}

int main(int count, char **words)
{
    CHECK(count == 3);
    path = words[1];
    CHECK(rompetsc_load(path, &model) == ROMPETSC_SUCCESS);
#define RUN(check) if (strcmp(words[2], #check) == 0) check(), puts(#check " passed")
    RUN(results);
    RUN(bad_arguments);
    RUN(stopping);
    RUN(threads);
    RUN(forking);
    rompetsc_free(model);
    return 0;
}
