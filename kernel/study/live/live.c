/* Draws the view in the top rows of the screen, and leaves the rest to the console. */
#include "kernel/study/live/live.h"

#include "kernel/dev/serial.h"
#include "kernel/study/live/badges.h"
#include "kernel/study/live/cells.h"
#include "kernel/study/show.h"
#include "kernel/study/timekeeping.h"
#include "mm/counters.h"
#include "mm/replace/scope.h"
#include "mm/store/swap.h"

enum {
    TITLE_ROW,
    COUNTERS_ROW,
    STATE_ROW,
    PROCESSES_ROW,
    GRID_ROW,
    GRID_ROWS = MAX_CELLS / SCREEN_COLUMNS,
    LEGEND_ROW = GRID_ROW + GRID_ROWS,
    VIEW_ROWS,

    SWAP_BAR_WIDTH = 10,
    FULL_BLOCK = 0xdb, /* in the screen's font */
    LIGHT_SHADE = 0xb0,
    UPPER_HALF = 0xdf,
    MIDDLE_DOT = 0xfa,
};

static const struct mark {
    char character;
    unsigned lifetime; /* in faults */
} marks[] = {
    [CELL_HIT] = {'+', 1},
    [CELL_FILLED] = {'*', 2},
    [CELL_REPLACED] = {'X', 4},
};

static uint32_t rate;

static struct shown {
    uint64_t faults;
    uint32_t frames, in_use;
} shown;

/* The kernel cannot tell whether anyone sees its screen, so it tells the serial port's reader. */
static void say_where_to_look(void)
{
    static const char hint[] =
        "The live view is on the machine's screen, and not in this terminal. If no\r\n"
        "window shows the screen, press Ctrl-A and then X, and run: make qemu-screen\r\n";

    for (const char *letter = hint; *letter; letter++)
        serial_write(*letter);
}

void live_set_rate(uint32_t new_rate)
{
    if (new_rate && new_rate != rate)
        say_where_to_look();
    if (!rate != !new_rate)
        screen_reset(new_rate ? VIEW_ROWS : 0);
    rate = new_rate;
    shown.frames = 0; /* so that all is drawn again */
}

bool live_is_on(void)
{
    return rate != 0;
}

/* Draws from `column` to the end of the row. */
static void draw_text(unsigned row, unsigned column, const char *text, enum colour foreground,
                      enum colour background)
{
    for (; column < SCREEN_COLUMNS; column++)
        canvas_draw(row, column, *text ? *text++ : ' ', foreground, background);
}

static void draw_title(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));

    text_add(&text, " Faultline live: %s, %u of %u frames in use, %u faults a second",
             scope_in_force()->settings.policy_text, shown.in_use, shown.frames, rate);
    draw_text(TITLE_ROW, 0, line, BLACK, GREY);
}

static void draw_counters(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));
    const uint64_t *of = total_counters.of;

    text_add(&text, " faults %llu  evictions %llu  writebacks %llu  swap ", of[COUNT_FAULTS],
             of[COUNT_EVICTIONS], of[COUNT_WRITEBACKS]);
    for (uint32_t i = 0; i < SWAP_BAR_WIDTH; i++)
        text_add(&text, "%c",
                 i * swap_size() < swap_used() * SWAP_BAR_WIDTH ? FULL_BLOCK : LIGHT_SHADE);
    text_add(&text, " %u/%u", swap_used(), swap_size());
    draw_text(COUNTERS_ROW, 0, line, WHITE, BLACK);
}

static void draw_state(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));
    struct policy_value values[POLICY_MAX_VALUES];
    unsigned count = scope_describe(values);

    for (unsigned i = 0; i < count; i++) {
        if (!values[i].is_counter) {
            text_add(&text, text.length ? "  " : " ");
            show_value(&text, &values[i]);
        }
    }
    draw_text(STATE_ROW, 0, line, YELLOW, BLACK);
}

static void draw_processes(void)
{
    unsigned column = 1;

    draw_text(PROCESSES_ROW, 0, "", GREY, BLACK);
    for_each_process(process) {
        char label[SCREEN_COLUMNS];
        struct text text = text_in(label, sizeof(label));

        if (!process->space || column >= SCREEN_COLUMNS)
            continue;

        struct badge badge = badge_of(process->space);
        text_add(&text, " %c %s ", badge.letter, process->name);
        if (show_hold_up(process))
            text_add(&text, "(%s) ", show_hold_up(process));
        draw_text(PROCESSES_ROW, column, label, BLACK, badge.colour);
        draw_text(PROCESSES_ROW, column + text.length, "", GREY, BLACK);
        column += text.length + 1;
    }
}

/* Cells wider than one character end in a gap, and the widest have a gap above and below too. */
static void draw_cell(const struct cell *cell, unsigned row, unsigned column, unsigned width,
                      unsigned height)
{
    const struct mark *mark = &marks[cell->event];
    bool is_marked = cell->age < mark->lifetime;
    bool is_hit = cell->frame && is_marked && cell->event == CELL_HIT;
    enum colour foreground = WHITE, background = BLACK;
    char character = (char)MIDDLE_DOT;

    if (cell->frame) {
        struct badge badge = badge_of(cell->frame->owner);

        character = is_marked ? mark->character : badge.letter;
        background = is_marked && !is_hit ? GREY : badge.colour;
        foreground = is_hit ? WHITE : BLACK;
    }
    for (unsigned i = 0; i < MAX(width - 1, 1); i++) {
        canvas_draw(row, column + i, ' ', foreground, background);
        if (height > 1)
            canvas_draw(row + 1, column + i, (char)UPPER_HALF, background, BLACK);
    }
    canvas_draw(row, column + (width - 1) / 2, character, foreground, is_hit ? BLACK : background);
}

static void draw_grid(void)
{
    uint32_t count = MIN(shown.frames, MAX_CELLS);
    const struct cell *cells = cells_update(count);
    unsigned height = count <= MAX_CELLS / 8 ? 2 : 1;
    unsigned width = count <= MAX_CELLS / 4 ? 4 : count <= MAX_CELLS / 2 ? 2 : 1;
    unsigned per_row = SCREEN_COLUMNS / width;

    for (uint32_t i = 0; i < count; i++)
        draw_cell(&cells[i], GRID_ROW + i / per_row * height, i % per_row * width, width, height);
}

static void start_afresh(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));

    badges_init();
    cells_reset();
    for (unsigned row = GRID_ROW; row < LEGEND_ROW; row++)
        draw_text(row, 0, "", GREY, BLACK);
    text_add(&text, " + hit   * brought in   X evicted for a new page   %c free", MIDDLE_DOT);
    if (scope_frames() > MAX_CELLS)
        text_add(&text, "   (first %u)", MAX_CELLS);
    draw_text(LEGEND_ROW, 0, line, BLACK, GREY);
}

void live_update(void)
{
    struct shown now = {total_counters.of[COUNT_FAULTS], scope_frames(),
                        frame_count(FRAME_PAGEABLE)};
    bool has_faulted = now.faults != shown.faults;

    if (!has_faulted && now.frames == shown.frames && now.in_use == shown.in_use)
        return;
    if (now.frames != shown.frames)
        start_afresh();
    shown = now;
    badges_update();
    draw_title();
    draw_counters();
    draw_state();
    draw_processes();
    draw_grid();
    if (has_faulted)
        time_pause(MICROSECONDS_PER_SECOND / rate);
}
