/* Starts a row's policy and log as the kernel does, and prints its results. */
#include "tools/sim/one_pass/row.h"

#include <errno.h>
#include <string.h>

#include "base/layout.h"
#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/ruler.h"
#include "mm/policy/lib/spec.h"

static _Thread_local const char *next_area;

void row_from_line(struct row *row, const char *line)
{
    char error[POLICY_ERROR_SIZE], *fields[4], *rest = strdup(line);

    for (unsigned i = 0; i < ARRAY_LENGTH(fields); i++)
        if (!(fields[i] = strsep(&rest, i + 1 < ARRAY_LENGTH(fields) ? " " : "\n")))
            give_up("a row needs a policy, frames, a limit and a log, but one is '%.40s'", line);
    *row = (struct row){
        .name = fields[0],
        .frames = strtoul(fields[1], NULL, 10),
        .max_faults = strtoull(fields[2], NULL, 10) ?: UINT64_MAX,
        .log_path = strcmp(fields[3], "-") ? fields[3] : NULL,
    };
    if (row->frames <= MOST_NEEDED + 1)
        give_up("%u frames are too few for a program", row->frames);
    if (!policy_spec_parse(row->name, &row->spec, error) ||
        !policy_spec_check(&row->spec, row->frames, error))
        give_up("%s", error);
}

void row_name_area(const char *area)
{
    next_area = area;
}

static const char *area_of(UNUSED struct page_key key)
{
    return next_area;
}

static void write_to_file(void *file, const char *text, size_t length)
{
    fwrite(text, 1, length, file);
}

static void start_log(struct row *row)
{
    row->log = allocate(1, sizeof(*row->log));
    row->log_file = open_output(row->log_path);
    event_log_start(row->log, write_to_file, row->log_file, row->name, row->frames, "sampled");
    event_log_name_areas(row->log, area_of);
    event_log_attach(row->log, row->policy, 0);
    if (row->spec.type->takes_ruler)
        ruler_attach(row->policy, allocate(1, ruler_size(row->frames)), row->frames);
}

/* The room to grow is that which create_global() in mm/replace/scope.c gives. */
void row_start(struct row *row)
{
    uint32_t most = row->spec.type->extra_size ? row->frames : DIRECT_MAP_SIZE / PAGE_SIZE;

    row->policy =
        policy_init(allocate(1, policy_size(&row->spec, most)), &row->spec, row->frames, most);
    if (row->log_path)
        start_log(row);
}

static void print_counters(const struct row *row, FILE *out)
{
    static const char *const names[COUNTER_KINDS] = {
        [COUNT_FAULTS] = "faults",           [COUNT_ZERO_FILLS] = "zero_fills",
        [COUNT_FILE_READS] = "file_reads",   [COUNT_SWAP_INS] = "swap_ins",
        [COUNT_COW_COPIES] = "cow_copies",   [COUNT_EVICTIONS] = "evictions",
        [COUNT_WRITEBACKS] = "writebacks",   [COUNT_REFAULTS] = "refaults",
        [COUNT_SOFT_FAULTS] = "soft_faults",
    };
    struct policy_value values[POLICY_MAX_VALUES];
    unsigned count = policy_describe(row->policy, values);

    for (unsigned i = 0; i < COUNTER_KINDS; i++)
        if (names[i])
            fprintf(out, "%s\"%s\": %" PRIu64, i ? ", " : "", names[i], row->count[i]);
    for (unsigned i = 0; i < count; i++)
        if (values[i].is_counter)
            fprintf(out, ", \"%s\": %" PRIu64, values[i].name, values[i].number);
}

void row_finish(struct row *row, FILE *out)
{
    fputc('{', out);
    if (row->log) {
        free(ruler_detach(row->policy));
        row->policy->observer = NULL;
        event_log_finish(row->log);
        if (ferror(row->log_file) | fclose(row->log_file))
            fprintf(out, "\"events_error\": %d, ", errno ? errno : ENOSPC);
    }
    fprintf(out, "\"peak_frames\": %u, \"counters\": {", row->peak_frames);
    print_counters(row, out);
    fputs("}}\n", out);
}
