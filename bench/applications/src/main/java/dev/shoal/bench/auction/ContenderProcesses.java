package dev.shoal.bench.auction;

import dev.shoal.launcher.ChildProcess;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Adds up the CPU time of one contender's processes by role, such as "cache" or "proxy". */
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

  Map<String, CpuUsage> cpu() {
    checkRunning();
    Map<String, CpuUsage> byRole = new LinkedHashMap<>();
    processesByRole.forEach((role, processes) ->
        processes.forEach(
            one -> byRole.merge(role, CpuUsage.of(one.process().toHandle()), CpuUsage::plus)));
    return byRole;
  }
}
