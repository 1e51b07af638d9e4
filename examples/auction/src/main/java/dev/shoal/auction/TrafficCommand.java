package dev.shoal.auction;

import dev.shoal.auction.traffic.RequestPacer;
import dev.shoal.auction.traffic.RequestStatistics;
import dev.shoal.auction.traffic.TrafficGenerator;
import dev.shoal.auction.traffic.TrafficMix;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Sends visitors to the site, and reports on their requests, also when told to stop early. */
@Command(
    name = "traffic",
    sortOptions = false,
    description = "Sends visitors to the site. Exits with 1 if any request failed.")
final class TrafficCommand implements Callable<Integer> {
  private static final int MAX_CONNECTIONS = 1024;

  @Spec CommandSpec spec;

  @Option(names = "--url", paramLabel = "URL", required = true, description = "The site.")
  URI url;

  @Option(
      names = "--mix",
      paramLabel = "NAME",
      defaultValue = "categories",
      description = "categories (the default), regions or bidding.")
  TrafficMix mix;

  @Option(names = "--seconds", paramLabel = "S", description = "How long (default: 60).")
  int seconds = 60;

  @Option(
      names = "--rate",
      paramLabel = "PER_SECOND",
      description = "Requests a second (default: as many as the site answers).")
  double rate;

  @Option(names = "--connections", paramLabel = "N", description = "Visitors at once (default: 8).")
  int connections = 8;

  @Option(
      names = "--breadth",
      paramLabel = "N",
      description = "How many categories or regions are browsed (default: 4).")
  int breadth = 4;

  @Option(names = "--json", description = "Reports in JSON.")
  boolean json;

  @Override
  public Integer call() {
    require(
        url.getHost() != null && String.valueOf(url.getScheme()).matches("https?"),
        "--url must be like http://localhost:8080");
    require(seconds > 0, "--seconds must be 1 or more");
    require(rate >= 0, "--rate cannot be negative");
    require(
        connections > 0 && connections <= MAX_CONNECTIONS,
        "--connections must be from 1 to " + MAX_CONNECTIONS);
    require(
        breadth > 0 && breadth <= mix.maxBreadth(),
        "--breadth must be from 1 to " + mix.maxBreadth());

    RequestPacer pacer = new RequestPacer(Duration.ofSeconds(seconds), rate);
    CompletableFuture<Boolean> reported = new CompletableFuture<>();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stopEarly(pacer, reported)));
    try {
      return report(
          new TrafficGenerator(url, mix, breadth, connections).run(pacer), pacer.elapsed());
    } finally {
      reported.complete(true);
    }
  }

  private int report(RequestStatistics statistics, Duration elapsed) {
    spec.commandLine().getOut().println(statistics.report(elapsed, json));
    if (statistics.failures() == 0) {
      return ExitCode.OK;
    }
    spec.commandLine().getErr().println("The first failure: " + statistics.firstFailure());
    return ExitCode.SOFTWARE;
  }

  private static void stopEarly(RequestPacer pacer, CompletableFuture<Boolean> reported) {
    pacer.stop();
    reported.join();
  }

  private void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), otherwise);
    }
  }
}
