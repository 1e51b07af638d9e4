package dev.shoal.node.home;

import dev.shoal.node.exchange.Turn;

/**
 * Makes versions and lease tokens: the view's number, then a count. A slot's later home always acts
 * under a later view, so a key's stamps grow and are never reused.
 */
final class Stamps {
  private static final int COUNT_BITS = 40;

  private final Turn turn;
  private long last;

  Stamps(Turn turn) {
    this.turn = turn;
  }

  long next() {
    last = Math.max(last, (long) turn.roster().number() << COUNT_BITS) + 1;
    return last;
  }
}
