package dev.shoal.sidecar.upstream;

import com.google.common.net.HostAndPort;
import dev.shoal.fleet.v1.Member;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.routing.OwnZone;
import dev.shoal.sidecar.routing.RequestRouter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntPredicate;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Chooses among the upstreams of one listener, and ejects those that fail for a while (outlier
 * detection). At most half of them are ejected at a time: if all fail together the fault probably
 * lies elsewhere, and the rest could not carry the load.
 */
public final class UpstreamSelector {
  /** The requests that one upstream may have in flight. */
  public static final int MAX_IN_FLIGHT = 1024;

  /**
   * With this many of its requests in flight, an upstream in the sidecar's own zone is overloaded.
   * The limit is absolute, because a sidecar that keeps to its zone has nothing to compare with. It
   * is above the 200 threads of a default Tomcat, so requests are queueing by then.
   */
  static final int MAX_IN_FLIGHT_IN_ZONE = 256;

  /**
   * Limits the routine checks in one round, so that in a large fleet every sidecar does not check
   * every member each second.
   */
  private static final int CHECKS_PER_ROUND = 4;

  /** A snapshot of an upstream, for the admin pages and metrics. */
  public record UpstreamStatus(String name, HostAndPort address, int inFlight, boolean ejected) {}

  private final String ownName;
  private final @Nullable Upstream application;
  private final LongSupplier nanoClock;
  private final RetryBudget retries = new RetryBudget();
  private List<Upstream> upstreams = List.of();
  private List<Member> members = List.of();
  private OwnZone zone = OwnZone.NONE;
  private String healthCheckPath = "";
  private long rounds = ThreadLocalRandom.current().nextInt(1 << 16);
  private boolean usesChecks;
  private RequestRouter router = RequestRouter.ofRequests(List.of(), PlanTable.NONE);

  /**
   * Until {@link #update} names members, everything goes to the application.
   *
   * @param ownName the member in this pod, or empty
   * @param application the application in this pod, if there is one
   */
  public UpstreamSelector(
      String ownName, @Nullable HostAndPort application, LongSupplier nanoClock) {
    this.ownName = ownName;
    this.application =
        application == null
            ? null
            : new Upstream(ownName.isEmpty() ? "application" : ownName, application, false);
    this.nanoClock = nanoClock;
    update(FleetRoutingState.UNKNOWN);
  }

  public void update(FleetRoutingState fleet) {
    update(fleet, ownName);
  }

  /**
   * Follows a state in which this pod may have another name than its own. An attached pod appears
   * under the name of its seat in the plan.
   */
  public synchronized void update(FleetRoutingState fleet, String nameInState) {
    members = fleet.active().stream().filter(member -> !member.getHttpAddress().isEmpty()).toList();
    upstreams =
        members.isEmpty() && application != null
            ? List.of(application)
            : members.stream().map(member -> upstreamOf(member, nameInState)).toList();
    List<String> names =
        members.isEmpty()
            ? upstreams.stream().map(Upstream::name).toList()
            : members.stream().map(Member::getName).toList();
    zone = OwnZone.of(members, fleet.preferredZone());
    router = router.following(names, fleet.plan(), zone);
    healthCheckPath = fleet.view().getHttpRules().getHealthCheckPath();
    updateUsesChecks();
  }

  /**
   * Begins an attempt, to be ended by {@link #release}. Returns null if no upstream can take it.
   */
  public synchronized @Nullable Upstream acquire(long requestType, List<Upstream> tried) {
    long nowNanos = nanoClock.getAsLong();
    IntPredicate open =
        i -> upstreams.get(i).inFlight() < MAX_IN_FLIGHT && !tried.contains(upstreams.get(i));
    int chosen =
        router.route(
            requestType,
            i ->
                open.test(i)
                    && !isAvoided(upstreams.get(i), nowNanos)
                    && !(zone.contains(i) && upstreams.get(i).inFlight() >= MAX_IN_FLIGHT_IN_ZONE)
                    && (members.isEmpty()
                        || FleetRoutingState.accepts(members.get(i), requestType)));
    if (chosen == RequestRouter.NOBODY) {
      chosen = router.route(requestType, open);
    }
    if (chosen == RequestRouter.NOBODY) {
      return null;
    }
    if (tried.isEmpty()) {
      retries.countRequest();
    }
    Upstream upstream = upstreams.get(chosen);
    upstream.started();
    return upstream;
  }

