package dev.shoal.node.eviction;

/**
 * What a copy that a read has just fetched from another node is to this node, going by the plan.
 */
public enum FetchedCopyRole {
  /** The plan says nothing of it, so it is an ordinary spare copy. */
  SPARE,

  /**
   * The plan sends the object's readers here, so this copy becomes the primary one. Otherwise the
   * node that happened to load the object would guard a copy that it never reads, while this node
   * evicted the useful one as a mere spare.
   */
  RESIDENT,

  /** The request came here only for want of a route, and is not expected back. */
  TRANSIENT
}
