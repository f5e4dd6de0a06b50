/* Stands in for a program with BCD: for each word that it reads, a thread reports and waits. */
#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

static char *volatile nowhere;

void bcd_emit(const char *message) {
  volatile const char *bcd_MAGICAL_UNICORNS_message = message;
  char line[32];
  write(1, line, sprintf(line, "%d\n", gettid()));
  while (bcd_MAGICAL_UNICORNS_message) pause();
}

void on_crash(int signal) { bcd_emit("Crashed"); }
void save_order(void) { bcd_emit("Order 1041 has no \"total\""); }
void load_order(void) { bcd_emit("Order 77 has no \"total\""); }
void print_label(void) { *nowhere = 1; }

void *serve(void *word) {
  if (!strcmp(word, "save")) save_order();
  if (!strcmp(word, "load")) load_order();
  if (!strcmp(word, "crash")) print_label();
  return NULL;
}

int main(void) {
  char word[16];
  pthread_t thread;
  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  signal(SIGSEGV, on_crash);
  while (scanf("%15s", word) == 1) pthread_create(&thread, NULL, serve, strdup(word));
  return 0;
}
