package dev.shoal.cli.report;

import com.google.errorprone.annotations.FormatMethod;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SequencedMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Draws up to five series as an SVG chart whose axes start at 0. */
public final class SvgPlot {
  private static final List<String> COLOURS =
      List.of("#0b6bcb", "#1a9a6c", "#d9730d", "#7d8696", "#9b4dca");
  private static final int WIDTH = 760;
  private static final int LEFT = 48;
  private static final int RIGHT = WIDTH - 24;
  private static final int TOP = 30;
  private static final int BOTTOM = 210;
  private static final int MAX_LABELS = 16;
  private static final int LEGEND_SPACING = 152;

  private final String title;
  private final SequencedMap<String, double[]> series;
  private final double step;
  private final double top;
  private final StringBuilder svg = new StringBuilder();

  private SvgPlot(
      String title, String xAxis, SequencedMap<String, double[]> series, double highest) {
    this.title = title;
    this.series = series;
    step = roundStep(highest);
    top = Math.max(1, Math.ceil(highest / step)) * step;
    for (int line = 0; line * step <= top + step / 2; line++) {
      double y = y(line * step);
      add("<path d='M%d %.1fH%d' stroke='#e4e8ee'/>", LEFT, y, RIGHT);
      text(LEFT - 6, y + 4, "end", label(line * step));
    }
    text((LEFT + RIGHT) / 2.0, BOTTOM + 36, "middle", xAxis);
    int index = 0;
    for (String name : series.size() > 1 ? series.keySet() : List.<String>of()) {
      add(
          "<rect x='%d' y='6' width='12' height='12' fill='%s'/>",
          LEFT + LEGEND_SPACING * index, COLOURS.get(index));
      text(LEFT + LEGEND_SPACING * index++ + 17, 16, "start", name);
    }
  }

  /**
   * Draws a line chart. Each series holds the means of equal intervals from 0 to {@code end}. The
   * first {@code shaded} share of the axis has a grey background, and its earliest values are
   * ignored when the scale is chosen, so they may be clipped.
   */
  public static SvgPlot lines(
      String title,
      String xAxis,
      SequencedMap<String, double[]> series,
      double end,
      double shaded) {
    SvgPlot plot = new SvgPlot(title, xAxis, series, highest(series, shaded / 4));
    plot.add("<path d='M%d %dH%.1fV%dH%dz' opacity='.05'/>", LEFT, TOP, x(shaded), BOTTOM, LEFT);
    double step = Math.max(1, roundStep(end));
    for (int tick = 0; tick * step <= end; tick++) {
      plot.text(x(tick * step / end), BOTTOM + 18, "middle", label(tick * step));
    }
    List<double[]> all = List.copyOf(series.values());
    for (int index = all.size() - 1; index >= 0; index--) {
      plot.line(all.get(index), COLOURS.get(index));
    }
    return plot;
  }

  /** Draws a bar chart, with one cluster of bars for each whole number from 0. */
  public static SvgPlot bars(String title, String xAxis, SequencedMap<String, double[]> series) {
    SvgPlot plot = new SvgPlot(title, xAxis, series, highest(series, 0));
    List<double[]> all = List.copyOf(series.values());
    int clusters = all.getFirst().length;
    double width = 0.8 / clusters / all.size();
    for (int cluster = 0; cluster < clusters; cluster++) {
      for (int index = 0; index < all.size(); index++) {
        double from = (cluster + 0.1) / clusters + index * width;
        plot.add(
            "<path d='M%.1f %dV%.1fH%.1fV%dz' fill='%s'/>",
            x(from),
            BOTTOM,
            plot.y(all.get(index)[cluster]),
            x(from + width),
            BOTTOM,
            COLOURS.get(index));
      }
      if (cluster % Math.ceilDiv(clusters, MAX_LABELS) == 0) {
        plot.text(x((cluster + 0.5) / clusters), BOTTOM + 18, "middle", label(cluster));
      }
    }
    return plot;
  }

  public static SvgPlot bars(String title, String xAxis, double[] values) {
    return bars(title, xAxis, new LinkedHashMap<>(Map.of(title, values)));
  }

  /** Draws a dashed line at a share of the horizontal axis. */
  public SvgPlot mark(double share) {
    add(
        "<path d='M%.1f %dV%d' stroke='%s' stroke-dasharray='2 3'/>",
        x(share), TOP, BOTTOM, COLOURS.getFirst());
    return this;
  }

  String title() {
    return title;
  }

  String toSvg() {
    return "<svg viewBox='0 0 %d %d' role='img' aria-label='%s'>\n%s</svg>\n"
        .formatted(
            WIDTH,
            BOTTOM + 44,
            HtmlReport.escaped(title + ": " + String.join(", ", series.keySet())),
            svg);
  }

  private void line(double[] values, String colour) {
    String points =
        IntStream.range(0, values.length)
            .mapToObj(i ->
                HtmlReport.decimal(x((i + 0.5) / values.length), 1)
                    + ","
                    + HtmlReport.decimal(y(values[i]), 1))
            .collect(Collectors.joining(" "));
    add("<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>", points, colour);
  }

  private void text(double x, double y, String anchor, String text) {
    add(
        "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>",
        x, y, anchor, HtmlReport.escaped(text));
  }

  @FormatMethod
  private void add(String pattern, Object... values) {
    svg.append(String.format(Locale.ROOT, pattern, values)).append('\n');
  }

  private double y(double value) {
    return BOTTOM - Math.min(1, value / top) * (BOTTOM - TOP);
  }

  private static double x(double share) {
    return LEFT + share * (RIGHT - LEFT);
  }

  private static double highest(Map<String, double[]> series, double skippedShare) {
    return series.values().stream()
        .flatMapToDouble(
            values -> Arrays.stream(values).skip((long) (skippedShare * values.length)))
        .max()
        .orElse(0);
  }

  /**
   * Chooses the distance between grid lines: 1, 2 or 5 times a power of ten, such that two to five
   * steps reach {@code highest}.
   */
  private static double roundStep(double highest) {
    double least = highest > 0 ? highest / 5 : 1;
    double power = Math.pow(10, Math.floor(Math.log10(least)));
    return DoubleStream.of(1, 2, 5)
        .map(each -> each * power)
        .filter(each -> each >= least)
        .findFirst()
        .orElse(10 * power);
  }

  private static String label(double value) {
    return new BigDecimal(value, new MathContext(6)).stripTrailingZeros().toPlainString();
  }
}
