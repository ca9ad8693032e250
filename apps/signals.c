#include "signals.h"

#include <balcut/balcut.h>
#include <signal.h>
#include <stddef.h>

static void mask_signals(int how)
{
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGUSR1);
  sigaddset(&signals, SIGTERM);
  (void)sigprocmask(how, &signals, NULL);
}

void signals_hold(void)
{
  mask_signals(SIG_BLOCK);
}

static void on_signal(int number)
{
  (void)number;
  balcut_request_stop();
}

void signals_release(bool as_requests)
{
  struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  if (as_requests) {
    (void)sigaction(SIGUSR1, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
  }
  mask_signals(SIG_UNBLOCK);
}
