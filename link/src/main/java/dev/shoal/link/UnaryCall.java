package dev.shoal.link;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import io.grpc.CallOptions;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One call of a gRPC method, which may be sent on a link, on a Unix socket or by gRPC itself. It
 * fails with a gRPC status whichever way it goes.
 */
public final class UnaryCall<Q extends MessageLite, R extends MessageLite> {
  private final io.grpc.Channel grpc;
  private final MethodDescriptor<Q, R> method;
  private final Q request;
  private final long deadlineNanos;
  private final CompletableFuture<R> result = new CompletableFuture<>();

  /**
   * Prepares a call, whose timeout runs from now.
   *
   * @param grpc the channel that carries the call if nothing cheaper can
   */
  public UnaryCall(
      io.grpc.Channel grpc, MethodDescriptor<Q, R> method, Q request, Duration timeout) {
    this.grpc = grpc;
    this.method = method;
    this.request = request;
    // An application may ask for a timeout of centuries, which must not overflow the deadline.
    deadlineNanos =
        System.nanoTime() + Math.min(TimeUnit.NANOSECONDS.convert(timeout), Long.MAX_VALUE / 4);
  }

  public CompletableFuture<R> result() {
    return result;
  }

  @Nullable LinkMethod methodFor(Greeting server) {
    return server.methodFor(method, request);
  }

  Q request() {
    return request;
  }

  long deadlineNanos() {
    return deadlineNanos;
  }

  /** Ends the call with the reply that the reader is at. */
  void answer(FrameReader reply) {
    if (reply.kind() != Frames.OK) {
      fail(
          Status.fromCodeValue(reply.kind())
              .withDescription(new String(reply.bodyBytes(), StandardCharsets.UTF_8)));
      return;
    }
    try {
      result.complete(reply.body(LinkMethod.parserOf(method.getResponseMarshaller())));
    } catch (InvalidProtocolBufferException malformed) {
      fail(Status.INTERNAL.withDescription("the reply is malformed").withCause(malformed));
    }
  }

  void timeOut() {
    fail(Status.DEADLINE_EXCEEDED.withDescription("no answer came in time"));
  }

  /**
   * Ends a call that was sent, and that may or may not have taken effect. It is never sent again,
   * as a repeated write could undo a later one.
   */
  void lose(@Nullable Throwable cause) {
    fail(Status.UNAVAILABLE.withDescription("the connection broke").withCause(cause));
  }

  void sendByGrpc() {
    CallOptions options =
        CallOptions.DEFAULT.withDeadlineAfter(
            deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
    ClientCalls.asyncUnaryCall(
        grpc.newCall(method, options),
        request,
        new StreamObserver<>() {
          @Override
          public void onNext(R response) {
            result.complete(response);
          }

          @Override
          public void onError(Throwable failure) {
            result.completeExceptionally(failure);
          }

          @Override
          public void onCompleted() {
            if (!result.isDone()) {
              fail(Status.INTERNAL.withDescription("the call ended with no answer"));
            }
          }
        });
  }

  private void fail(Status status) {
    result.completeExceptionally(status.asRuntimeException());
  }
}
