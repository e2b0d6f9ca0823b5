/*
 * Every point at which the core lets a layer have its say. The linker takes these functions from
 * kernel/bare, where most are empty, or from kernel/linux. On a first reading, pass over them.
 */
#pragma once

#include "kernel/cpu/idt.h"
#include "kernel/start/multiboot.h"
#include "kernel/start/options.h"
#include "mm/fault/fault.h"

struct call;
struct exec_request;
struct process;
struct thread;

/* The layer's own boot options. Whatever refuses says why in `error`. */
extern const struct option_set layer_options;
bool layer_check_settings(struct text *error);
void layer_apply_settings(void);

/* Memory is ready, and no process exists yet; or the last one has gone. */
bool layer_start(const struct boot_info *boot, struct text *error);
void layer_finish(void);

/* A process has just been made, with its thread. */
void layer_create(struct process *process);

/* The request has the command line's words. This adds the path of the program that they mean. */
void layer_find_first_program(struct exec_request *request);

/* Finds the program's file, and runs it by the steps of exec.h. Returns 0 or a negated errno. */
int layer_exec(struct exec_request *request);

/* The current process is about to end. If it has several threads, this returns in only one. */
void layer_exit(int wait_status);

/* Which process must end, when the current one's fault finds no memory. */
struct process *layer_choose_to_kill(void);

/* For the scheduler. The first returns when some thread that is ready may run. */
void layer_await_work(void);
bool layer_may_run(const struct thread *thread);
void layer_begin_turn(void);
void layer_end_turn(void);
void layer_wake(struct thread *sleeper);

/* The process has spent this long in user mode: in the timer's ticks, or else in CPU cycles. */
void layer_enter_kernel(uint64_t time, bool is_in_ticks);

/* A device other than the timer wants attention. */
void layer_interrupt(void);

/* Whether the program has a handler that will run for this mistake of its own. */
bool layer_catch(int signal, int code, vaddr_t address);

/* Before a program's page fault, which is put off if this says no. */
bool layer_may_fault(bool is_same_instruction);

/* Calls fault_handle(), with the layer's own work before and after. */
enum fault_result layer_handle_fault(const struct fault *fault, bool is_from_user);

/* A system call, which is NULL if there is none such, has put its result in the frame. */
void layer_end_call(struct trap_frame *frame, const struct registers *in, const struct call *call);

/*
 * On the way back to user mode: before the time slice is looked at, and after. The second returns
 * the most ticks for which the program may run, or 0 for no limit.
 */
void layer_end_trap(void);
uint32_t layer_leave_kernel(void);
