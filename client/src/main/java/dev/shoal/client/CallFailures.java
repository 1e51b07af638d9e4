package dev.shoal.client;

import io.grpc.Status;
import java.net.ConnectException;

/** Tells the ways in which a call can fail apart, and describes them. */
final class CallFailures {
  private CallFailures() {}

  static boolean isUnreachable(Throwable failure) {
    Status.Code code = Status.fromThrowable(failure).getCode();
    return code == Status.Code.UNAVAILABLE || code == Status.Code.DEADLINE_EXCEEDED;
  }

  /** Whether another attempt at a call that failed in this way could succeed. */
  static boolean isTransient(Throwable failure) {
    return isUnreachable(failure)
        || Status.fromThrowable(failure).getCode() == Status.Code.RESOURCE_EXHAUSTED;
  }

  /** Whether the call cannot have taken effect, as there was no connection to send it on. */
  static boolean wasNeverSent(Throwable failure) {
    return Status.fromThrowable(failure).getCause() instanceof ConnectException;
  }

  static String describe(String address, Throwable failure) {
    Status status = Status.fromThrowable(failure);
    String detail =
        status.getCause() != null ? status.getCause().getMessage() : status.getDescription();
    return "The cache at " + address + " failed a call with " + status.getCode() + ": " + detail;
  }
}
