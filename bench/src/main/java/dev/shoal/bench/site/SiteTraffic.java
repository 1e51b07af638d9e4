package dev.shoal.bench.site;

import java.io.IOException;
import java.io.Writer;
import java.util.SplittableRandom;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.RejectionInversionZipfSampler;

/**
 * The requests to a {@link SiteModel}, in order. Members are asked for by Zipf's law, in an order
 * that has nothing to do with their numbers or communities, and one request in 100 edits a profile.
 * The same seed gives the same requests.
 */
public final class SiteTraffic {
  /** The name of the cache that holds members, which begins each key. */
  static final String CACHE = "m";

  private static final double EDIT_SHARE = 0.01;

  /**
   * One request, which either shows a member's page or edits that member.
   *
   * @param drifted whether it comes after the drift
   */
  public record Visit(int member, boolean edits, boolean drifted) {
    public String path() {
      return (edits ? "/edit/" : "/profile/") + member;
    }
  }

  private final SiteModel site;
  private final long requestsBeforeDrift;
  private final SplittableRandom random;
  private final SeededPermutation byPopularity;
  private final DiscreteSampler ranks;
  private long made;

  /**
   * @param skew the exponent of Zipf's law, where 0 makes all members equally popular
   */
  public SiteTraffic(SiteModel site, long seed, double skew, long requestsBeforeDrift) {
    this.site = site;
    this.requestsBeforeDrift = requestsBeforeDrift;
    // The split keeps these numbers apart from those that the model draws from the same seed.
    random = new SplittableRandom(seed).split();
    byPopularity = new SeededPermutation(site.members(), random.nextLong());
    ranks = RejectionInversionZipfSampler.of(random::nextLong, site.members(), skew);
  }

  public synchronized Visit next() {
    int member = byPopularity.apply(ranks.sample() - 1);
    return new Visit(member, random.nextDouble() < EDIT_SHARE, made++ >= requestsBeforeDrift);
  }

  /** Writes the next requests as a trace in JSON Lines. Nothing in them needs escaping. */
  void writeTrace(long requests, Writer out) throws IOException {
    StringBuilder line = new StringBuilder();
    for (long i = 0; i < requests; i++) {
      Visit visit = next();
      line.setLength(0);
      line.append("{\"request\":\"").append(visit.path()).append("\",\"reads\":[");
      if (visit.edits()) {
        appendKeys(line.append("],\"writes\":["), visit.member());
      } else {
        appendKeys(line, site.page(visit.member(), visit.drifted()));
        line.append("],\"writes\":[");
      }
      out.append(line.append("]}\n"));
    }
  }

  private static void appendKeys(StringBuilder line, int... members) {
    for (int i = 0; i < members.length; i++) {
      line.append(i == 0 ? "" : ",").append("\"" + CACHE + ":").append(members[i]).append('"');
    }
  }
}
