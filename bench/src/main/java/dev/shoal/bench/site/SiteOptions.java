package dev.shoal.bench.site;

import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that describe a site and its traffic. Each command has its own default size. */
final class SiteOptions {
  private static final double MAX_SKEW = 10;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(names = "--members", paramLabel = "M", description = "Each is one object and one page.")
  private int members;

  @Option(names = "--requests", paramLabel = "R", description = "How many requests to make.")
  private long requests;

  @Option(names = "--seed", paramLabel = "S", description = "Chooses the site and its traffic.")
  private long seed = 1;

  @Option(
      names = "--outside",
      paramLabel = "SHARE",
      description = "The share of friends who are drawn from everyone.")
  private double outsideShare = 0.1;

  @Option(names = "--skew", paramLabel = "ZIPF", description = "The exponent of popularity.")
  private double skew = 0.8;

  @Option(
      names = "--drift",
      paramLabel = "SHARE",
      description = "The share of members who change community, such as 0.2.")
  private double movingShare;

  @Option(
      names = "--drift-at",
      paramLabel = "SHARE",
      description = "The share of the requests that come before the drift.")
  private double driftAt = 0.5;

  SiteOptions(int defaultMembers, long defaultRequests) {
    members = defaultMembers;
    requests = defaultRequests;
  }

  long requests() {
    return requests;
  }

  /** Checks the options, and makes the site that they describe. */
  SiteModel site() {
    require(
        members >= 1 && members <= SiteModel.MAX_MEMBERS,
        "--members must be from 1 to " + SiteModel.MAX_MEMBERS);
    require(requests >= 1, "--requests must be at least 1");
    require(skew >= 0 && skew <= MAX_SKEW, "--skew must be from 0 to " + (int) MAX_SKEW);
    requireShare("--outside", outsideShare);
    requireShare("--drift", movingShare);
    requireShare("--drift-at", driftAt);
    return new SiteModel(members, seed, outsideShare, movingShare);
  }

  /** The site's traffic from its first request. */
  SiteTraffic traffic(SiteModel site) {
    long beforeDrift = movingShare == 0 ? Long.MAX_VALUE : (long) (requests * driftAt);
    return new SiteTraffic(site, seed, skew, beforeDrift);
  }

  /** Refuses the command line with the message, unless the condition holds. */
  void require(boolean condition, String message) {
    if (!condition) {
      throw new ParameterException(command.commandLine(), message);
    }
  }

  private void requireShare(String option, double share) {
    require(share >= 0 && share <= 1, option + " must be a share from 0 to 1, such as 0.2");
  }
}
