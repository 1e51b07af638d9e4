package dev.shoal.cli.report;

import com.google.common.html.HtmlEscapers;
import dev.shoal.cli.console.AtomicFile;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.planner.model.PlanScore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SequencedMap;
import java.util.stream.Stream;

/** Builds an HTML report. All text given to it is escaped. */
public final class HtmlReport {
  private static final String STYLE =
      """
      body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 760px; margin: 2em auto; padding: 0 1em }
      h1 { font-size: 1.5em; overflow-wrap: anywhere } h2 { font-size: 1.1em; margin: 1.8em 0 .2em }
      table { border-collapse: collapse; font-variant-numeric: tabular-nums }
      th, td { padding: .3em .8em; text-align: right; border-bottom: 1px solid #d8dde5 }
      th:first-child, td:first-child { text-align: left; padding-left: 0 }
      svg { width: 100%; font-size: 12px } svg text { fill: #4a5566 }
      """;

  private final StringBuilder html = new StringBuilder();

  public HtmlReport(String title) {
    html.append("<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n");
    html.append("<meta name=\"viewport\" content=\"width=device-width\">\n");
    html.append("<style>\n").append(STYLE).append("</style>\n");
    element("title", title);
    element("h1", title);
  }

  public HtmlReport paragraph(String text) {
    element("p", text);
    return this;
  }

  public HtmlReport scores(SequencedMap<String, PlanScore> rows) {
    Stream<List<String>> cells =
        rows.entrySet().stream()
            .map(row -> {
              PlanScore score = row.getValue();
              return List.of(
                  row.getKey(),
                  percent(score.local()),
                  percent(score.remote()),
                  percent(score.miss()),
                  decimal(score.cost(), 3),
                  decimal(score.load(), 2));
            });
    table(List.of("", "local", "remote", "miss", "cost", "load"), cells.toList());
    return paragraph(
        "Cost is per read: a remote read costs 1, a miss 5, and each extra copy that a write must reach 1. Load is the reads of the busiest node over the mean.");
  }

  public HtmlReport table(List<String> header, List<List<String>> rows) {
    html.append("<table>\n");
    row("th", header);
    rows.forEach(cells -> row("td", cells));
    html.append("</table>\n");
    return this;
  }

  public HtmlReport heading(String text) {
    element("h2", text);
    return this;
  }

  public HtmlReport plot(SvgPlot plot) {
    heading(plot.title());
    html.append(plot.toSvg());
    return this;
  }

  public void write(Path file) {
    try {
      AtomicFile.replace(file, html);
    } catch (IOException e) {
      throw CommandFailure.cannotWrite(file, e);
    }
  }

  private static String percent(double share) {
    return decimal(100 * share, 1) + "%";
  }

  public static String decimal(double value, int places) {
    return String.format(Locale.ROOT, "%." + places + "f", value);
  }

  static String escaped(String text) {
    return HtmlEscapers.htmlEscaper().escape(text);
  }

  private void row(String tag, List<String> cells) {
    html.append("<tr>");
    cells.forEach(cell -> element(tag, cell));
    html.append("</tr>\n");
  }

  private void element(String tag, String text) {
    html.append("<%s>%s</%s>\n".formatted(tag, escaped(text), tag));
  }
}
