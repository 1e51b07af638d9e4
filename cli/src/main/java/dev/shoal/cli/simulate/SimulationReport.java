package dev.shoal.cli.simulate;

import dev.shoal.cli.report.HtmlReport;
import dev.shoal.cli.report.SvgPlot;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.model.PlanScore;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The HTML report of a simulation.
 *
 * @param plans the applied plans, keyed by the number of requests that had been served when each
 *     came into force
 */
record SimulationReport(
    SequencedMap<String, SimulationResult> runs, SequencedMap<Long, Proposal> plans, int requests) {
  private static final double WARM_UP_SHARE = 0.25;
  private static final int MAX_PLANS_LISTED = 100;

  HtmlReport addTo(HtmlReport page) {
    page.scores(byRun(run -> run.counted().score()))
        .paragraph(
            "Shoal without plans has the same nodes and router, and hashes every request. hash-near hashes requests by name, and keeps a copy of all that a node reads. round-robin sends them round in turn, and keeps one copy. The first quarter, on grey, is not counted. Dashed lines mark new plans.")
        .plot(overTime("Cost per read", PlanScore::cost))
        .plot(overTime("Local hits, in percent", score -> 100 * score.local()))
        .plot(SvgPlot.bars("Reads over the mean", "node", byRun(run -> run.counted().loads())))
        .heading("Plans");
    if (plans.isEmpty()) {
      return page.paragraph("No plan was found to pay.");
    }
    return page.table(
        List.of("reason", "at request", "cost before", "predicted", "copies to move"),
        plans.entrySet().stream().limit(MAX_PLANS_LISTED).map(SimulationReport::row).toList());
  }

  private static List<String> row(Map.Entry<Long, Proposal> applied) {
    Proposal plan = applied.getValue();
    return List.of(
        plan.getReason(),
        String.valueOf(applied.getKey()),
        HtmlReport.decimal(plan.getBefore().getCost(), 3),
        HtmlReport.decimal(plan.getPredicted().getCost(), 3),
        String.valueOf(plan.getObjectsToMove()));
  }

  private SvgPlot overTime(String title, ToDoubleFunction<PlanScore> figure) {
    SvgPlot plot =
        SvgPlot.lines(
            title,
            "requests",
            byRun(run -> run.timeline().stream().mapToDouble(figure).toArray()),
            requests,
            WARM_UP_SHARE);
    plans.keySet().forEach(at -> plot.mark((double) at / requests));
    return plot;
  }

  <T> SequencedMap<String, T> byRun(Function<SimulationResult, T> figure) {
    SequencedMap<String, T> figures = new LinkedHashMap<>();
    runs.forEach((name, run) -> figures.put(name, figure.apply(run)));
    return figures;
  }
}
