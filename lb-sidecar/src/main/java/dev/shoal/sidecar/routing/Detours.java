package dev.shoal.sidecar.routing;

/**
 * Where request types have lately spilled to. A type that has spilled is the first to do so again,
 * and to the same member, which has its objects by then. Since the busiest types are the likeliest
 * to be caught, a few of them carry an overload and the rest stay put.
 */
final class Detours {
  private static final int CELLS = 1024;

  private final long[] types = new long[CELLS];
  private final int[] members = new int[CELLS];

  /** The member, or {@link Router#NOBODY}. */
  int of(long requestType) {
    int cell = cellOf(requestType);
    return types[cell] == requestType ? members[cell] : Router.NOBODY;
  }

  void remember(long requestType, int member) {
    types[cellOf(requestType)] = requestType;
    members[cellOf(requestType)] = member;
  }

  private static int cellOf(long requestType) {
    return (int) requestType & (CELLS - 1);
  }
}
