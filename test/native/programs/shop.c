/* shop BUG [HANDLER FLAG...]: has a bug, under Crashpad's handler if one is given. */
#define _GNU_SOURCE
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static struct __attribute__((packed)) {
  uint64_t siginfo, context;
  int32_t thread;
} exception;
static char *handler[32];
static char *volatile nowhere;
static volatile size_t length = 300;
static char source[300];

#ifdef SECOND_BUILD
/* Moves all that follows. */
void newer_feature(void) { __asm__ volatile(".fill 5000, 1, 0"); }
#endif

static void on_crash(int signal, siginfo_t *info, void *context) {
  exception.siginfo = (uintptr_t)info;
  exception.context = (uintptr_t)context;
  exception.thread = gettid();
  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  pid_t child = fork();
  if (child == 0) {
    execv(handler[0], handler);
    _exit(127);
  }
  waitpid(child, NULL, 0);
  _exit(128 + signal);
}

void apply_discount(void) { *nowhere = 1; }
void check_stock(void) { abort(); }
void check_address(void) { abort(); }
void copy_name(void) { memcpy(nowhere, source, length); }
void copy_photo(void) { memcpy(nowhere, source, length); }

void checkout(const char *bug) {
  if (!strcmp(bug, "discount")) apply_discount();
  if (!strcmp(bug, "stock")) check_stock();
  if (!strcmp(bug, "address")) check_address();
  if (!strcmp(bug, "name")) copy_name();
  if (!strcmp(bug, "photo")) copy_photo();
}

int main(int count, char **words) {
  static char flag[64];
  if (count > 2) {
    memcpy(handler, words + 2, (count - 2) * sizeof *words);
    sprintf(flag, "--trace-parent-with-exception=%p", (void *)&exception);
    handler[count - 2] = flag;
    struct sigaction action = {.sa_sigaction = on_crash, .sa_flags = SA_SIGINFO};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGABRT, &action, NULL);
  }
  checkout(words[1]);
  return 0;
}
