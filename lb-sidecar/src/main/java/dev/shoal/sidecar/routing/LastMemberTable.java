package dev.shoal.sidecar.routing;

/**
 * A small direct-mapped cache of the member that each request type last went to. A collision
 * overwrites the older entry.
 */
final class LastMemberTable {
  private static final int CELLS = 1024;

  private final long[] types = new long[CELLS];
  private final int[] members = new int[CELLS];

  /** The member, or {@link RequestRouter#NOBODY}. */
  int of(long requestType) {
    int cell = cellOf(requestType);
    return types[cell] == requestType ? members[cell] : RequestRouter.NOBODY;
  }

  void remember(long requestType, int member) {
    types[cellOf(requestType)] = requestType;
    members[cellOf(requestType)] = member;
  }

  private static int cellOf(long requestType) {
    return (int) requestType & (CELLS - 1);
  }
}
