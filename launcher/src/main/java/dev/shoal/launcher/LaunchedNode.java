package dev.shoal.launcher;

import dev.shoal.control.CandidateNode;

/** A cache node that {@link FleetLauncher} has started, and the process that runs it. */
public final class LaunchedNode {
  private final LocalNodeConfig config;
  private final ChildProcess process;
  private volatile boolean wanted = true;

  LaunchedNode(LocalNodeConfig config, ChildProcess process) {
    this.config = config;
    this.process = process;
  }

  public LocalNodeConfig config() {
    return config;
  }

  public ChildProcess process() {
    return process;
  }

  /** Whether the node is meant to be a member. This turns false when its drain begins. */
  public boolean isWanted() {
    return wanted;
  }

  void markUnwanted() {
    wanted = false;
  }

  CandidateNode candidate() {
    return config.candidate(wanted);
  }
}
