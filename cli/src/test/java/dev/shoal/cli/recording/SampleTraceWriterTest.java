package dev.shoal.cli.recording;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cli.trace.Trace;
import dev.shoal.cli.trace.TraceReader;
import dev.shoal.fleet.v1.NodeReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SampleTraceWriterTest {
  @Test
  void aTraceHasTheSampledCountsAndKeepsNamesAsText(@TempDir Path directory) throws IOException {
    String name = "GET /a?q=\"x\"\n";
    NodeReport.Builder report = NodeReport.newBuilder().setSampleWeight(4);
    report
        .addRequestsBuilder()
        .setName(name)
        .setCalls(3)
        .addAllKeys(List.of(1L, 2L, -1L))
        .addAllReads(List.of(3, 2, 1));
    report.getWritesBuilder().addKeys(2).addWrites(2);
    SampleTraceWriter recording = new SampleTraceWriter();

    String lines = recording.linesOf(List.of(report.build()), 0.5);

    Trace trace = TraceReader.read(Files.writeString(directory.resolve("trace"), lines));
    assertThat(trace.requests()).hasSize(5);
    assertThat(
            trace.requests().stream()
                .filter(it -> it.type() == trace.requestTypes().numberOf(name)))
        .hasSize(3)
        .allMatch(it -> it.reads().size() == 2)
        .allMatch(it -> it.reads().contains(trace.keys().numberOf("0000000000000001")));
    assertThat(trace.requests().stream().flatMap(it -> it.writes().stream())).hasSize(2);
    assertThat(recording.coverage()).isEqualTo(0.25);
  }
}
