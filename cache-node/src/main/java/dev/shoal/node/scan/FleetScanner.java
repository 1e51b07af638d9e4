package dev.shoal.node.scan;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.cache.v1.ScannedKey;
import dev.shoal.fleet.v1.ListingRequest;
import dev.shoal.fleet.v1.ListingResponse;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.frontend.api.KeyScanner;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Serves the pages of a scan. Homes know keys only by their hashes, so the keys must come from the
 * holders, between which copies move all the time. A page still has every key of its range that
 * exists throughout, for three reasons:
 *
 * <ol>
 *   <li>Every member starts to watch its store before any starts to walk it. There is therefore one
 *       instant at which all are watching, and each reports all that it held then ({@code
 *       KeyWalk}).
 *   <li>A copy that moves is installed on its new holder before the old one lets go. An overwrite,
 *       or an eviction during an adoption, does leave a gap. So each member first waits for the
 *       copies that are on their way into its store.
 *   <li>The page fails unless every member answers, and none has seen a member come or go.
 * </ol>
 *
 * <p>Attached nodes are asked as members are, since a key's only copy may be on one of them.
 *
 * <p>Nothing is kept between pages, so a scan may go on at any node, or be abandoned.
 */
public final class FleetScanner implements KeyScanner, AutoCloseable {
  private static final int MAX_CONCURRENT_PAGES = 16;
  private static final int MAX_PAGE_KEY_BYTES = 2 << 20;

  /** A page is tried again for this long, which is enough for a view to reach every member. */
  private static final Duration RETRY_TIMEOUT = Duration.ofSeconds(3);

  private static final Executor AFTER_PAUSE =
      CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS);

  private final Semaphore permits = new Semaphore(MAX_CONCURRENT_PAGES);
  private final Supplier<View> view;
  private final MutualTls tls;
  private final Duration retryTimeout;
  private final Map<Integer, ManagedChannel> channelsByMember = new HashMap<>();

  public FleetScanner(Supplier<View> view, MutualTls tls) {
    this(view, tls, RETRY_TIMEOUT);
  }

  public FleetScanner(Supplier<View> view, MutualTls tls, Duration retryTimeout) {
    this.view = view;
    this.tls = tls;
    this.retryTimeout = retryTimeout;
  }

  @Override
  public CompletableFuture<ScanResponse> scan(ScanRequest request) {
    if (!permits.tryAcquire()) {
      return CompletableFuture.failedFuture(
          Status.RESOURCE_EXHAUSTED
              .withDescription(
                  "this node is serving "
                      + MAX_CONCURRENT_PAGES
                      + " scans already: try again later")
              .asException());
    }
    return tryUntil(request, System.nanoTime() + retryTimeout.toNanos())
        .whenComplete((page, failure) -> permits.release());
  }

  @Override
  public synchronized void close() {
    channelsByMember.values().forEach(ManagedChannel::shutdownNow);
  }

  private CompletableFuture<ScanResponse> tryUntil(ScanRequest request, long deadline) {
    return completedFuture(request)
        .thenCompose(this::gather)
        .exceptionallyCompose(failure ->
            Status.fromThrowable(failure).getCode() == Status.Code.UNAVAILABLE
                    && System.nanoTime() - deadline < 0
                ? completedFuture(request)
                    .thenComposeAsync(same -> tryUntil(same, deadline), AFTER_PAUSE)
                : CompletableFuture.failedFuture(failure));
  }

  private CompletableFuture<ScanResponse> gather(ScanRequest request) {
    View asked = view.get();
    List<MemberListing> listings =
        startListings(
            request,
            Stream.concat(asked.getMembersList().stream(), AttachedNodes.all(asked).stream())
                .toList());
    return all(listings.stream().map(MemberListing::watching).toList())
        .thenCompose(watching -> all(listings.stream().map(MemberListing::finish).toList()))
        .whenComplete((responses, failure) -> listings.forEach(MemberListing::cancelIfUnfinished))
        .thenApply(responses -> merge(asked, responses));
  }

  private synchronized List<MemberListing> startListings(
      ScanRequest request, List<Member> members) {
    if (members.isEmpty()) {
      throw Status.UNAVAILABLE
          .withDescription("this node has not joined its fleet")
          .asRuntimeException();
    }
    Set<Integer> present = members.stream().map(Member::getId).collect(Collectors.toSet());
    for (int id : List.copyOf(channelsByMember.keySet())) {
      if (!present.contains(id)) {
        requireNonNull(channelsByMember.remove(id)).shutdown();
      }
    }
    ListingRequest.Builder share = shareOf(request, members.size());
    List<MemberListing> listings = new ArrayList<>();
    for (Member member : members) {
      ManagedChannel channel =
          channelsByMember.computeIfAbsent(member.getId(), id -> connectTo(member));
      // gRPC's own back-off grows to minutes, which would fail scans long after a member is back.
      channel.resetConnectBackoff();
      listings.add(new MemberListing(member, channel, share));
    }
    return listings;
  }

  /** Returns one node's share of a page. It has room for the longest key in a fleet of any size. */
  static ListingRequest.Builder shareOf(ScanRequest request, int nodes) {
    return ListingRequest.newBuilder()
        .setScan(request)
        .setMaxKeys(CacheApiLimits.BATCH_KEYS / nodes)
        .setMaxKeyBytes(Math.max(CacheApiLimits.KEY_BYTES, MAX_PAGE_KEY_BYTES / nodes));
  }

  /** An attached pod that has taken over a member's address must not be able to answer for it. */
  private ManagedChannel connectTo(Member node) {
    return GrpcTransport.channel(
            node.getGrpcAddress(),
            AttachedNodes.isAttached(node.getId()) ? tls.forAttachedServers() : tls)
        .build();
  }

  /**
   * The page ends where the first member ran out of room, as later keys of that member are unknown.
   */
  private static ScanResponse merge(View asked, List<ListingResponse> responses) {
    long cursor =
        responses.stream()
            .mapToLong(it -> it.getPage().getCursor())
            .filter(it -> it != 0)
            .min()
            .orElse(0);
    ListingResponse membership = KeyListingService.membershipOf(asked);
    Map<ByteString, ScannedKey> keys = new LinkedHashMap<>();
    // The members' responses come first. An attached node does not know all the others.
    if (!responses.stream()
        .limit(asked.getMembersCount())
        .allMatch(response -> response.toBuilder().clearPage().build().equals(membership))) {
      throw Status.UNAVAILABLE
          .withDescription("the fleet's members changed during the scan: try again")
          .asRuntimeException();
    }
    for (ListingResponse response : responses) {
      for (ScannedKey key : response.getPage().getKeysList()) {
        if (cursor == 0 || KeyPage.positionOf(WireHashes.ofKey(key.getKey())) < cursor) {
          keys.put(key.getKey(), key);
        }
      }
    }
    return ScanResponse.newBuilder().addAllKeys(keys.values()).setCursor(cursor).build();
  }

  private static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> futures.stream().map(CompletableFuture::join).toList());
  }
}
