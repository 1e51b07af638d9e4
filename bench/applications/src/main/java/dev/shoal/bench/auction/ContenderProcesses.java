package dev.shoal.bench.auction;

import dev.shoal.bench.testbed.CpuUsage;
import dev.shoal.launcher.ChildProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One contender's processes. It adds up their CPU time by role, such as "cache" or "sidecars", and
 * pauses them while another contender is measured.
 */
final class ContenderProcesses {
  private final Map<String, List<ChildProcess>> processesByRole = new LinkedHashMap<>();

  ChildProcess add(String role, ChildProcess process) {
    processesByRole.computeIfAbsent(role, _ -> new ArrayList<>()).add(process);
    return process;
  }

  /** Throws if any process has ended, since the figures would then mean nothing. */
  void checkRunning() {
    processesByRole.values().forEach(processes -> processes.forEach(ChildProcess::checkAlive));
  }

  void pause() throws IOException, InterruptedException {
    signal("STOP");
  }

  void resume() throws IOException, InterruptedException {
    signal("CONT");
  }

  Map<String, CpuUsage> cpu() {
    checkRunning();
    Map<String, CpuUsage> byRole = new LinkedHashMap<>();
    processesByRole.forEach((role, processes) ->
        processes.forEach(
            one -> byRole.merge(role, CpuUsage.of(one.process().toHandle()), CpuUsage::plus)));
    return byRole;
  }

  private void signal(String name) throws IOException, InterruptedException {
    checkRunning();
    StringBuilder command = new StringBuilder("kill -" + name);
    processesByRole.values().stream()
        .flatMap(List::stream)
        .forEach(process -> command.append(' ').append(process.pid()));
    if (new ProcessBuilder("/bin/sh", "-c", command.toString()).start().waitFor() != 0) {
      throw new IOException("'" + command + "' failed");
    }
  }
}
