package dev.shoal.sidecar.upstream;

/** What an attempt showed of its upstream. */
public enum AttemptOutcome {
  ANSWERED,

  /** The request never reached the application, so any request may be sent elsewhere. */
  UNREACHABLE,

  /** The request was sent, and then came a reset, a timeout, or a status from 502 to 504. */
  FAILED
}
