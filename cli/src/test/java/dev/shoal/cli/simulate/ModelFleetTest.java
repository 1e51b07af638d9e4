package dev.shoal.cli.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cli.trace.Trace;
import dev.shoal.cli.trace.TraceReader;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.planner.model.FleetCapacity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelFleetTest {
  @Test
  @Tag("A4")
  void nodesSampleWithinTheAnalyzersBudgetAsRealOnesDo(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("trace");
    Files.write(
        file,
        IntStream.range(0, 2000)
            .mapToObj(i -> "{\"request\":\"/%d\",\"reads\":[%<d]}".formatted(i))
            .toList());
    Trace trace = TraceReader.read(file);
    ModelFleet fleet =
        new ModelFleet(
            trace, TraceHashes.of(trace), FleetCapacity.ofItems(1, 100), SimulatedRouter.HTTP);
    Tracking tracking = Tracking.newBuilder().setFine(true).setBudget(900).build();
    List<NodeReport> reports = new ArrayList<>();
    fleet.reportTo(_ -> tracking);

    trace.requests().forEach(request -> fleet.serve(request, new CostCounters(1)));
    fleet.reportTo(report -> {
      reports.add(report);
      return tracking;
    });

    assertThat(reports.getFirst().getRequestsCount()).isEqualTo(100);
    assertThat(reports.getFirst().getSampleWeight()).isEqualTo(20);
  }
}
