/* Reads the pages that are in the frames at the start, and their bits. */
#include "tools/sim/cli/preload.h"

#include <ctype.h>

/* Reads "R=0" or "M=1". */
static bool read_bit(const char *text, struct preloaded *page)
{
    int letter = toupper((unsigned char)text[0]);

    if ((letter != 'R' && letter != 'M') ||
        (strcmp(text + 1, "=0") != 0 && strcmp(text + 1, "=1") != 0))
        return false;
    if (letter == 'M') {
        page->is_dirty = text[2] == '1';
    } else {
        page->gives_reference_bit = true;
        page->is_referenced = text[2] == '1';
    }
    return true;
}

/* Adds the page of "12:R=0:M=1". */
static void read_item(struct scenario *scenario, char *item)
{
    struct preloaded *page = &scenario->preloaded[scenario->preload_count];

    if (scenario->preload_count && read_bit(item, page - 1)) /* as in "12:R=0,M=1" */
        return;
    scenario->preload_count++;
    page->name = strsep(&item, ":");
    for (char *bit; (bit = strsep(&item, ":"));)
        if (!read_bit(bit, page))
            give_up("bad bit '%.40s' in --preload; give R=0, R=1, M=0 or M=1, as in 12:R=0:M=1",
                    bit);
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
    for (char *item; (item = strsep(&list, ", "));)
        if (*item)
            read_item(scenario, item);
    if (!scenario->preload_count)
        give_up("--preload names no page; give a list such as 5,4,1");
    find_pages(scenario, builder);
}
