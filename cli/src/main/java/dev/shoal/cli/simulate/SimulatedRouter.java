package dev.shoal.cli.simulate;

/** Which of the sidecar's two routers a simulation runs. */
enum SimulatedRouter {
  /** Routes HTTP requests, whose keys it never sees, and counts each as one unit of load. */
  HTTP,

  /** Routes cache calls, and can send one that has no route to where its keys are. */
  CACHE
}