  /**
   * Begins a request's last attempt. It goes to this pod's own application if that is ready and
   * untried, as the list of members is out of date while fleet control is down.
   */
  public synchronized @Nullable Upstream acquireLast(long requestType, List<Upstream> tried) {
    if (application == null
        || tried.contains(application)
        || !upstreams.contains(application)
        || application.inFlight() >= MAX_IN_FLIGHT) {
      return acquire(requestType, tried);
    }
    application.started();
    return application;
  }

  public synchronized void release(Upstream upstream) {
    upstream.finished();
  }

  public synchronized void record(Upstream upstream, AttemptOutcome outcome) {
    long nowNanos = nanoClock.getAsLong();
    if (upstream.record(outcome, nowNanos)
        && upstreams.stream().filter(other -> other.isEjected(nowNanos)).count()
            < upstreams.size() / 2) {
      upstream.eject(nowNanos);
    }
  }

  /** Returns the path to check, or an empty string if health checks are off. */
  public synchronized String healthCheckPath() {
    return healthCheckPath;
  }

  /**
   * Returns the upstreams to check in this round: the next few in rotation, and those that failed
   * their last check. The caller must call {@link #recordCheck} for each.
   */
  public synchronized List<Upstream> dueForCheck() {
    long first = CHECKS_PER_ROUND * rounds++;
    List<Upstream> due = new ArrayList<>();
    for (int i = 0; i < upstreams.size() && !healthCheckPath.isEmpty(); i++) {
      Upstream upstream = upstreams.get(i);
      boolean scheduled = Math.floorMod(i - first, upstreams.size()) < CHECKS_PER_ROUND;
      if ((scheduled || upstream.failedLastCheck()) && upstream.beginCheck()) {
        due.add(upstream);
      }
    }
    return due;
  }

  public synchronized void recordCheck(Upstream upstream, boolean passed) {
    upstream.endCheck(passed);
    updateUsesChecks();
  }

  /**
   * Takes one retry from the budget, for a request that an application may already have worked on.
   * Returns false if the budget is spent.
   */
  public synchronized boolean tryRetry() {
    return retries.trySpend();
  }

  /** Every upstream, in the order in which a request type prefers them. */
  public synchronized List<UpstreamStatus> preference(long requestType) {
    long nowNanos = nanoClock.getAsLong();
    return Arrays.stream(router.preference(requestType))
        .mapToObj(upstreams::get)
        .map(one ->
            new UpstreamStatus(one.name(), one.address(), one.inFlight(), isAvoided(one, nowNanos)))
        .toList();
  }

  /** Health checks are ignored while more than half of the upstreams fail them. */
  private void updateUsesChecks() {
    long unhealthy = upstreams.stream().filter(Upstream::isUnhealthy).count();
    usesChecks = !healthCheckPath.isEmpty() && unhealthy <= upstreams.size() / 2;
  }

  private boolean isAvoided(Upstream upstream, long nowNanos) {
    return upstream.isEjected(nowNanos) || (usesChecks && upstream.isUnhealthy());
  }

  private Upstream upstreamOf(Member member, String nameInState) {
    if (application != null && member.getName().equals(nameInState)) {
      return application;
    }
    HostAndPort address = HostAndPort.fromString(member.getHttpAddress()).withDefaultPort(80);
    return upstreams.stream()
        .filter(known -> known.name().equals(member.getName()) && known.address().equals(address))
        .findAny()
        .orElseGet(() -> new Upstream(member.getName(), address, true));
  }
}
