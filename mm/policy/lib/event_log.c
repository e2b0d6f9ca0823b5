/* Formats events into a buffer, a letter and a number each, and hands over whole lines. */
#include "mm/policy/lib/event_log.h"

#include "mm/policy/lib/instance.h"

#define MAGIC         "faultline-events "
#define LONGEST_TEXT  200 /* a longer name is cut */
#define LONGEST_EVENT 512 /* two such names, a number and punctuation fit in this */

static void put_char(struct event_log *log, char c)
{
    log->buffer[log->length++] = c;
}

static void put_text(struct event_log *log, const char *text)
{
    for (unsigned i = 0; text[i] && i < LONGEST_TEXT; i++)
        put_char(log, text[i]);
}

/* Long division, 16 bits at a time: a 32-bit processor has no instruction for this. */
static unsigned take_last_digit(uint64_t *number, unsigned base)
{
    uint64_t quotient = 0;
    uint32_t rest = 0;

    for (int shift = 48; shift >= 0; shift -= 16) {
        rest = rest << 16 | (uint16_t)(*number >> shift);
        quotient = quotient << 16 | rest / base;
        rest %= base;
    }
    *number = quotient;
    return rest;
}

static void put_number(struct event_log *log, uint64_t number, unsigned base)
{
    char digits[20];
    unsigned count = 0;

    while (number > UINT32_MAX)
        digits[count++] = take_last_digit(&number, base);
    for (uint32_t rest = number; rest || !count; rest /= base)
        digits[count++] = rest % base;
    while (count)
        put_char(log, "0123456789abcdef"[(int)digits[--count]]);
}

static bool in_line(const struct event_log *log)
{
    return log->length && log->buffer[log->length - 1] != '\n';
}

static void end_line(struct event_log *log)
{
    if (in_line(log))
        put_char(log, '\n');
}

static void end_line_if_due(struct event_log *log)
{
    if (log->is_line_due)
        end_line(log);
    log->is_line_due = false;
}

static void flush(struct event_log *log)
{
    end_line(log);
    log->write(log->context, log->buffer, log->length);
    log->length = 0;
}

static void begin_event(struct event_log *log)
{
    if (log->length > EVENT_LOG_BUFFER_SIZE - LONGEST_EVENT)
        flush(log);
    if (in_line(log))
        put_char(log, ' ');
}

static void log_number(struct event_log *log, char letter, uint64_t number, unsigned base)
{
    begin_event(log);
    put_char(log, letter);
    put_number(log, number, base);
}

static void log_page(struct event_log *log, char letter, struct page_key key)
{
    if (key.space != log->space)
        log_number(log, 's', key.space, 10);
    log->space = key.space;
    log_number(log, letter, log->page_numbers ? log->page_numbers[key.number] : key.number,
               log->page_base);
}

/* Logs the values that have changed. Counters are left out: they come with the run's results. */
static void log_values(struct event_log *log, const struct policy *policy)
{
    struct policy_value values[POLICY_MAX_VALUES];
    unsigned count = policy_describe(policy, values);

    for (unsigned i = 0; i < count; i++) {
        if (values[i].is_counter || (i < log->value_count && values[i].number == log->values[i]))
            continue;
        log->values[i] = values[i].number;
        begin_event(log);
        put_text(log, values[i].name);
        put_char(log, '=');
        if (values[i].word)
            put_text(log, values[i].word);
        else
            put_number(log, values[i].number, 10);
    }
    log->value_count = count;
}

/* Logs a policy's `why` or `learnt`, as one event if the buffer has room for it. */
static void log_terms(struct event_log *log, const char *name, const struct policy *policy,
                      bool (*term_at)(const struct policy *, unsigned, struct policy_term *),
                      bool with_zeros)
{
    struct policy_term term;
    bool has_begun = false;

    for (unsigned i = 0; term_at && term_at(policy, i, &term); i++) {
        if (!term.points && !with_zeros)
            continue;
        if (!has_begun || log->length > EVENT_LOG_BUFFER_SIZE - LONGEST_EVENT) {
            begin_event(log);
            put_text(log, name);
        }
        has_begun = true;
        put_text(log, term.feature);
        put_char(log, ',');
        put_text(log, term.value);
        put_text(log, term.points < 0 ? ",-" : ",");
        put_number(log, term.points < 0 ? -(int64_t)term.points : term.points, 10);
        put_char(log, ';');
    }
}

/* All that has been learnt is long, so it is logged only at evictions 1, 2, 4, 8 and so on. */
static void log_reasons(struct event_log *log, const struct policy *policy)
{
    log->evictions++;
    if ((log->evictions & (log->evictions - 1)) == 0)
        log_terms(log, "@learnt=", policy, policy->type->learnt, false);
    log_terms(log, "@why=", policy, policy->type->why, true);
}

