package dev.shoal.bench.site;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The command {@code bench/site trace}. */
@Command(
    name = "trace",
    description = "Writes the site's requests to standard output, as JSON Lines.",
    mixinStandardHelpOptions = true,
    showDefaultValues = true)
final class SiteTraceCommand implements Callable<Integer> {
  @Mixin private SiteOptions options = new SiteOptions(1_000_000, 4_000_000);

  @Override
  public Integer call() throws IOException {
    SiteTraffic traffic = options.traffic(options.site());
    // System.out would hide a full disk or a closed pipe.
    try (Writer out =
        new BufferedWriter(
            new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), US_ASCII))) {
      traffic.writeTrace(options.requests(), out);
    }
    return 0;
  }
}
