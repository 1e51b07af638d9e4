package dev.shoal.bench.upgrade;

import dev.shoal.bench.upgrade.application.CheckedApplication;
import dev.shoal.bench.upgrade.application.TrafficCounts;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ChildProcesses;
import dev.shoal.launcher.JavaCommand;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;

/** A {@link CheckedApplication} in a JVM of its own, with the Java client of one build. */
final class ApplicationProcess {
  private final BuildUnderTest build;
  private final ChildProcess process;

  ApplicationProcess(ChildProcesses children, BuildUnderTest build, boolean snapshotMode) {
    this.build = build;
    Path sourceOfTruth = children.scratch().resolve("source-of-truth");
    JavaCommand command =
        JavaCommand.ofClass(CheckedApplication.class, List.of(ownClasses(), build.clientJar()))
            .plusJvmFlags(BuildUnderTest.JVM_FLAGS)
            .plusJvmFlags(List.of("-Xmx256m", "-XX:+UseSerialGC"))
            .plusArguments(List.of(sourceOfTruth.toString(), Boolean.toString(snapshotMode)));
    process = children.startPiped(build.label() + "-client", command.toList());
  }

  BuildUnderTest build() {
    return build;
  }

  void connect(int port) {
    process.ask("connect " + port);
  }

  void disconnect(int port) {
    process.ask("disconnect " + port);
  }

  TrafficCounts counts(int port) {
    return TrafficCounts.parse(process.ask("counts " + port));
  }

  long warnings() {
    return Long.parseLong(process.ask("warnings"));
  }

  void bypassCache() {
    process.ask("bypass-cache");
  }

  private static Path ownClasses() {
    try {
      return Path.of(
          CheckedApplication.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
