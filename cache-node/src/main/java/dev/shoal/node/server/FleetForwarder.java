package dev.shoal.node.server;

import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.KeyScanner;

/**
 * How an attached node passes calls on to the members. Each method is called anew for each call.
 */
public interface FleetForwarder {
  CacheApi cache();

  /** Every scan is passed on, as only members know all the holders. */
  KeyScanner scanner();
}