static void log_area(struct event_log *log, struct page_key key)
{
    const char *area = log->area_of ? log->area_of(key) : NULL;

    if (!area || area == log->area)
        return;
    log->area = area;
    begin_event(log);
    put_text(log, "@area=");
    put_text(log, area);
}

static void log_insert(struct event_log *log, struct page_key key)
{
    if (log->is_faulting && page_key_equal(key, log->faulting)) {
        begin_event(log);
        put_char(log, 'i');
    } else {
        log_page(log, 'i', key);
    }
    log->is_faulting = false;
    log->is_line_due = log->has_transfers;
    if (!log->is_line_due)
        end_line(log);
}

static void notify(struct policy_observer *observer, struct policy *policy, enum policy_event event,
                   const struct policy_page *page)
{
    struct event_log *log = (struct event_log *)observer;

    if (!log->write)
        return;
    if (event != POLICY_EVICT && event != POLICY_RESIZE)
        end_line_if_due(log);
    if (policy->log_instance != log->instance) {
        log->instance = policy->log_instance;
        log->value_count = 0;
        log_number(log, 'p', log->instance, 10);
    }
    switch (event) {
    case POLICY_HIT:
        log_page(log, 'h', page->key);
        break;
    case POLICY_FAULT:
        log->faulting = policy->faulting;
        log->is_faulting = true;
        log_values(log, policy); /* as the hits left them, before an eviction moves them on */
        log_area(log, policy->faulting);
        log_page(log, log->is_first_use ? LOG_FIRST_USE : 'f', policy->faulting);
        log->is_first_use = false;
        break;
    case POLICY_EVICT:
        log_values(log, policy);
        log_reasons(log, policy);
        log_page(log, page->dirty ? 'w' : 'e', page->key);
        break;
    case POLICY_INSERT:
        log_insert(log, page->key);
        break;
    case POLICY_REMOVE:
        log_page(log, 'r', page->key);
        break;
    case POLICY_RESIZE:
        log_number(log, 'c', policy->capacity, 10);
        break;
    }
}

void event_log_start(struct event_log *log,
                     void (*write)(void *context, const char *text, size_t length), void *context,
                     const char *policy, uint32_t frames, const char *view)
{
    *log = (struct event_log){.observer = {notify},
                              .write = write,
                              .context = context,
                              .page_base = 16,
                              .frames = frames};

    put_text(log, MAGIC "1 policy=");
    put_text(log, policy);
    put_text(log, " frames=");
    put_number(log, frames, 10);
    put_text(log, " view=");
    put_text(log, view);
    end_line(log);
}

static void extend_header(struct event_log *log, const char *text)
{
    log->buffer[log->length - 1] = ' '; /* in place of the line's end */
    put_text(log, text);
}

void event_log_add_to_header(struct event_log *log, const char *word)
{
    extend_header(log, word);
    end_line(log);
}

void event_log_name_transfers(struct event_log *log, const char *module, uint32_t low,
                              uint32_t high)
{
    if (module) {
        extend_header(log, "read-ahead=");
        put_text(log, module);
        end_line(log);
    }
    if (high) {
        extend_header(log, "page-out=");
        put_number(log, low, 10);
        put_char(log, ':');
        put_number(log, high, 10);
        end_line(log);
    }
    log->has_transfers = module || high;
    if (log->has_transfers)
        log->buffer[sizeof(MAGIC) - 1] = '2';
}

/* The header may have been written already, so a change of version is an event. */
void event_log_follow_settings(struct event_log *log, uint32_t frames, bool has_transfers)
{
    if (!log->write)
        return;
    if (has_transfers && !log->has_transfers)
        log_number(log, 'v', 2, 10);
    log->has_transfers |= has_transfers;
    if (log->has_transfers && frames != log->frames) {
        log->frames = frames;
        log_number(log, 'm', frames, 10);
    }
}

void event_log_transfer(struct event_log *log, enum logged_transfer event, struct page_key key)
{
    if (!log->write)
        return;
    if (event == LOG_READ_AHEAD)
        log_area(log, key);
    if (event == LOG_FIRST_USE)
        log->is_first_use = true;
    else
        log_page(log, (char)event, key);
}

void event_log_attach(struct event_log *log, struct policy *policy, uint32_t instance)
{
    policy->observer = &log->observer;
    policy->log_instance = instance;
    notify(&log->observer, policy, POLICY_RESIZE, NULL);
}

void event_log_finish(struct event_log *log)
{
    if (!log->write)
        return;
    end_line(log);
    put_text(log, "end");
    flush(log);
    log->write = NULL;
}

void event_log_rename_pages(struct event_log *log, const uint64_t *numbers, unsigned base)
{
    log->page_numbers = numbers;
    log->page_base = base;
    log_number(log, 'b', base, 10);
}

void event_log_name_areas(struct event_log *log, const char *(*area_of)(struct page_key key))
{
    log->area_of = area_of;
}

void event_log_time(struct event_log *log, uint32_t reference)
{
    end_line_if_due(log);
    log_number(log, 't', reference, 10);
}
