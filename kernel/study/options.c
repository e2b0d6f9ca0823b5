/* The table of this layer's options. Like the core's, it is fuzzed on the host. */
#include "kernel/study/options.h"

#include "base/string.h"
#include "kernel/study/recorder_view.h"
#include "mm/partition/partition.h"

static struct study_settings own = {.disk_latency = NO_TIME, .disk_page_time = NO_TIME};
struct study_settings *const study_settings = &own;

/* A list of numbers, or nothing for none. */
static bool read_shares(const struct option *option, char *value, struct text *error)
{
    struct option share = *option;

    own.share_count = 0;
    for (char *next = *value ? value : NULL; (value = next);) {
        next = strchr(value, ',');
        if (next)
            *next++ = '\0';
        if (own.share_count == MAX_SHARES) {
            text_add(error, "too many shares; at most %u can be given", MAX_SHARES);
            return false;
        }
        share.field = &own.shares[own.share_count++];
        if (!option_read_number(&share, value, error))
            return false;
    }
    return true;
}

static bool read_module(UNUSED const struct option *option, char *value, struct text *error)
{
    char problem[POLICY_ERROR_SIZE];
    struct text name = text_in(own.read_ahead_text, sizeof(own.read_ahead_text));

    text_add(&name, "%s", value);
    own.names_transfers = true;
    if (ahead_spec_parse(value, &own.read_ahead, problem))
        return true;
    text_add(error, "%s", problem);
    return false;
}

static bool read_page_out(UNUSED const struct option *option, char *value, struct text *error)
{
    own.names_transfers = true;
    if (page_out_parse(value, &own.page_out))
        return true;
    text_add(error, "bad page-out '%.40s'; give LOW:HIGH with 1 <= LOW <= HIGH <= %u, as in 8:32",
             value, CLEANER_MAX_HIGH);
    return false;
}

static const char *const scopes[] = {"global", "partitioned", NULL};
static const char *const load_controls[] = {"none", "working-set", "pff", NULL};

static const struct option options[] = {
    {"scope", CHOICE(own.is_partitioned, scopes)},
    {"shares", read_shares, .min = PARTITION_LEAST_FIXED, .max = MAX_OPTION_PAGES},
    {"disk-latency", NUMBER(own.disk_latency, 0, 10000000)},
    {"disk-page-time", NUMBER(own.disk_page_time, 0, 10000000)},
    {"read-ahead", .read = read_module},
    {"page-out", .read = read_page_out},
    {"zero-page", SWITCH(own.has_zero_page), .is_boot_only = true},
    {"cache-reads", SWITCH(own.caches_reads)},
    {"load-control", CHOICE(own.load_control, load_controls)},
    {"live", NUMBER(own.live_rate, 0, 100000), .if_bare = "20"},
    {"reset", SWITCH(own.resets)},
    {"host", SWITCH(own.uses_host), .is_boot_only = true},
    {"events", SWITCH(own.logs_events), .is_boot_only = true},
    {"timeline", SWITCH(own.logs_timeline), .is_boot_only = true},
    {"record", NUMBER(own.record_window, MIN_WINDOW, MAX_WINDOW), .is_boot_only = true},
    {"one-pass", SWITCH(own.is_one_pass), .is_boot_only = true},
    {"pretend", NUMBER(own.pretended_faults, 0, 10000000), .is_boot_only = true},
    {0},
};

const struct option_set study_options = {options, NULL};

bool study_options_check(struct text *error)
{
    uint32_t sum = 0;

    for (uint32_t i = 0; i < own.share_count; i++)
        sum += own.shares[i];

    if (own.share_count && !own.is_partitioned)
        text_add(error, "shares need scope=partitioned; shares= with no number removes them");
    else if (sum > settings->paging.frames)
        text_add(error, "the shares add up to %u, but there are only %u frames", sum,
                 settings->paging.frames);
    else if ((own.logs_events || own.record_window) && !own.uses_host)
        text_add(error, "events and record need the option host, which tools/faultline gives");
    else if (own.logs_timeline && !own.uses_host)
        text_add(error, "timeline needs the option host, which tools/faultline gives");
    else if (own.pretended_faults && !own.is_one_pass)
        text_add(error, "pretend needs the option one-pass");
    else if (own.is_one_pass && (own.is_partitioned || study_has_disk_times() || own.load_control ||
                                 own.logs_timeline))
        text_add(error, "one-pass: it has no partitioning, disk latency, load control or timeline");
    else if (own.is_one_pass &&
             (own.read_ahead.type || own.page_out.high || own.has_zero_page || own.caches_reads))
        text_add(error, "one-pass: it has no read-ahead, page-out, zero-page or cache-reads");
    else if (own.read_ahead.type && own.record_window)
        text_add(error, "a recording is made without read-ahead; give that to sim or replay");
    else if (own.read_ahead.type && own.share_count)
        text_add(error, "read-ahead takes frames from any process, so it cannot keep fixed shares");
    else
        return true;
    return false;
}
