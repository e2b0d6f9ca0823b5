/* Reads the pages that are in the frames at the start, their bits, and their times. */
#include "tools/sim/cli/preload.h"

#include "tools/sim/cli/parse.h"

/* When a page was loaded, or last used. The list's order settles ties, and times not given. */
struct moment {
    bool is_given, is_use, is_last;
    uint32_t time, index;
};

static struct moment *moments; /* two for each page: its loading, and its use */

/* Reads "R=0", "M=1", "loaded=126" or "used=280", for the last page. */
static bool read_fact(struct scenario *scenario, const char *text)
{
    uint32_t index = scenario->preload_count - 1, value;
    struct preloaded *page = &scenario->preloaded[index];
    struct text name = {text, strchr(text, '=')};

    if (!name.end || !parse_is_number(name.end + 1, 0, UINT32_MAX, &value))
        return false;
    if (text_is_among(name, "loaded used ")) {
        bool is_use = text_is(name, "used");

        moments[2 * index + is_use] = (struct moment){true, is_use, true, value, index};
    } else if (text_is(name, "m") && value <= 1) {
        page->is_dirty = value;
    } else if (text_is(name, "r") && value <= 1) {
        page->gives_reference_bit = true;
        page->is_referenced = value;
    } else {
        return false;
    }
    return true;
}

/* Adds the page of "12:R=0:M=1". */
static void read_item(struct scenario *scenario, char *item)
{
    uint32_t index = scenario->preload_count;

    if (index && read_fact(scenario, item)) /* as in "12:R=0,M=1" */
        return;
    scenario->preloaded[scenario->preload_count++].name = strsep(&item, ":");
    moments[(size_t)2 * index].index = index;
    for (char *fact; (fact = strsep(&item, ":"));)
        if (!read_fact(scenario, fact))
            give_up("bad bit '%.40s' in --preload; give R=0, R=1, M=0, M=1, loaded=TIME or "
                    "used=TIME, as in 12:R=0:M=1",
                    fact);
}

static int by_time(const void *left, const void *right)
{
    const struct moment *a = left, *b = right;

    if (a->time != b->time)
        return a->time > b->time ? 1 : -1;
    return a->is_use != b->is_use ? a->is_use - b->is_use : (int)a->index - (int)b->index;
}

/* Leaves those that are steps at the start of `moments`, and returns how many. */
static uint32_t choose_moments(const struct scenario *scenario)
{
    bool has_loaded = moments[0].is_given, has_used = moments[1].is_given;
    uint32_t count = 0;

    for (size_t i = 0; i < scenario->preload_count; i++) {
        struct moment load = moments[2 * i], use = moments[2 * i + 1];

        if (load.is_given != has_loaded || use.is_given != has_used)
            give_up("in --preload, give loaded= to every page or to none, and so too used=");
        if (has_used && use.time < load.time)
            give_up("--preload has page %.40s used before it is loaded",
                    scenario->preloaded[i].name);
        load.is_last = !has_used || (has_loaded && use.time == load.time);
        moments[count++] = load;
        if (!load.is_last)
            moments[count++] = use;
    }
    return count;
}

static void make_steps(struct scenario *scenario)
{
    scenario->preload_step_count = choose_moments(scenario);
    scenario->preload_steps = allocate(scenario->preload_step_count, sizeof(struct preload_step));
    qsort(moments, scenario->preload_step_count, sizeof *moments, by_time);
    for (uint32_t i = 0; i < scenario->preload_step_count; i++) {
        const struct preloaded *page = &scenario->preloaded[moments[i].index];

        scenario->preload_steps[i] =
            (struct preload_step){page->page, page->is_dirty, moments[i].is_last};
    }
    free(moments);
}

/* Takes "P1/" off a name, and makes that process the builder's. */
static void take_process(struct builder *builder, struct text *name)
{
    const struct names *labels = &builder->trace->labels;

    for (uint32_t i = 0; i < labels->count; i++) {
        size_t length = strlen(labels->list[i]);

        if (text_starts_with(*name, labels->list[i]) && name->start[length] == '/') {
            name->start += length + 1;
            builder->process = i;
            return;
        }
    }
    if (labels->count > 1)
        give_up("'%s' names no process of the trace; write a page as in %s/%s",
                text_excerpt(*name).text, labels->list[0],
                builder->trace->page_names.count ? "A" : "7");
}

static void refer_to(struct builder *builder, const char *typed)
{
    struct trace *trace = builder->trace;
    struct text name = text_of(typed);
    uint64_t number = 0;

    take_process(builder, &name);
    if (trace->page_names.count && name_is_valid(name))
        number = names_add(&trace->page_names, name);
    else if (trace->page_names.count ||
             !text_to_number(name, text_starts_with(name, "0x") ? 16 : trace->base, &number))
        give_up("'%.40s' is no page: those of the trace are %s", typed,
                trace->page_names.count ? "names"
                : trace->base == 16     ? "hexadecimal numbers"
                                        : "decimal numbers");

    const char *limit = builder_add(builder, number, false);
    if (limit)
        give_up("%s", limit);
}

static void find_pages(struct scenario *scenario, struct builder *builder)
{
    struct trace *trace = builder->trace;
    uint32_t length = trace->length, referenced = trace->pages;

    for (uint32_t i = 0; i < scenario->preload_count; i++)
        refer_to(builder, scenario->preloaded[i].name);
    builder_finish(builder);
    trace->added_pages = trace->pages - referenced;
    trace->pages = referenced;
    trace->length = length;

    bool *is_listed = allocate(trace->span, sizeof *is_listed);
    for (uint32_t i = 0; i < scenario->preload_count; i++) {
        uint32_t page = reference_page(trace->references[length + i]);

        if (is_listed[page]) {
            free(is_listed);
            give_up("--preload names page %.40s twice", scenario->preloaded[i].name);
        }
        is_listed[page] = true;
        scenario->preloaded[i].page = page;
    }
    free(is_listed);
}

/* Rewrites each "(2, 5)" as "2/5", which is how the trace names page 5 of process 2. */
static void respell_pairs(char *list)
{
    char *to = list;
    bool is_inside = false;

    for (const char *from = list; *from; from++) {
        if (*from == '(' || *from == ')')
            is_inside = *from == '(';
        else if (!is_inside || *from != ' ')
            *to++ = is_inside && *from == ',' ? '/' : *from;
    }
    *to = '\0';
}

void preload_read(struct scenario *scenario, struct builder *builder, char *list)
{
    respell_pairs(list);
    scenario->preloaded = allocate(strlen(list) / 2 + 1, sizeof *scenario->preloaded);
    moments = allocate(strlen(list) + 2, sizeof *moments);
    for (char *item; (item = strsep(&list, ", "));)
        if (*item)
            read_item(scenario, item);
    if (!scenario->preload_count)
        give_up("--preload names no page; give a list such as 5,4,1");
    find_pages(scenario, builder);
    make_steps(scenario);
}
