// Usage: peak-memory REPORT PROGRAM [ARGUMENT...]
// Runs a program and writes its peak resident memory, in KiB, to the file REPORT.
//
// Linux carries a process's peak over fork and exec, so a solver started by MiniZinc or by Python
// reports at least its parent's size. Started from this small process, it reports its own.
// GNU time would do, except that it dies of the SIGTERM which MiniZinc sends at the time limit.

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <fstream>
#include <string>

namespace {

constexpr int kCannotRun = 127;
constexpr int kSignalBase = 128;

bool write_report(const char* path, long kibibytes) {
  std::ofstream report(path);
  report << kibibytes;
  return report.flush().good();
}

// A solver that is slow to stop is killed with its whole group, so its peak is saved beforehand.
void report_peak_so_far(const char* path, pid_t child) {
  std::ifstream status("/proc/" + std::to_string(child) + "/status");
  for (std::string word; status >> word;) {
    long kibibytes = 0;
    if (word == "VmHWM:" && status >> kibibytes) {
      write_report(path, kibibytes);
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) {
    return kCannotRun;
  }
  // Signals come to the whole process group, so the child gets its own copy.
  sigset_t awaited;
  sigset_t inherited;
  sigemptyset(&awaited);
  sigaddset(&awaited, SIGCHLD);
  sigaddset(&awaited, SIGINT);
  sigaddset(&awaited, SIGTERM);
  sigprocmask(SIG_BLOCK, &awaited, &inherited);

  const pid_t child = fork();
  if (child == 0) {
    sigprocmask(SIG_SETMASK, &inherited, nullptr);
    execvp(argv[2], &argv[2]);
    std::perror(argv[2]);
    _exit(kCannotRun);
  }
  for (int received = 0; child > 0 && sigwait(&awaited, &received) == 0 && received != SIGCHLD;) {
    report_peak_so_far(argv[1], child);
  }
  int status = 0;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) < 0 ||
      !write_report(argv[1], usage.ru_maxrss)) {
    std::perror("peak-memory");
    return kCannotRun;
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : kSignalBase + WTERMSIG(status);
}
