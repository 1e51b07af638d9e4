package dev.shoal.operator.reconcile;

import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.FleetStore;
import dev.shoal.runtime.tls.MutualTls;
import java.util.Optional;

/** One fleet's control as the reconciler uses it. {@link FleetDriver} describes the methods. */
interface ControlLoop extends AutoCloseable {
  void update(DesiredFleet desired);

  Optional<FleetStatus> status();

  @Override
  void close();

  /** Makes the loop of a fleet. */
  interface Factory {
    ControlLoop create(String name, FleetStore store, MutualTls tls, Runnable onChange);
  }

  /** Returns a loop that calls the fleet's nodes and analyzer over gRPC. */
  static ControlLoop overGrpc(String name, FleetStore store, MutualTls tls, Runnable onChange) {
    FleetDriver driver = new FleetDriver(name, store, tls, onChange);
    return new ControlLoop() {
      @Override
      public void update(DesiredFleet desired) {
        driver.update(desired);
      }

      @Override
      public Optional<FleetStatus> status() {
        return driver.status();
      }

      @Override
      public void close() {
        driver.close();
      }
    };
  }
}
