package dev.shoal.node.server;

import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.KeyScanner;
/** How an attached node passes calls on to the members. It passes on every scan. */
public record FleetForwarder(CacheApi cache, KeyScanner scanner) {}
