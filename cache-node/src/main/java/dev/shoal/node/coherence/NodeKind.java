package dev.shoal.node.coherence;

/** What a node was started as. It stays that for the life of its process. */
public enum NodeKind {
  /** A node that can be a member, and so a home and a voter. */
  FLEET,
  /** A node in an application's own pod, which only holds copies. */
  ATTACHED
}
