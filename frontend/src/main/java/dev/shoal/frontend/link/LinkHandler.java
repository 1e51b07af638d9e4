package dev.shoal.frontend.link;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.frontend.api.ValidatedCacheCalls;
import dev.shoal.link.FrameReader;
import dev.shoal.link.LinkMethod;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Serves one gRPC method on links.
 *
 * @param weight how much of a link's limit on concurrent calls one call takes
 * @param call starts a call without blocking. It may throw a gRPC status, or fail its future with
 *     one.
 */
public record LinkHandler<Q extends MessageLite>(
    MethodDescriptor<Q, ?> descriptor,
    int weight,
    Function<Q, CompletableFuture<? extends MessageLite>> call) {
  /** The limit on the total weight of the calls under way on one link. */
  public static final int MAX_CONCURRENT_WEIGHT = 4096;

  public static <Q extends MessageLite, R extends MessageLite> LinkHandler<Q> of(
      MethodDescriptor<Q, R> descriptor, Function<Q, CompletableFuture<R>> call) {
    return new LinkHandler<>(descriptor, 1, call::apply);
  }

  /**
   * Returns the handlers of the cache API's unary methods, except Scan, which is too slow to gain
   * from a link.
   */
  public static List<LinkHandler<?>> ofCacheApi(ValidatedCacheCalls calls) {
    return List.of(
        of(CacheGrpc.getGetMethod(), calls::get),
        of(CacheGrpc.getFillMethod(), calls::fill),
        of(CacheGrpc.getSetMethod(), calls::set),
        of(CacheGrpc.getDeleteMethod(), calls::delete),
        of(CacheGrpc.getBeginWriteMethod(), calls::beginWrite),
        of(CacheGrpc.getRenewWriteMethod(), calls::renewWrite),
        of(CacheGrpc.getEndWriteMethod(), calls::endWrite),
        of(CacheGrpc.getCompareAndSetMethod(), calls::compareAndSet),
        of(CacheGrpc.getIncrementMethod(), calls::increment),
        of(CacheGrpc.getInvalidateMethod(), calls::invalidate),
        of(CacheGrpc.getSnapshotGetMethod(), calls::snapshotGet),
        of(CacheGrpc.getCommitMethod(), calls::commit));
  }

  LinkMethod method() {
    return Objects.requireNonNull(LinkMethod.of(descriptor), descriptor.getFullMethodName());
  }

  CompletableFuture<? extends MessageLite> start(FrameReader request) {
    try {
      return call.apply(request.body(LinkMethod.parserOf(descriptor.getRequestMarshaller())));
    } catch (InvalidProtocolBufferException malformed) {
      return CompletableFuture.failedFuture(
          Status.INVALID_ARGUMENT.withDescription("the request is malformed").asRuntimeException());
    } catch (StatusRuntimeException refusal) {
      return CompletableFuture.failedFuture(refusal);
    } catch (RuntimeException bug) {
      // Many callers share a link, so a bug in one call must fail only that call, as with gRPC.
      System.getLogger(LinkHandler.class.getName())
          .log(System.Logger.Level.ERROR, descriptor.getFullMethodName() + " threw", bug);
      return CompletableFuture.failedFuture(bug);
    }
  }
}
