/* Lab 8, one case at a time. */
void working_set_use(struct space *space, struct frame *frame)
{
    struct space *first = counted_by(frame);

    if (first == NULL || (first != space && working_set_of(first)->is_left_out)) {
        working_set_of(space)->used += 1;
        frame->window = window_of(space);
    }
}

void working_set_arrive(struct frame *frame, bool is_refault)
{
    struct space *space = frame->owner;

    frame->window = window_of(space);
    if (!is_refault || working_set_of(space)->evicted == 0) {
        working_set_of(space)->used += 1;
        return;
    }
    working_set_of(space)->evicted -= 1;
}

void working_set_leave(struct frame *frame, bool is_evicted)
{
    struct space *space = counted_by(frame);

    frame->window = 0;
    if (space == NULL)
        return;
    if (is_evicted)
        working_set_of(space)->evicted += 1;
    else
        working_set_of(space)->used -= 1;
}

void working_set_end_window(struct space *space)
{
    working_set_of(space)->used_before = working_set_of(space)->used;
    working_set_of(space)->used = 0;
    working_set_of(space)->evicted = 0;
    working_set_of(space)->window = 0;
}

uint32_t working_set_size(const struct space *space)
{
    if (working_set_of(space)->used > working_set_of(space)->used_before)
        return working_set_of(space)->used;
    return working_set_of(space)->used_before;
}

static bool window_is_over(const struct need *need, uint64_t cpu_time)
{
    uint64_t length = cpu_time - need->window_began_at;
    uint64_t quiet = cpu_time - need->last_fault_at;

    if (kind == LOAD_CONTROL_PFF)
        return length >= reload_time() / 4 && quiet >= reload_time() / 4;
    return length >= reload_time();
}

uint32_t need_of(const struct process *process)
{
    if (process->space == NULL)
        return 0;
    if (kind == LOAD_CONTROL_NONE)
        return 0;
    if (!process_wants_to_run(process) &&
        process->study->need.last_ran_at + reload_time() <= time_of_machine())
        return 0;
    return working_set_size(process->space);
}

static bool fits(const struct process *process, uint32_t needs, bool is_short)
{
    uint32_t frames = scope_frames();

    if (process->study->load.is_beyond_cut)
        return needs + frames / SPARE_PART <= frames;
    if (is_short)
        return needs <= frames;
    return true;
}

static void cut_line(void)
{
    bool is_short = memory_is_short();
    bool welcomes = has_room_for_newcomers();
    uint32_t needs = 0, runners = 0;
    struct process *process = next_in_line(&line);

    for (; process != NULL; process = next_in_line(&process->study->load.place)) {
        needs += need_of(process);
        if (runners > 0) {
            if (runners >= load_control_places() || !fits(process, needs, is_short))
                break;
            if (need_is_unknown(process) && !welcomes)
                break;
        }
        if (process_wants_to_run(process))
            runners += 1;
        set_beyond_cut(process, false);
    }
    for (; process != NULL; process = next_in_line(&process->study->load.place))
        set_beyond_cut(process, true);
}

static struct process *longest_suspended(void)
{
    uint64_t earliest = UINT64_MAX;

    for_each_in_line(process)
        if (process->study->load.is_suspended && process->study->load.suspended_at < earliest)
            earliest = process->study->load.suspended_at;
    for_each_in_line(process)
        if (process->study->load.is_suspended && process->study->load.suspended_at == earliest)
            return process;
    return NULL;
}

static uint64_t time_of_call(const struct process *waiter)
{
    uint64_t due = waiter->study->load.suspended_at;
    uint64_t latest = due + reload_time() * RELOADS_AT_MOST;

    if (last_call_at > due)
        due = last_call_at;
    due += reload_time() * RELOADS_IN_A_ROUND / suspended_count;
    return due > latest ? latest : due;
}

static uint64_t call_next_in_turn(void)
{
    if (suspended_count == 0)
        return 0;
    if (next_in_line(&line)->study->load.is_owed_turn && process_wants_to_run(next_in_line(&line)))
        return 0;

    struct process *waiter = longest_suspended();
    uint64_t due = time_of_call(waiter);
    if (due > time_of_machine())
        return due;
    last_call_at = time_of_machine();
    waiter->study->load.is_owed_turn = true;
    list_remove(&waiter->study->load.place);
    list_add_before(line.next, &waiter->study->load.place);
    cut_line();
    return 0;
}
